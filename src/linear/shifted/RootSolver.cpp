#include "linear/shifted/RootSolver.hpp"

#include "base/Finite.hpp"
#include "linear/shifted/RootMatrix.hpp"

namespace LSCM::Details {
namespace {

class RootSolver final : public ShiftedSolver {
 public:
  RootSolver(std::unique_ptr<SerialSolver> serial, Team team, MemoryBudget budget)
      : serial_(std::move(serial)),
        team_(std::move(team)),
        budget_(std::move(budget)),
        name_(serial_->name()) {}

  bool factor(const ShiftedMatrix& matrix) override {
    regular_ = false;
    const CrsMatrix& w = assembled(*matrix.w);
    const Forecast forecast = forecast_ ? *forecast_ : forecast_.emplace(analyse(w));
    // Later factors take the place of the first.
    if (!admitted_) budget_.require(forecast.bytes, "The factors");
    admitted_ = true;
    Compressed& a = matrix_->gather(valuesOf(w));
    regular_ = team_.vote([&] { return a.size() == 0 || factorOnRoot(a) ? 1 : 0; }) == 1;
    if (team_.size() > 1) shareDeterminant();
    return regular_;
  }

  bool solve(MultiVector& x, bool transposed, double /*accuracy*/) override {
    if (!regular_) return false;
    withColumns(x, [this, transposed](const ColumnSpan& own) {
      if (team_.size() > 1) {
        solveGathered(own, transposed);
      } else if (size_ > 0) {
        serial_->solve(own, transposed);
      }
    });
    return true;
  }

  std::optional<Determinant> determinant() const override {
    if (!regular_) return std::nullopt;
    return team_.size() > 1 ? determinant_ : serial_->determinant();
  }
  std::string name() const override { return name_; }
  double factorCost() const override { return forecast_.value_or(Forecast{}).cost; }

 private:
  Forecast analyse(const CrsMatrix& w) {
    const Coordinates own = coordinatesOf(w);
    size_ = own.size;
    count_ = own.count;
    counts_ = team_.gather({1.0 * own.count});
    matrix_ = std::make_unique<RootMatrix>(own, team_, budget_);
    const Compressed& a = matrix_->gather(valuesOf(w));
    Forecast forecast;
    team_.together([&] {
      if (a.entries() > 0) forecast = serial_->analyse(a);
    });
    forecast.cost = team_.max(forecast.cost);
    name_ = serial_->name();
    team_.broadcast(name_, 0);
    return forecast;
  }

  bool factorOnRoot(Compressed& a) { return a.entries() > 0 && allFinite(a.values) && serial_->factor(a); }

  void shareDeterminant() {
    std::vector<double> parts;
    if (const auto own = regular_ ? serial_->determinant() : std::nullopt)
      parts = {own->logarithm, 1.0 * own->sign};
    team_.broadcast(parts, 0);
    determinant_.reset();
    if (!parts.empty()) determinant_ = Determinant{parts[0], static_cast<int>(parts[1])};
  }

  /// Rows travel whole, so that the ranks' messages join into the matrix by rows.
  void solveGathered(const ColumnSpan& own, bool transposed) {
    const std::vector<double> arrived = team_.gather(packRows(own, 0, count_));
    std::vector<double> whole(arrived.size());
    std::vector<std::vector<double>> parts(team_.size());
    team_.together([&] {
      if (whole.empty()) return;
      const ColumnSpan x{whole.data(), static_cast<std::size_t>(size_), own.count};
      unpackRows(arrived, x);
      serial_->solve(x, transposed);
      for (int rank = 0, first = 0; rank < team_.size(); ++rank) {
        const auto count = static_cast<int>(counts_[rank]);
        parts[rank] = packRows(x, first, count);
        first += count;
      }
    });
    unpackRows(team_.exchange(parts), own);
  }

  static std::vector<double> packRows(const ColumnSpan& x, int first, int count) {
    std::vector<double> packed;
    packed.reserve(static_cast<std::size_t>(count) * x.count);
    for (int i = first; i < first + count; ++i)
      for (int j = 0; j < x.count; ++j) packed.push_back(x.column(j)[i]);
    return packed;
  }

  static void unpackRows(const std::vector<double>& packed, const ColumnSpan& x) {
    for (int p = 0; p < length(packed); ++p) x.column(p % x.count)[p / x.count] = packed[p];
  }

  std::unique_ptr<SerialSolver> serial_;
  Team team_;
  MemoryBudget budget_;
  std::string name_;
  std::optional<Forecast> forecast_;
  std::optional<Determinant> determinant_;
  bool admitted_ = false;
  bool regular_ = false;
  std::unique_ptr<RootMatrix> matrix_;
  int size_ = 0;
  int count_ = 0;               ///< of this rank's rows
  std::vector<double> counts_;  ///< on rank 0, those of all ranks
};

}  // namespace

std::unique_ptr<ShiftedSolver> makeRootSolver(std::unique_ptr<SerialSolver> serial, const Team& team,
                                              const MemoryBudget& budget) {
  return std::make_unique<RootSolver>(std::move(serial), team, budget);
}

}  // namespace LSCM::Details
