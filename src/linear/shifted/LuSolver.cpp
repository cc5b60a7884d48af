#include "linear/shifted/LuSolver.hpp"

#include <stdexcept>

#include "base/Text.hpp"
#include "linear/shifted/Equilibration.hpp"
#include "linear/shifted/Substitution.hpp"

namespace LSCM::Details {
namespace {

// UMFPACK's dense fronts repay their assembly from about this many operations per entry of the factors.
constexpr double frontalIntensity = 30;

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
    // The old factors go first, so that they do not add to the peak of memory.
    substitution_.reset();
    determinant_.reset();
    Scaling scaling = equilibrate(a);
    const std::optional<double> entries = package_->factor(a);
    if (!entries) return false;
    admit(*entries);
    LuFactors factors;
    package_->extract(factors);
    if (!factors.isRegular()) return false;
    const Determinant scaled = factors.determinant();
    determinant_ = Determinant{scaled.logarithm - scaling.logDeterminant(), scaled.sign};
    substitution_ = std::make_unique<Substitution>(std::move(factors), std::move(scaling));
    return true;
  }

  void solve(const ColumnSpan& x, bool transposed) override { substitution_->solve(x, transposed); }
  std::optional<Determinant> determinant() const override { return determinant_; }
  std::string name() const override { return package_ ? package_->name() : eitherLuName; }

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
  std::optional<Determinant> determinant_;
  std::unique_ptr<Substitution> substitution_;
};

}  // namespace

std::unique_ptr<SerialSolver> makeLuSolver(std::unique_ptr<LuPackage> package, const MemoryBudget& budget) {
  return std::make_unique<LuSolver>(std::move(package), budget);
}

}  // namespace LSCM::Details
