#include "linear/shifted/module/CalibratedSystem.hpp"

#include <algorithm>
#include <cmath>

#include "base/Noise.hpp"

namespace LSCM::Details {
namespace {

// So many products with random vectors give nearly all rows' lengths within a factor of three.
constexpr int probes = 4;
// The relative residuals that products can confirm, with a matrix and with differences of a function.
constexpr double assembledResidual = 1e-13;
constexpr double differencedResidual = 1e-6;
// An inverse that leaves no more than this is as good as a direct solver with threshold pivoting.
constexpr double exactResidual = 1e-11;
// The calibration aims at the accuracy that is most often asked for, with a digit to spare. Where the
// products do not allow that, it settles for an error with which Newton's method still converges.
constexpr double calibrationError = 1e-3;
constexpr double acceptableError = 0.1;
// The ratio of error to residual rises as the iteration goes on, so a tolerance is set this much lower.
constexpr double safety = 0.5;

/// The same numbers however the map is distributed.
void setNoise(Vector& x, int seed) {
  const Map& map = *x.getMap();
  std::vector<double> values(localSize(map));
  for (int i = 0; i < localSize(map); ++i) values[i] = noise(map.getGlobalElement(i) * (probes + 1LL) + seed);
  setLocalValues(x, values.data());
}

/// The mean of |A S z| over random z, which is about the lengths of the rows of A S. S is optional.
void estimateLengths(const Applied& a, const Vector* scales, Vector& lengths, Vector& z, Vector& product) {
  lengths.putScalar(0);
  for (int probe = 1; probe <= probes; ++probe) {
    setNoise(z, probe);
    if (scales != nullptr) z.elementWiseMultiply(1, *scales, z, 0);
    a(z, product);
    product.abs(product);
    lengths.update(1.0 / probes, product, 1);
  }
}

}  // namespace

CalibratedSystem::CalibratedSystem(Applied matrix)
    : matrix_(std::move(matrix)),
      rowScales_(matrix_.op->getRangeMap()),
      rowLengths_(rowScales_.getMap()),
      right_(rowScales_.getMap()),
      work_(rowScales_.getMap()) {
  estimateLengths(matrix_, nullptr, rowLengths_, right_, work_);
  rowScales_.reciprocal(rowLengths_);
  usable_ = std::isfinite(rowLengths_.norm1() + rowScales_.norm1());
}

bool CalibratedSystem::calibrate(Applied inverse, bool mayBeExact, Gmres& gmres) {
  inverse_ = std::move(inverse);
  const Gmres::System system = scaledSystem();
  Vector columnLengths(right_.getMap());
  columnLengths.putScalar(1);
  if (matrix_.op->hasTransposeApply())
    estimateLengths({matrix_.op, !matrix_.transposed}, &rowScales_, columnLengths, right_, work_);

  // The known solution is C z.
  Vector known(right_.getMap());
  Vector x(right_.getMap());
  setNoise(work_, 0);
  const double knownSize = work_.norm2();
  x.reciprocal(columnLengths);
  known.elementWiseMultiply(1, x, work_, 0);
  system.matrix(known, right_);
  if (!std::isfinite(right_.norm2())) return false;

  if (mayBeExact) {
    system.preconditioner(right_, x);
    system.matrix(x, work_);
    work_.update(1, right_, -1);
    exact_ = work_.norm2() <= std::max(exactResidual, leastResidual()) * right_.norm2();
    if (exact_) return true;
  }

  const long long start = gmres.iterations();
  x.putScalar(0);
  double tolerance = safety * calibrationError;
  for (bool first = true;; first = false) {
    const double residual = gmres.solve(system, right_, x, first, tolerance);
    work_.update(1, x, -1, known, 0);
    work_.elementWiseMultiply(1, columnLengths, work_, 0);
    const double error = work_.norm2() / knownSize;
    if (!std::isfinite(error + residual)) return false;
    amplification_ = std::max(error / std::max(residual, leastResidual()), 1.0);
    iterationsPerSolve_ = std::max(static_cast<double>(gmres.iterations() - start), 1.0);
    if (error <= calibrationError) return true;
    if (residual > tolerance) return false;
    if (tolerance <= leastResidual()) return error <= acceptableError;
    tolerance = std::max(safety * std::min(tolerance, calibrationError / amplification_), leastResidual());
  }
}

bool CalibratedSystem::solve(MultiVector& x, double accuracy, Gmres& gmres) {
  if (exact_) {
    const MultiVector right(x, Teuchos::Copy);
    x.putScalar(0);
    inverse_(right, x);
    return true;
  }
  const Gmres::System system = scaledSystem();
  const double tolerance = std::max(safety * accuracy / amplification_, leastResidual());
  for (std::size_t j = 0; j < x.getNumVectors(); ++j) {
    const RCP<Vector> column = x.getVectorNonConst(j);
    right_.elementWiseMultiply(1, rowScales_, *column, 0);
    column->putScalar(0);
    // A smooth right side is small beside |A| |x|, so the errors of the products can stop it early.
    const double residual = gmres.solve(system, right_, *column, true, tolerance);
    if (!(residual <= std::max(tolerance, accuracy))) return false;
  }
  return true;
}

/// D A, and its approximate inverse.
Gmres::System CalibratedSystem::scaledSystem() {
  return {[this](const MultiVector& x, MultiVector& y) {
            matrix_(x, y);
            y.elementWiseMultiply(1, rowScales_, y, 0);
          },
          [this](const MultiVector& x, MultiVector& y) {
            work_.elementWiseMultiply(1, rowLengths_, x, 0);
            // An iterative inverse may start from what it finds.
            y.putScalar(0);
            inverse_(work_, y);
          }};
}

double CalibratedSystem::leastResidual() const {
  return dynamic_cast<const CrsMatrix*>(matrix_.op.get()) != nullptr ? assembledResidual
                                                                     : differencedResidual;
}

}  // namespace LSCM::Details
