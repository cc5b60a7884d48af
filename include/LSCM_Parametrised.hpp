#pragma once

/// \file
/// How Problem holds a function of t, x, x' and parameters. Nothing here is for direct use.

#include <memory>
#include <tuple>
#include <vector>

#include "LSCM_Differentiation.hpp"
#include "LSCM_Tape.hpp"

namespace LSCM::Details {

using Taping::Traced;

/// Some rows in m unknowns and the parameters.
class Parametrised {
 public:
  virtual ~Parametrised() = default;

  /// The rows at these values. The parameters with the places `free` are unknowns too, which follow the m.
  virtual std::shared_ptr<const Model> at(const std::vector<double>& values,
                                          const std::vector<int>& free) const = 0;
  /// Records how the rows depend on p at one point. `own` holds x, then x', then m rows of zeros.
  virtual void trace(double t, Traced* own, VectorView<const Traced> p) const = 0;
};

template <class Residual>
class ParametrisedResidual final : public Parametrised {
 public:
  ParametrisedResidual(int size, Residual residual) : m_(size), residual_(std::move(residual)) {}

  std::shared_ptr<const Model> at(const std::vector<double>& values,
                                  const std::vector<int>& free) const override {
    std::tuple constants(values, std::vector<long double>(values.begin(), values.end()),
                         std::vector<Dual>(values.begin(), values.end()));
    auto bound = [residual = residual_, m = m_, constants = std::move(constants), free](auto t, auto x,
                                                                                        auto dx, auto f) {
      using Scalar = std::remove_reference_t<decltype(f[0])>;
      const auto& fixed = std::get<std::vector<Scalar>>(constants);
      std::vector<Scalar> own;
      if (!free.empty()) own = fixed;
      for (std::size_t k = 0; k < free.size(); ++k)
        own[static_cast<std::size_t>(free[k])] = x[static_cast<std::size_t>(m) + k];
      residual(
          t, VectorView<const Scalar>(&x[0], m, "x"), VectorView<const Scalar>(&dx[0], m, "dx"),
          VectorView<const Scalar>((free.empty() ? fixed : own).data(), static_cast<int>(fixed.size()), "p"),
          VectorView<Scalar>(&f[0], m, "f"));
    };
    return std::make_shared<DifferentiatedModel<decltype(bound)>>(m_ + static_cast<int>(free.size()),
                                                                  std::move(bound));
  }

  void trace(double t, Traced* own, VectorView<const Traced> p) const override {
    residual_(t, VectorView<const Traced>(own, m_, "x"), VectorView<const Traced>(own + m_, m_, "dx"), p,
              VectorView<Traced>(own + 2 * m_, m_, "f"));
  }

 private:
  int m_;
  Residual residual_;
};

}  // namespace LSCM::Details
