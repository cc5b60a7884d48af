#include "linear/shifted/SymmetricOrdering.hpp"

#include <cholmod.h>

#include <algorithm>
#include <iterator>

#include "linear/shifted/Constraints.hpp"

namespace LSCM::Details {
namespace {

// With fewer entries mirrored than this, the graph of A + A^T overstates the fill.
constexpr double leastSymmetry = 0.8;
// Nested dissection takes as long as several factorisations below this many operations per entry of the
// factors, and saves little there.
constexpr double dissectionIntensity = 80;

/// The graph of A + A^T by its upper triangle, and CHOLMOD's symbolic analyses of it.
class Graph {
 public:
  Graph(const Compressed& a, const Compressed& transposed) {
    for (int j = 0; j < a.size(); ++j) {
      const auto [first, last] = aboveDiagonal(a, j);
      const auto [mirrorFirst, mirrorLast] = aboveDiagonal(transposed, j);
      std::set_union(first, last, mirrorFirst, mirrorLast, std::back_inserter(rows_));
      start_.push_back(length(rows_));
      offDiagonal_ += static_cast<double>((last - first) + (mirrorLast - mirrorFirst));
    }
    cholmod_start(&common_);
    common_.print = 0;
    common_.supernodal = CHOLMOD_SIMPLICIAL;
    common_.nmethods = 1;
  }
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;
  ~Graph() { cholmod_finish(&common_); }

  /// The fraction of the entries off the diagonal that have a mirror image.
  double symmetry() const { return rows_.empty() ? 1 : 2 - 2.0 * length(rows_) / offDiagonal_; }

  /// Returns nothing if CHOLMOD was built without the method.
  std::optional<SymmetricOrdering> analyse(int method, int* given = nullptr) {
    cholmod_sparse graph{};
    graph.nrow = graph.ncol = start_.size() - 1;
    graph.nzmax = rows_.size();
    graph.p = start_.data();
    graph.i = rows_.data();
    graph.stype = graph.sorted = graph.packed = 1;
    graph.itype = CHOLMOD_INT;
    graph.xtype = CHOLMOD_PATTERN;
    common_.method[0].ordering = method;
    cholmod_factor* factor = cholmod_analyze_p(&graph, given, nullptr, 0, &common_);
    if (factor == nullptr) return std::nullopt;
    const auto* const order = static_cast<const int*>(factor->Perm);
    // L and U are each as large as the Cholesky factor.
    SymmetricOrdering result{{order, order + graph.nrow}, 2 * common_.lnz, 2 * common_.fl};
    cholmod_free_factor(&factor, &common_);
    return result;
  }

 private:
  static std::pair<const int*, const int*> aboveDiagonal(const Compressed& a, int j) {
    const int* const first = a.indices.data() + a.start[j];
    return {first, std::lower_bound(first, a.indices.data() + a.start[j + 1], j)};
  }

  std::vector<int> start_{0};
  std::vector<int> rows_;
  double offDiagonal_ = 0;
  cholmod_common common_{};
};

}  // namespace

std::optional<SymmetricOrdering> orderSymmetrically(const Compressed& a) {
  const Compressed transposed = a.transposed();
  Graph graph(a, transposed);
  const Constraints constraints(a, transposed);
  if (graph.symmetry() < leastSymmetry || !constraints.formSaddlePoint()) return std::nullopt;

  const auto order = [&](int method) {
    std::optional<SymmetricOrdering> result = graph.analyse(method);
    if (!result || constraints.empty()) return result;
    result = graph.analyse(CHOLMOD_GIVEN, constraints.postpone(result->order).data());
    if (result) result->saddlePoint = true;
    return result;
  };
  std::optional<SymmetricOrdering> best = order(CHOLMOD_AMD);
  if (best && best->operations > dissectionIntensity * best->entries) {
    std::optional<SymmetricOrdering> dissection = order(CHOLMOD_METIS);
    if (dissection && dissection->entries < best->entries) return dissection;
  }
  return best;
}

}  // namespace LSCM::Details
