#include "linear/shifted/Mumps.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "base/Text.hpp"
#include "linear/shifted/Equilibration.hpp"
#include "linear/shifted/HostAccess.hpp"
#include "linear/shifted/MumpsInstance.hpp"
#include "linear/shifted/RootMatrix.hpp"
#include "linear/shifted/SymmetricOrdering.hpp"

namespace LSCM::Details {
namespace {

using Job = MumpsInstance::Job;

// Places in ICNTL, INFO, INFOG and RINFOG.
enum Control {
  ordering = 7,
  scaling = 8,
  system = 9,
  relaxation = 14,
  matrixLayout = 18,
  rightSideLayout = 20,
  solutionLayout = 21,
  wantDeterminant = 33
};
enum Info { megabytesExpected = 15, solutionRows = 23 };
enum GlobalInfo { errorDetail = 2, expectedEntries = 20, factorEntries = 29, determinantExponent = 34 };
enum GlobalReal { operations = 3, determinantMantissa = 12 };

// Values of ICNTL(7).
constexpr int givenOrdering = 1;
constexpr int automaticOrdering = 7;
// KEEP(1): fronts with fewer pivots are merged. A solve polls for messages at each front, and on a mesh is
// three times as fast as with MUMPS' own 5. But a long thin graph merges into one dense front, so the factors
// may grow only by so much.
constexpr int smallestFront = 20;
constexpr double mostGrowth = 3;
// In percent of the expected workspace. Delayed pivots need more than expected, and each retry doubles it.
constexpr int firstRelaxation = 30;
constexpr int mostRelaxation = 10000;
// In units of what a solve of six columns spends on one entry: assembly, and the dense arithmetic.
constexpr double costPerEntry = 7;
constexpr double costPerOperation = 0.01;

bool isAmong(int status, std::initializer_list<int> codes) {
  return std::find(codes.begin(), codes.end(), status) != codes.end();
}
bool meansSingular(int status) { return isAmong(status, {-6, -10}); }
bool meansSmallWorkspace(int status) { return isAmong(status, {-8, -9, -11, -14, -17, -20}); }
bool meansNoMemory(int status) { return isAmong(status, {-5, -7, -13, -19}); }

/// MUMPS wants an address even from a rank that has nothing.
template <class T>
T* address(std::vector<T>& values) {
  values.reserve(1);
  return values.data();
}

class Mumps final : public ShiftedSolver {
 public:
  explicit Mumps(const SolverRequest& request) : team_(request.team), budget_(request.budget), mumps_(team_) {
    mumps_.icntl(scaling) = 8;  // of rows and columns, anew for each matrix
    mumps_.icntl(relaxation) = firstRelaxation;
    mumps_.setControls(request.parameters);
    // Everything is distributed, whatever the parameters say.
    mumps_.icntl(matrixLayout) = 3;
    mumps_.icntl(rightSideLayout) = 10;
    mumps_.icntl(solutionLayout) = 1;
    mumps_.icntl(wantDeterminant) = 1;
  }

  bool factor(const ShiftedMatrix& matrix) override {
    determinant_.reset();
    const CrsMatrix& w = assembled(*matrix.w);
    if (firsts_.empty()) setGraph(w);
    if (!setValues(w)) return false;
    if (!analysed_ && !analyse()) return false;
    int status = 0;
    do {
      admit();
      status = mumps_.run(Job::factor);
    } while (meansSmallWorkspace(status) && relax());
    if (meansSingular(status)) return false;
    check(status);
    readDeterminant();
    return determinant_.has_value();
  }

  // With the row scales R, MUMPS holds R W. So W^-1 = (R W)^-1 R, and W^-T = R (R W)^-T.
  bool solve(MultiVector& x, bool transposed, double /*accuracy*/) override {
    if (!determinant_) return false;
    withColumns(x, [this, transposed](const ColumnSpan& own) {
      if (!transposed) scaleRows(own);
      setSides(own);
      mumps_.icntl(system) = transposed ? 0 : 1;
      check(mumps_.run(Job::solve));
      returnSolution(own);
      if (transposed) scaleRows(own);
    });
    return true;
  }

  std::optional<Determinant> determinant() const override { return determinant_; }
  std::string name() const override { return "MUMPS"; }

  double factorCost() const override {
    const double entries = std::max(count(factorEntries), 1.0);
    return costPerEntry + costPerOperation * mumps_.rinfog(operations) / entries;
  }

 private:
  void setGraph(const CrsMatrix& w) {
    graph_ = coordinatesOf(w);
    if (mumps_.icntl(ordering) == automaticOrdering) setOrdering(w);
    firsts_ = team_.allGather({1.0 * graph_.first});
    for (int& row : graph_.rows) ++row;
    for (int& column : graph_.columns) ++column;
    ownRows_.resize(graph_.count);
    std::iota(ownRows_.begin(), ownRows_.end(), graph_.first + 1);
    mumps_->n = graph_.size;
    mumps_->nnz_loc = length(graph_.rows);
    mumps_->irn_loc = address(graph_.rows);
    mumps_->jcn_loc = address(graph_.columns);
  }

  /// MUMPS would order the graph on rank 0 too, but blind to the zeros on the diagonal of a saddle point.
  void setOrdering(const CrsMatrix& w) {
    RootMatrix root(graph_, team_, budget_);
    const Compressed& a = root.gather(valuesOf(w));
    team_.together([&] {
      const std::optional<SymmetricOrdering> found = a.entries() > 0 ? orderSymmetrically(a) : std::nullopt;
      if (!found) return;
      places_.resize(a.size());
      for (int k = 0; k < a.size(); ++k) places_[found->order[k]] = k + 1;
      mumps_->perm_in = places_.data();
      orderedEntries_ = found->entries;
    });
    orderedEntries_ = team_.max(orderedEntries_);
    if (orderedEntries_ > 0) mumps_.icntl(ordering) = givenOrdering;
  }

  int localRow(int number) const { return number - 1 - graph_.first; }

  /// MUMPS' own scaling takes a fixed number of sweeps, too few for rows in very different units.
  /// Returns false if an entry is not finite, or a row is zero.
  bool setValues(const CrsMatrix& w) {
    values_ = valuesOf(w);
    mumps_->a_loc = address(values_);
    scales_.assign(graph_.count, 0);
    for (int p = 0; p < length(values_); ++p) {
      double& largest = scales_[localRow(graph_.rows[p])];
      largest = worst(largest, std::abs(values_[p]));
    }
    const bool usable =
        std::all_of(scales_.begin(), scales_.end(), [](double size) { return std::isnormal(size); });
    for (double& scale : scales_) scale = inversePowerOfTwo(scale);
    for (int p = 0; p < length(values_); ++p) values_[p] *= scales_[localRow(graph_.rows[p])];
    return !team_.any(!usable);
  }

  /// A negative count is in millions.
  double count(GlobalInfo place) const {
    const double value = mumps_.infog(place);
    return value < 0 ? -1e6 * value : value;
  }

  /// Returns whether that succeeded with acceptable factors.
  bool analyseWithLargeFronts() {
    const MUMPS_INT usual = std::exchange(mumps_->keep[0], smallestFront);
    if (mumps_.run(Job::analyse) >= 0 && count(expectedEntries) <= mostGrowth * orderedEntries_) return true;
    mumps_->keep[0] = usual;
    return false;
  }

  bool analyse() {
    const int status = orderedEntries_ > 0 && analyseWithLargeFronts() ? 0 : mumps_.run(Job::analyse);
    if (meansSingular(status)) return false;
    check(status);
    bytesPerPercent_ = 1e6 * mumps_.info(megabytesExpected) / (100 + mumps_.icntl(relaxation));
    analysed_ = true;
    return true;
  }

  /// A new workspace takes the place of the one before.
  void admit() {
    const int percent = 100 + mumps_.icntl(relaxation);
    if (percent > admittedPercent_)
      budget_.require(bytesPerPercent_ * (percent - admittedPercent_), "The factors");
    admittedPercent_ = percent;
  }

  bool relax() {
    if (mumps_.icntl(relaxation) >= mostRelaxation) return false;
    mumps_.icntl(relaxation) = std::max(2 * mumps_.icntl(relaxation), firstRelaxation);
    return true;
  }

  void check(int status) const {
    if (status >= 0) return;
    const std::string code = concat("error ", status, ", ", mumps_.infog(errorDetail));
    if (meansNoMemory(status) || meansSmallWorkspace(status))
      throw std::length_error(concat("MUMPS has no room for the factors (", code, "). Use more ranks."));
    throw std::runtime_error(concat("MUMPS failed with ", code, "."));
  }

  void readDeterminant() {
    double exponent = 0;
    for (const double scale : scales_) exponent -= std::ilogb(scale);
    exponent = team_.sum(exponent) + mumps_.infog(determinantExponent);
    const double mantissa = mumps_.rinfog(determinantMantissa);
    const double logarithm = std::log(std::abs(mantissa)) + exponent * std::log(2.0);
    if (!team_.any(!std::isfinite(logarithm))) determinant_ = Determinant{logarithm, mantissa < 0 ? -1 : 1};
  }

  void scaleRows(const ColumnSpan& x) const {
    for (int j = 0; j < x.count; ++j)
      for (int i = 0; i < graph_.count; ++i) x.column(j)[i] *= scales_[i];
  }

  void setSides(const ColumnSpan& own) {
    solvedRows_.resize(mumps_.info(solutionRows));
    mumps_->lsol_loc = std::max(length(solvedRows_), 1);
    solution_.resize(static_cast<std::size_t>(mumps_->lsol_loc) * own.count);
    mumps_->isol_loc = address(solvedRows_);
    mumps_->sol_loc = solution_.data();
    mumps_->nrhs = own.count;
    mumps_->nloc_rhs = graph_.count;
    mumps_->irhs_loc = address(ownRows_);
    mumps_->lrhs_loc = std::max(static_cast<int>(own.stride), 1);
    mumps_->rhs_loc = graph_.count > 0 ? own.data : address(values_);
  }

  /// A row of the solution appears where its pivot was, and travels to its owner behind its number.
  void returnSolution(const ColumnSpan& own) {
    const ColumnSpan solved{solution_.data(), static_cast<std::size_t>(mumps_->lsol_loc), own.count};
    std::vector<std::vector<double>> parts(team_.size());
    for (int k = 0; k < length(solvedRows_); ++k) {
      const int row = localRow(solvedRows_[k]);
      if (row >= 0 && row < graph_.count) {
        for (int j = 0; j < own.count; ++j) own.column(j)[row] = solved.column(j)[k];
        continue;
      }
      const auto owner = std::upper_bound(firsts_.begin(), firsts_.end(), solvedRows_[k] - 1) - 1;
      std::vector<double>& part = parts[owner - firsts_.begin()];
      part.push_back(solvedRows_[k]);
      for (int j = 0; j < own.count; ++j) part.push_back(solved.column(j)[k]);
    }
    const std::vector<double> arrived = team_.exchange(parts);
    for (auto next = arrived.begin(); next != arrived.end();) {
      const int row = localRow(static_cast<int>(*next++));
      for (int j = 0; j < own.count; ++j) own.column(j)[row] = *next++;
    }
  }

  Team team_;
  MemoryBudget budget_;
  Coordinates graph_;           ///< with rows and columns numbered from 1
  std::vector<double> firsts_;  ///< each rank's first row
  std::vector<int> places_;     ///< on rank 0, of the unknowns in the order of pivots
  std::vector<int> ownRows_;
  std::vector<double> values_;
  std::vector<double> scales_;
  std::vector<int> solvedRows_;
  std::vector<double> solution_;
  MumpsInstance mumps_;
  double orderedEntries_ = 0;  ///< of the factors, if the ordering is not left to MUMPS
  bool analysed_ = false;
  double bytesPerPercent_ = 0;
  int admittedPercent_ = 0;
  std::optional<Determinant> determinant_;
};

}  // namespace

std::unique_ptr<ShiftedSolver> makeMumps(const SolverRequest& request) {
  return std::make_unique<Mumps>(request);
}

}  // namespace LSCM::Details
