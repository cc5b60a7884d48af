#pragma once

#include <gmock/gmock.h>

#include <LSCM.hpp>
#include <random>
#include <string>
#include <vector>

#include "base/Matrix.hpp"

namespace Support {

using Comm = Teuchos::RCP<const Teuchos::Comm<int>>;
using LSCM::Details::Matrix;
using Teuchos::ParameterList;

Comm world();
Comm self();

ParameterList fixed(int degree, int intervals);
/// The settings of the paper.
ParameterList unscaled(int degree, int intervals);

/// On all ranks.
LSCM::Solution solve(const LSCM::Problem& problem, const ParameterList& parameters = {},
                     const Comm& comm = world());

/// The largest difference in any unknown, at 23 times.
double distance(const LSCM::Solution& a, const LSCM::Solution& b);

/// Collective: the error in the measure of the report's estimate, for equal tolerances, from 33 times per
/// interval.
double trueError(const LSCM::Solution& solution, const LSCM::Solution::Exact& exact);

/// Collective: whole copies, on every rank.
Matrix dense(const LSCM::CrsMatrix& matrix);
std::vector<double> dense(const LSCM::MultiVector& vectors, int column = 0);

/// Seeded numbers that are the same with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}
  double real(double low = -1, double high = 1) {
    return low + (high - low) * static_cast<double>(engine_()) / 4294967296.0;
  }
  int integer(int low, int high) {
    return low + static_cast<int>(engine_() % static_cast<unsigned>(high - low + 1));
  }
  Matrix matrix(int rows, int columns);

 private:
  std::mt19937 engine_;
};

/// Matches a call that throws `Error` with all of `parts` in its message.
template <class Error, class... Parts>
auto Refuses(const Parts&... parts) {
  return testing::ThrowsMessage<Error>(testing::AllOf(testing::HasSubstr(parts)...));
}

}  // namespace Support
