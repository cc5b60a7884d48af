#include "linear/shifted/LuSolver.hpp"

#include <stdexcept>

#include "base/Text.hpp"
#include "linear/shifted/Equilibration.hpp"
#include "linear/shifted/Substitution.hpp"

namespace LSCM::Details {
namespace {

// UMFPACK's dense fronts repay their assembly from about this many operations per entry of the factors.
constexpr double frontalIntensity = 30;

void setScales(ScaledOrder& lines, const std::vector<double>& scales) {
  lines.scales.resize(scales.size());
  for (int k = 0; k < length(scales); ++k) lines.scales[k] = scales[lines.order[k]];
}

class LuSolver final : public SerialSolver {
 public:
  LuSolver(std::unique_ptr<LuPackage> package, MemoryBudget budget)
      : package_(std::move(package)), budget_(std::move(budget)) {}

  Forecast analyse(const Compressed& a) override {
    const std::optional<SymmetricOrdering> ordering = orderSymmetrically(a);
    Forecast forecast = package_ ? package_->analyse(a, ordering) : choosePackage(a, ordering);
    admittedEntries_ = forecast.entries;
    forecast.bytes += 1.0 * a.size() * Substitution::widest * sizeof(double);
    return forecast;
  }

  bool factor(Compressed& a) override {
    const Scaling scaling = equilibrate(a);
    // The old factors go first, so that they do not add to the peak of memory.
    factors_ = {};
    regular_ = false;
    const std::optional<double> entries = package_->factor(a);
    if (!entries) return false;
    admit(*entries);
    package_->extract(factors_);
    regular_ = factors_.isRegular();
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
  Forecast choosePackage(const Compressed& a, const std::optional<SymmetricOrdering>& ordering) {
    if (!ordering || ordering->operations <= frontalIntensity * ordering->entries) {
      package_ = makeKlu();
      const Forecast forecast = package_->analyse(a, ordering);
      if (forecast.operations <= frontalIntensity * forecast.entries) return forecast;
    }
    package_ = makeUmfpack();
    return package_->analyse(a, ordering);
  }

  /// Pivoting can fill in more than the analysis foresaw.
  void admit(double entries) {
    if (entries <= admittedEntries_) return;
    if (bytesPerEntry * entries > budget_.left()) {
      throw std::length_error(concat("Pivoting gave factors of ", entries,
                                     " entries, which do not fit into the memory that is left. Raise "
                                     "\"Maximum Memory\", or use more ranks."));
    }
    admittedEntries_ = entries;
  }

  std::unique_ptr<LuPackage> package_;
  MemoryBudget budget_;
  double admittedEntries_ = 0;
  LuFactors factors_;
  bool regular_ = false;
  Substitution substitution_;
};

}  // namespace

std::unique_ptr<SerialSolver> makeLuSolver(std::unique_ptr<LuPackage> package, const MemoryBudget& budget) {
  return std::make_unique<LuSolver>(std::move(package), budget);
}

}  // namespace LSCM::Details
