#include "linear/shifted/LuSolver.hpp"

#include "linear/shifted/Equilibration.hpp"
#include "linear/shifted/Substitution.hpp"

namespace LSCM::Details {
namespace {

// Dense fronts repay their assembly from about this many operations per entry of the factors. It is the
// ratio at which CHOLMOD turns to supernodes.
constexpr double frontalIntensity = 40;

void setScales(ScaledOrder& lines, const std::vector<double>& scales) {
  lines.scales.resize(scales.size());
  for (int k = 0; k < length(scales); ++k) lines.scales[k] = scales[lines.order[k]];
}

class LuSolver final : public SerialSolver {
 public:
  explicit LuSolver(std::unique_ptr<LuPackage> package) : package_(std::move(package)) {}

  Forecast analyse(const Compressed& a) override {
    Forecast forecast = package_ ? package_->analyse(a) : choosePackage(a);
    forecast.bytes += 1.0 * a.size() * Substitution::widest * sizeof(double);
    return forecast;
  }

  bool factor(Compressed& a) override {
    const Scaling scaling = equilibrate(a);
    // The old factors go first, so that they do not add to the peak of memory.
    factors_ = {};
    regular_ = package_->factor(a, factors_) && factors_.isRegular();
    if (!regular_) return false;
    setScales(factors_.rows, scaling.rows);
    setScales(factors_.columns, scaling.columns);
    return true;
  }

  void solve(const ColumnSpan& x, bool transposed) override { substitution_.solve(factors_, x, transposed); }

  std::optional<Determinant> determinant() const override {
    return regular_ ? std::optional(factors_.determinant()) : std::nullopt;
  }

  std::string name() const override { return package_ ? package_->name() : "KLU or UMFPACK"; }

 private:
  Forecast choosePackage(const Compressed& a) {
    package_ = makeKlu();
    const Forecast forecast = package_->analyse(a);
    if (forecast.operations <= frontalIntensity * forecast.entries) return forecast;
    package_ = makeUmfpack();
    return package_->analyse(a);
  }

  std::unique_ptr<LuPackage> package_;
  LuFactors factors_;
  bool regular_ = false;
  Substitution substitution_;
};

}  // namespace

std::unique_ptr<SerialSolver> makeLuSolver(std::unique_ptr<LuPackage> package) {
  return std::make_unique<LuSolver>(std::move(package));
}

}  // namespace LSCM::Details
