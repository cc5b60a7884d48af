#include <umfpack.h>

#include <array>
#include <stdexcept>

#include "base/Text.hpp"
#include "linear/shifted/LuPackage.hpp"

namespace LSCM::Details {
namespace {

// UMFPACK's own factors and fronts, and the copy of the factors.
constexpr double peakBytesPerEntry = 2 * bytesPerEntry;
constexpr double peakBytesPerRow = 300;
// In units of what a solve of six columns spends on one entry: assembly and copies, and the dense arithmetic.
constexpr double costPerEntry = 25;
constexpr double costPerOperation = 0.05;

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

void extract(void* numeric, LuFactors& lu) {
  int lowerEntries = 0;
  int upperEntries = 0;
  int n = 0;
  int pivots = 0;
  check(umfpack_di_get_lunz(&lowerEntries, &upperEntries, &n, &n, &pivots, numeric));
  Compressed& l = lu.lower;
  Compressed& u = lu.upper;
  l.resize(n, lowerEntries);
  u.resize(n, upperEntries);
  lu.rows.order.resize(n);
  lu.columns.order.resize(n);
  lu.blocks = {0, n};
  check(umfpack_di_get_numeric(l.start.data(), l.indices.data(), l.values.data(), u.start.data(),
                               u.indices.data(), u.values.data(), lu.rows.order.data(),
                               lu.columns.order.data(), nullptr, nullptr, nullptr, numeric));
}

class Umfpack final : public LuPackage {
 public:
  Umfpack() {
    umfpack_di_defaults(control_.data());
    control_[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
  }

  Forecast analyse(const Compressed& a) override {
    std::array<double, UMFPACK_INFO> info{};
    void* symbolic = nullptr;
    check(umfpack_di_symbolic(a.size(), a.size(), a.start.data(), a.indices.data(), a.values.data(),
                              &symbolic, control_.data(), info.data()));
    symbolic_.reset(symbolic);
    const double entries = std::max(info[UMFPACK_SYMMETRIC_LUNZ], 1.0 * a.entries());
    const double operations = std::max(info[UMFPACK_SYMMETRIC_FLOPS], 0.0);
    return {entries, operations, peakBytesPerEntry * entries + peakBytesPerRow * a.size(),
            costPerEntry + costPerOperation * operations / entries};
  }

  bool factor(const Compressed& a, LuFactors& lu) override {
    void* numeric = nullptr;
    const int status = umfpack_di_numeric(a.start.data(), a.indices.data(), a.values.data(), symbolic_.get(),
                                          &numeric, control_.data(), nullptr);
    const std::unique_ptr<void, ReleaseNumeric> owner(numeric);
    check(status);
    if (status == UMFPACK_WARNING_singular_matrix) return false;
    extract(numeric, lu);
    return true;
  }

  std::string name() const override { return "UMFPACK"; }

 private:
  std::array<double, UMFPACK_CONTROL> control_{};
  std::unique_ptr<void, ReleaseSymbolic> symbolic_;
};

}  // namespace

std::unique_ptr<LuPackage> makeUmfpack() { return std::make_unique<Umfpack>(); }

}  // namespace LSCM::Details
