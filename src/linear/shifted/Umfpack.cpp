#include <umfpack.h>

#include <array>
#include <stdexcept>

#include "base/Text.hpp"
#include "linear/shifted/LuPackage.hpp"

namespace LSCM::Details {
namespace {

// UMFPACK's own factors and fronts, and the copy of the factors.
constexpr double umfpackPeakBytesPerEntry = 2 * bytesPerEntry;
constexpr double umfpackPeakBytesPerRow = 300;
// In units of what a solve of six columns spends on one entry: assembly and copies, and the dense arithmetic.
constexpr double umfpackCostPerEntry = 70;
constexpr double umfpackCostPerOperation = 0.1;
// UMFPACK bounds the fill for any choice of pivot rows. About this much of it occurs.
constexpr double usualFill = 0.5;

void check(int status) {
  if (status == UMFPACK_ERROR_out_of_memory)
    throw std::length_error("UMFPACK has no room for the factors. Choose another \"Shifted Solver\".");
  if (status < 0) throw std::runtime_error(concat("UMFPACK failed with status ", status, "."));
}

struct ReleaseSymbolic {
  void operator()(void* symbolic) const { umfpack_di_free_symbolic(&symbolic); }
};
struct ReleaseNumeric {
  void operator()(void* numeric) const { umfpack_di_free_numeric(&numeric); }
};

class Umfpack final : public LuPackage {
 public:
  Umfpack() {
    umfpack_di_defaults(control_.data());
    control_[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
  }

  Forecast analyse(const Compressed& a, const std::optional<SymmetricOrdering>& ordering) override {
    control_[UMFPACK_STRATEGY] = ordering ? UMFPACK_STRATEGY_SYMMETRIC : UMFPACK_STRATEGY_UNSYMMETRIC;
    std::array<double, UMFPACK_INFO> info{};
    void* symbolic = nullptr;
    check(umfpack_di_qsymbolic(a.size(), a.size(), a.start.data(), a.indices.data(), a.values.data(),
                               ordering ? ordering->order.data() : nullptr, &symbolic, control_.data(),
                               info.data()));
    symbolic_.reset(symbolic);
    const double entries =
        ordering ? ordering->entries : usualFill * (info[UMFPACK_LNZ_ESTIMATE] + info[UMFPACK_UNZ_ESTIMATE]);
    const double operations =
        ordering ? ordering->operations : usualFill * usualFill * info[UMFPACK_FLOPS_ESTIMATE];
    return {entries, operations, umfpackPeakBytesPerEntry * entries + umfpackPeakBytesPerRow * a.size(),
            umfpackCostPerEntry + umfpackCostPerOperation * operations / entries};
  }

  std::optional<double> factor(const Compressed& a) override {
    numeric_.reset();
    void* numeric = nullptr;
    const int status = umfpack_di_numeric(a.start.data(), a.indices.data(), a.values.data(), symbolic_.get(),
                                          &numeric, control_.data(), nullptr);
    numeric_.reset(numeric);
    check(status);
    if (status == UMFPACK_WARNING_singular_matrix) return std::nullopt;
    int pivots = 0;
    check(umfpack_di_get_lunz(&lowerEntries_, &upperEntries_, &size_, &size_, &pivots, numeric));
    return 1.0 * lowerEntries_ + upperEntries_;
  }

  void extract(LuFactors& lu) override {
    Compressed& l = lu.lower;
    Compressed& u = lu.upper;
    l.resize(size_, lowerEntries_);
    u.resize(size_, upperEntries_);
    lu.rowOrder.resize(size_);
    lu.columnOrder.resize(size_);
    lu.blocks = {0, size_};
    check(umfpack_di_get_numeric(l.start.data(), l.indices.data(), l.values.data(), u.start.data(),
                                 u.indices.data(), u.values.data(), lu.rowOrder.data(), lu.columnOrder.data(),
                                 nullptr, nullptr, nullptr, numeric_.get()));
    numeric_.reset();
  }

  std::string name() const override { return "UMFPACK"; }

 private:
  std::array<double, UMFPACK_CONTROL> control_{};
  std::unique_ptr<void, ReleaseSymbolic> symbolic_;
  std::unique_ptr<void, ReleaseNumeric> numeric_;
  int size_ = 0;
  int lowerEntries_ = 0;
  int upperEntries_ = 0;
};

}  // namespace

std::unique_ptr<LuPackage> makeUmfpack() { return std::make_unique<Umfpack>(); }

}  // namespace LSCM::Details
