#include <algorithm>
#include <cmath>
#include <utility>

#include "base/Text.hpp"
#include "problem/HostSystem.hpp"
#include "problem/ModelEquations.hpp"
#include "solve/derivative/Linearised.hpp"
#include "solve/shifted/Gmres.hpp"
#include "solve/shifted/History.hpp"
#include "solve/shifted/ShiftedSystems.hpp"

namespace LSCM::Details {
namespace {

/// A round of GMRES gains so many digits, within so many iterations, and its inner solves two more.
constexpr double roundReduction = 1e-4;
constexpr int mostInRound = 100;
constexpr double innerReduction = 1e-6;
constexpr int mostRefinements = 6;
/// The errors of the rounds add up over the intervals, so each stays at this fraction of the tolerance.
constexpr double roundFraction = 1e-3;

/// On one interval, for the values Z at the nodes after the start z: B_i Z_i + E_i ((Z D + z d)_i / h) = r_i.
class SparseLinearised final : public Linearised {
 public:
  SparseLinearised(const Subject& subject, const Segment& segment, std::vector<LinearRow> rows)
      : subject_(subject),
        x_(segment.x),
        rows_(std::move(rows)),
        tableau_(Tableau::of(x_.space().degree())),
        stages_(tableau_.degree()),
        n_(subject.unknowns()),
        context_(equationsOf(subject, segment), subject.options, subject.meter),
        shifted_(context_) {}

  std::vector<Piecewise> solve(Forcing& forcing, const Matrix& rights) override {
    const int count = rights.columns();
    const Vectors starts = context_.floors().filled(count, 0);
    for (int k = 0; k < count; ++k)
      for (int row = 0; row < length(rows_); ++row) {
        if (!rows_[row].readings.empty())
          starts.write()[k * n_ + rows_[row].readings[0].unknown] = rights(row, k) / rows_[row].factors[0];
      }
    std::vector<Piecewise> columns(count, x_.zeroOn(x_.range()));
    std::vector<double> pushed(count * n_);
    for (int interval = 0; interval < x_.mesh().intervals(); ++interval) {
      moveTo(interval);
      const Vectors all = starts.unset(count * stages_);
      for (int i = 0; i < stages_; ++i) {
        forcing.push(pointAt(i), pushed.data());
        for (int k = 0; k < count; ++k)
          std::copy_n(pushed.data() + k * n_, n_, all.write() + (k * stages_ + i) * n_);
      }
      all.columns(0, stages_).add(1, context_.residual(times_, starts.filled(1, 0), values_, slopes_));
      for (int k = 0; k < count; ++k) {
        const Vectors start = starts.column(k);
        const Vectors right =
            all.columns(k * stages_, stages_).add(1, applied({}, start.mixed(fromStart_))).scale(-1);
        Vectors z = refined(right, false, k == 0 ? 1 : 0);
        const Vectors points = z.unset(stages_ + 1);
        points.column(0).assign(start).fillOutside(context_.differentiated(),
                                                   z.mixed(tableau_.interpolationAt({0})));
        points.columns(1, stages_).assign(z);
        setFromPoints(x_.space(), points.read(), columns[k].on(interval));
        start.assign(z.column(stages_ - 1));
      }
    }
    return columns;
  }

  std::vector<double> solveTransposed(const Local& seed, Forcing& forcing) override {
    Vectors byEnd = context_.floors().holding(seed.value);
    Vectors bySlope = byEnd.holding(seed.slope);
    for (int interval = x_.mesh().intervals() - 1; interval >= 0; --interval) {
      moveTo(interval);
      // The slope at the end is that of the last stage.
      const Vectors slopeSeeds = byEnd.filled(stages_, 0);
      slopeSeeds.column(stages_ - 1).assign(std::exchange(bySlope, bySlope.filled(1, 0)));
      const Vectors right = slopeSeeds.mixed(transposed(fromStages_));
      right.column(stages_ - 1).add(1, byEnd);
      const Vectors weights = refined(right, true, 0).scale(-1);
      const Vectors unused = right.filled(stages_, 0);
      for (int i = 0; i < stages_; ++i) {
        forcing.pull(pointAt(i), weights.column(i).read());
        pencils_[i]->addTransposed(weights.column(i), unused.column(i), slopeSeeds.column(i));
      }
      byEnd = slopeSeeds.mixed(transposed(fromStart_));
    }
    std::vector<double> byRights;
    byRights.reserve(rows_.size());
    for (const LinearRow& row : rows_)
      byRights.push_back(row.readings.empty() ? 0 : byEnd.read()[row.readings[0].unknown] / row.factors[0]);
    return byRights;
  }

 private:
  static std::shared_ptr<const SparseEquations> equationsOf(const Subject& subject, const Segment& segment) {
    if (subject.problem.host) return subject.problem.host;
    return std::make_shared<ModelEquations>(subject.problem, subject.team,
                                            stateOf(segment.x, segment.start(), 0).value);
  }

  Points<double> pointAt(int stage) const {
    return {1, &times_[stage], values_.column(stage).read(), slopes_.column(stage).read()};
  }

  [[noreturn]] void fail(const char* what) const {
    throw Failure{Status::NotConverged, concat("Near t = ", times_[0], ' ', what, '.')};
  }

  void moveTo(int interval) {
    const Mesh& mesh = x_.mesh();
    const double width = mesh.width(interval);
    values_ = context_.floors().unset(stages_);
    slopes_ = values_.unset(stages_);
    times_.clear();
    for (int i = 0; i < stages_; ++i) {
      times_.push_back(mesh.points[interval] + tableau_.nodes()[i] * width);
      x_.evaluate(interval, tableau_.nodes()[i], values_.write() + i * n_, slopes_.write() + i * n_);
    }
    // An input may jump at the end.
    times_.back() = std::nextafter(mesh.points[interval + 1], mesh.points[interval]);
    sizes_ = values_.envelope().add(1, context_.floors());
    pencils_.clear();
    for (int i = 0; i < stages_; ++i) {
      pencils_.push_back(context_.linearise(times_[i], values_.column(i), slopes_.column(i), sizes_));
      if (!pencils_.back()) fail("the derivatives of the equations are not finite");
    }
    const Matrix slopes = scaled(tableau_.slopesAt(tableau_.nodes()), 1 / width);
    fromStages_ = rowsFrom(slopes, 1);
    fromStart_ = Matrix(1, stages_);
    for (int i = 0; i < stages_; ++i) fromStart_(0, i) = slopes(0, i);
    if (!shifted_.prepare(pencils_[stages_ / 2], tableau_.shift() / width, sizes_, 1))
      fail("a shifted system is singular");
    centring_ = tableau_.centring(shifted_.shift() * width);
  }

  Vectors applied(const Vectors& values, const Vectors& slopes) const {
    Vectors result = slopes.unset(stages_);
    for (int i = 0; i < stages_; ++i)
      result.column(i).assign(pencils_[i]->apply(values ? values.column(i) : values, slopes.column(i)));
    return result;
  }

  Vectors product(const Vectors& z, bool isTransposed) const {
    if (!isTransposed) return applied(z, z.mixed(fromStages_));
    const Vectors values = z.filled(stages_, 0);
    const Vectors slopes = z.filled(stages_, 0);
    for (int i = 0; i < stages_; ++i)
      pencils_[i]->addTransposed(z.column(i), values.column(i), slopes.column(i));
    return values.addMixed(slopes, transposed(fromStages_));
  }

  /// As that of a square step, in StepSystem.hpp.
  Vectors preconditioned(const Vectors& r, bool isTransposed) {
    if (!isTransposed)
      return shifted_.solve(r.mixed(centring_).fillOutside(shifted_.slopeRows(), r), innerReduction);
    const Vectors solved = shifted_.solve(r.copy(), innerReduction, true);
    return solved ? solved.mixed(transposed(centring_)).fillOutside(shifted_.slopeRows(), solved) : solved;
  }

  /// Solves until the corrections are small beside the result, or beside `least` times the sizes of x.
  Vectors refined(const Vectors& right, bool isTransposed, double least) {
    const Vectors sizes = isTransposed         ? sizes_.filled(1, 1).divide(shifted_.pencil().terms(
                                                     sizes_, sizes_.copy().scale(shifted_.shift())))
                          : subject_.index > 2 ? shifted_.balanced(sizes_)
                                               : sizes_;
    const auto map = [&](const Vectors& v) { return preconditioned(product(v, isTransposed), isTransposed); };
    Vectors z = right.filled(stages_, 0);
    double before = infinity;
    for (int round = 0; round < mostRefinements; ++round) {
      const Vectors first = preconditioned(product(z, isTransposed).scale(-1).add(1, right), isTransposed);
      const double size = first ? first.largest(sizes) : infinity;
      if (size <= roundFraction * subject_.options.relativeTolerance * (least + z.largest(sizes)) ||
          (first && size > before / 2))
        break;
      const Vectors change =
          first ? gmres(map, first, sizes, roundReduction, mostInRound, context_.work().linearIterations)
                : first;
      if (!change && round > 1) break;
      if (!change) fail("the iteration for the derivatives has failed");
      z.add(1, change);
      before = size;
    }
    return z;
  }

  const Subject& subject_;
  const Piecewise& x_;
  std::vector<LinearRow> rows_;
  const Tableau& tableau_;
  int stages_;
  std::size_t n_;
  SparseContext context_;
  ShiftedSystems shifted_;

  // Of the interval at hand.
  std::vector<double> times_;
  Vectors values_;
  Vectors slopes_;
  Vectors sizes_;
  std::vector<std::shared_ptr<const Pencil>> pencils_;
  Matrix fromStages_;  ///< D / h
  Matrix fromStart_;   ///< d / h
  Matrix centring_;
};

}  // namespace

std::unique_ptr<Linearised> sparseLinearised(const Subject& subject, const Segment& segment,
                                             const std::vector<LinearRow>& rows) {
  return std::make_unique<SparseLinearised>(subject, segment, rows);
}

}  // namespace LSCM::Details
