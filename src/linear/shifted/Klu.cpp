#include <klu.h>

#include <stdexcept>

#include "base/Text.hpp"
#include "linear/shifted/LuPackage.hpp"

namespace LSCM::Details {
namespace {

// KLU's own factors, their copy, and the transpose of the copy of L, with room for pivots off the diagonal.
constexpr double kluPeakBytesPerEntry = 4 * bytesPerEntry;
constexpr double kluPeakBytesPerRow = 150;
// In units of what a solve of six columns spends on one entry: the searches and copies, and the arithmetic.
constexpr double kluCostPerEntry = 15;
constexpr double kluCostPerOperation = 1.5;

void moveDiagonalsLast(Compressed& triangle) {
  for (int k = 0; k < triangle.size(); ++k) {
    const int last = triangle.start[k + 1] - 1;
    int p = last;
    while (triangle.indices[p] != k) --p;
    std::swap(triangle.indices[p], triangle.indices[last]);
    std::swap(triangle.values[p], triangle.values[last]);
  }
}

class Klu final : public LuPackage {
 public:
  Klu() {
    klu_defaults(&common_);
    common_.scale = 0;
    common_.tol = pivotTolerance;
  }
  Klu(const Klu&) = delete;
  Klu& operator=(const Klu&) = delete;
  ~Klu() override {
    klu_free_numeric(&numeric_, &common_);
    klu_free_symbolic(&symbolic_, &common_);
  }

  Forecast analyse(const Compressed& a, const std::optional<SymmetricOrdering>& ordering) override {
    // KLU's own ordering exploits a block triangular form, but exchanges the rows of a saddle point.
    const bool given = ordering && ordering->saddlePoint;
    if (given) {
      common_.btf = 0;
      int* const order = writable(ordering->order);
      symbolic_ = klu_analyze_given(a.size(), writable(a.start), writable(a.indices), order, order, &common_);
    } else {
      symbolic_ = klu_analyze(a.size(), writable(a.start), writable(a.indices), &common_);
    }
    check();
    const double entries = given ? ordering->entries : symbolic_->lnz + symbolic_->unz + symbolic_->nzoff;
    const double operations = given ? ordering->operations : symbolic_->est_flops;
    return {entries, operations, kluPeakBytesPerEntry * entries + kluPeakBytesPerRow * a.size(),
            kluCostPerEntry + kluCostPerOperation * operations / entries};
  }

  std::optional<double> factor(const Compressed& a) override {
    klu_free_numeric(&numeric_, &common_);
    numeric_ = klu_factor(writable(a.start), writable(a.indices), writable(a.values), symbolic_, &common_);
    check();
    if (common_.status == KLU_SINGULAR) return std::nullopt;
    return 1.0 * numeric_->lnz + numeric_->unz + numeric_->nzoff;
  }

  void extract(LuFactors& lu) override {
    const int n = numeric_->n;
    Compressed l;
    Compressed& u = lu.upper;
    Compressed& f = lu.coupling;
    l.resize(n, numeric_->lnz);
    u.resize(n, numeric_->unz);
    f.resize(n, numeric_->nzoff);
    lu.rowOrder.resize(n);
    lu.columnOrder.resize(n);
    lu.blocks.resize(symbolic_->nblocks + 1);
    klu_extract(numeric_, symbolic_, l.start.data(), l.indices.data(), l.values.data(), u.start.data(),
                u.indices.data(), u.values.data(), f.start.data(), f.indices.data(), f.values.data(),
                lu.rowOrder.data(), lu.columnOrder.data(), nullptr, lu.blocks.data(), &common_);
    check();
    klu_free_numeric(&numeric_, &common_);
    lu.lower = l.transposed();
    moveDiagonalsLast(u);
  }

  std::string name() const override { return "KLU"; }

 private:
  // A diagonal pivot is taken if it is this fraction of the largest in its column. KLU's own 0.001 counts on
  // iterative refinement.
  static constexpr double pivotTolerance = 0.01;

  /// KLU only reads the matrix, but does not declare so.
  template <class T>
  static T* writable(const std::vector<T>& values) {
    return const_cast<T*>(values.data());
  }

  void check() const {
    if (common_.status == KLU_OUT_OF_MEMORY || common_.status == KLU_TOO_LARGE)
      throw std::length_error("KLU has no room for the factors. Choose another \"Shifted Solver\".");
    if (common_.status < 0) throw std::runtime_error(concat("KLU failed with status ", common_.status, "."));
  }

  klu_common common_{};
  klu_symbolic* symbolic_ = nullptr;
  klu_numeric* numeric_ = nullptr;
};

}  // namespace

std::unique_ptr<LuPackage> makeKlu() { return std::make_unique<Klu>(); }

}  // namespace LSCM::Details
