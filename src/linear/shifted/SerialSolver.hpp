#pragma once

#include <optional>
#include <string>

#include "linear/shifted/Compressed.hpp"
#include "linear/shifted/Forecast.hpp"
#include "linear/shifted/ShiftedSolver.hpp"

namespace LSCM::Details {

/// A direct solver of a matrix that lies on one rank. It does not communicate.
class SerialSolver {
 public:
  virtual ~SerialSolver() = default;

  /// Once, before the first factorisation.
  virtual Forecast analyse(const Compressed& a) = 0;
  /// Returns false if the matrix is singular. It may overwrite the values, which are finite.
  virtual bool factor(Compressed& a) = 0;
  virtual void solve(const ColumnSpan& x, bool transposed) = 0;
  virtual std::optional<Determinant> determinant() const { return std::nullopt; }
  virtual std::string name() const = 0;
};

}  // namespace LSCM::Details
