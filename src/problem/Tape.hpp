#pragma once

#include <vector>

#include "LSCM_Parametrised.hpp"
#include "base/Matrix.hpp"

namespace LSCM::Details {

/// Products with dF/dp at one point after another, each at about the cost of F.
class Tape {
 public:
  Tape(int unknowns, const std::vector<double>& parameters);
  Tape(const Tape&) = delete;
  Tape& operator=(const Tape&) = delete;
  ~Tape() = default;

  void record(const Parametrised& function, const Points<double>& at, int point);

  /// Each row of `directions` is a change of the parameters, in its first columns.
  void setDirections(const Matrix& directions);
  /// Carries those through the record. The change of a row in direction k is then slopesOf(row)[k].
  void push();
  const double* slopesOf(int row) const {
    return &slopes_[static_cast<std::size_t>(rowAt(row)) * directions_];
  }

  /// Adds to the gradient that of the sum of weights[row * stride] times the row.
  void pull(const double* weights, int rows, int stride);
  /// Adds that to a list with an entry per parameter, and starts anew.
  void takeGradient(double* gradient);

 private:
  int rowAt(int row) const { return own_[2 * m_ + row].place(); }

  int m_;
  std::vector<Taping::Entry> entries_;  ///< the constant, the parameters, and the last record
  std::vector<Traced> parameters_;
  std::vector<Traced> own_;
  std::size_t directions_ = 0;
  std::vector<double> slopes_;    ///< [entry][direction]
  std::vector<double> adjoints_;  ///< per entry
};

}  // namespace LSCM::Details
