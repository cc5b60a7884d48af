#include "linear/shifted/RootSolver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "linear/shifted/HostAccess.hpp"

namespace LSCM::Details {
namespace {

// The coordinates as they arrive, the matrix by columns, and the workspace of an ordering.
constexpr double analysisBytesPerEntry = 64;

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
    if (!forecast_) analyse(w);
    // Later factors take the place of the first.
    if (!admitted_) budget_.require(forecast_->bytes, "The factors");
    admitted_ = true;
    gatherValues(w);
    regular_ = team_.vote([&] { return matrix_.size() == 0 || factorOnRoot() ? 1 : 0; }) == 1;
    if (team_.size() > 1) shareDeterminant();
    return regular_;
  }

  bool solve(MultiVector& x, bool transposed, double /*accuracy*/) override {
    if (!regular_) return false;
    withColumns(x, [this, transposed](const ColumnSpan& own) {
      if (team_.size() > 1) {
        solveGathered(own, transposed);
      } else if (matrix_.size() > 0) {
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
  bool isRoot() const { return team_.rank() == 0; }

  void analyse(const CrsMatrix& w) {
    gatherGraph(coordinatesOf(w));
    gatherValues(w);
    Forecast forecast;
    team_.together([&] {
      if (matrix_.entries() > 0) forecast = serial_->analyse(matrix_);
    });
    forecast.cost = team_.max(forecast.cost);
    name_ = serial_->name();
    team_.broadcast(name_, 0);
    forecast_ = forecast;
  }

  void gatherGraph(const Coordinates& own) {
    const double entries = team_.sum(static_cast<double>(own.rows.size()));
    budget_.require(isRoot() ? analysisBytesPerEntry * entries : 0, "The entries of the matrix");
    count_ = own.count;
    counts_ = team_.gather({1.0 * own.count});
    const std::vector<double> rows = team_.gather({own.rows.begin(), own.rows.end()});
    const std::vector<double> columns = team_.gather({own.columns.begin(), own.columns.end()});
    matrix_.resize(isRoot() ? own.size : 0, length(rows));
    for (const double column : columns) ++matrix_.start[static_cast<int>(column) + 1];
    std::partial_sum(matrix_.start.begin(), matrix_.start.end(), matrix_.start.begin());
    std::vector<int> next = matrix_.start;
    places_.resize(rows.size());
    for (int p = 0; p < length(rows); ++p) {
      places_[p] = next[static_cast<int>(columns[p])]++;
      matrix_.indices[places_[p]] = static_cast<int>(rows[p]);
    }
  }

  void gatherValues(const CrsMatrix& w) {
    const std::vector<double> values = team_.gather(valuesOf(w));
    for (int p = 0; p < length(places_); ++p) matrix_.values[places_[p]] = values[p];
  }

  bool factorOnRoot() {
    const auto isFinite = [](double value) { return std::isfinite(value); };
    return matrix_.entries() > 0 && std::all_of(matrix_.values.begin(), matrix_.values.end(), isFinite) &&
           serial_->factor(matrix_);
  }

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
      const ColumnSpan x{whole.data(), static_cast<std::size_t>(matrix_.size()), own.count};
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
  int count_ = 0;
  // These are empty except on rank 0.
  Compressed matrix_;
  std::vector<int> places_;  ///< of the gathered entries in the matrix
  std::vector<double> counts_;
};

}  // namespace

std::unique_ptr<ShiftedSolver> makeRootSolver(std::unique_ptr<SerialSolver> serial, const Team& team,
                                              const MemoryBudget& budget) {
  return std::make_unique<RootSolver>(std::move(serial), team, budget);
}

}  // namespace LSCM::Details
