#pragma once

#include <memory>
#include <vector>

#include "LSCM_Parametrised.hpp"

namespace LSCM::Details {

// A wide model takes the parameters as further unknowns.

/// How a wide model gets its arguments from those of a narrow one.
struct Narrowing {
  int unknowns;                ///< that both have first
  std::vector<double> values;  ///< of all parameters
  std::vector<int> free;       ///< those that follow as unknowns of the narrow model
  int size;                    ///< of the narrow model, which may have more still

  /// The wide list from a narrow one. `areSlopes` says that the lists are derivatives.
  template <class Real>
  std::vector<Real> widened(const Real* narrow, std::size_t count, bool areSlopes) const {
    std::vector<Real> wide(narrow, narrow + unknowns * count);
    for (const double value : values) wide.insert(wide.end(), count, Real(areSlopes ? 0 : value));
    for (std::size_t k = 0; k < free.size(); ++k)
      std::copy_n(narrow + (unknowns + k) * count, count, &wide[(unknowns + free[k]) * count]);
    return wide;
  }
};

/// Its first `rows` are those of the wide model, and it sets no others.
std::shared_ptr<const Model> narrowed(std::shared_ptr<const Model> wide, int rows, Narrowing narrowing);

/// Throws if the model is null.
std::shared_ptr<const Parametrised> wideFunction(std::shared_ptr<const Model> wide, int unknowns,
                                                 int parameters, int rows);

}  // namespace LSCM::Details
