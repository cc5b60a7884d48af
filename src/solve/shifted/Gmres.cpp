#include "solve/shifted/Gmres.hpp"

#include <cmath>

namespace LSCM::Details {
namespace {

/// The length of a cycle bounds the memory. The systems here lose a digit in two to five iterations.
constexpr int cycleLength = 15;
/// What Pythagoras' rule leaves of a squared length is trusted down to this fraction.
constexpr double leastRemainder = 1e-6;

/// The least-squares problem of one cycle, as the triangle that Givens rotations leave.
class Hessenberg {
 public:
  explicit Hessenberg(double norm) : right_{norm} {}

  void add(std::vector<double> column) {
    const int k = length(columns_);
    for (int i = 0; i < k; ++i) rotate(rotations_[i], column[i], column[i + 1]);
    const double radius = std::hypot(column[k], column[k + 1]);
    rotations_.emplace_back(column[k] / radius, column[k + 1] / radius);
    column[k] = radius;
    right_.push_back(0);
    rotate(rotations_[k], right_[k], right_[k + 1]);
    columns_.push_back(std::move(column));
  }

  double residual() const { return std::abs(right_.back()); }

  std::vector<double> solution() const {
    std::vector<double> y(right_.begin(), right_.end() - 1);
    for (int k = length(y) - 1; k >= 0; --k) {
      y[k] /= columns_[k][k];
      for (int i = 0; i < k; ++i) y[i] -= columns_[k][i] * y[k];
    }
    return y;
  }

 private:
  static void rotate(std::pair<double, double> rotation, double& a, double& b) {
    const auto [cosine, sine] = rotation;
    const double first = cosine * a + sine * b;
    b = cosine * b - sine * a;
    a = first;
  }

  std::vector<std::vector<double>> columns_;
  std::vector<std::pair<double, double>> rotations_;
  std::vector<double> right_;
};

/// Makes v orthonormal to the basis, and returns its coordinates, the last along itself.
std::vector<double> orthonormalise(const Vectors& v, const std::vector<Vectors>& basis,
                                   const Vectors& weights) {
  std::vector<double> column = v.products(basis, weights);
  std::vector<double> factors(basis.size());
  double remainder = column.back();
  for (int i = 0; i < length(basis); ++i) {
    factors[i] = -column[i];
    remainder -= column[i] * column[i];
  }
  v.addSum(factors, basis);
  if (remainder < leastRemainder * column.back()) remainder = v.products({}, weights)[0];
  column.back() = std::sqrt(remainder);
  if (remainder > 0) v.scale(1 / column.back());
  return column;
}

}  // namespace

Vectors gmres(const LinearMap& a, const Vectors& b, const Vectors& sizes, double reduction,
              int mostIterations, long long& iterations) {
  const Vectors weights = sizes.filled(1, 1).divide(sizes).divide(sizes);
  Vectors x;
  Vectors r = b.copy();
  double goal = 0;
  for (int count = 0;;) {
    const double norm = orthonormalise(r, {}, weights)[0];
    if (!std::isfinite(norm)) return {};
    if (!x) std::tie(x, goal) = std::pair(b.filled(b.count(), 0), reduction * norm);
    std::vector<Vectors> basis{r};
    Hessenberg hessenberg(norm);
    for (; hessenberg.residual() > goal && length(basis) <= cycleLength; ++count, ++iterations) {
      const Vectors next = count < mostIterations ? a(basis.back()) : Vectors();
      if (!next) return {};
      hessenberg.add(orthonormalise(next, basis, weights));
      basis.push_back(next);
    }
    if (!std::isfinite(hessenberg.residual())) return {};
    x.addSum(hessenberg.solution(), basis);
    if (hessenberg.residual() <= goal) return x;
    basis.clear();
    r = a(x);
    if (!r) return {};
    r.scale(-1).add(1, b);
  }
}

}  // namespace LSCM::Details
