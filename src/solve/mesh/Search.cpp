#include "solve/mesh/Search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "base/Noise.hpp"
#include "problem/Stretch.hpp"
#include "solve/mesh/Adaptation.hpp"
#include "solve/mesh/FirstMesh.hpp"
#include "solve/setup/FixedMesh.hpp"
#include "solve/setup/Guess.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {
namespace {

/// A solution to this tolerance is near enough for Newton's method on any finer mesh.
constexpr double roughTolerance = 1e-3;
/// A low order on few intervals has fewer spurious minima, and one on many lets layers form.
constexpr int lowOrder = 4;
constexpr std::array lowMeshes{2, 16, 128};
/// Refinement that gains nothing ends beyond so many intervals, if another way is left.
constexpr int roughPatience = 100;
constexpr int directPatience = 500;
constexpr int squarePatience = 1000;
/// A solution is displaced by this fraction, and has to come back to within the second fraction of that.
constexpr double displacement = 1e-2;
constexpr double returnedFraction = 0.1;
/// The iteration that brings it back is so many times more accurate than that.
constexpr double returnMargin = 10;
/// A loose solution that is so many times as large as the guess suggests has run away.
constexpr double runawayGrowth = 1e7;
/// The homotopy starts from the first of these stretches at which the guess converges.
constexpr std::array firstStretches{1e1, 1e3, 1e6, 1e12};
/// Its strides, in the logarithm of the stretch. It has met a fold when they fall below the least.
constexpr double firstStride = 1;
constexpr double strideGrowth = 1.5;
constexpr double strideCut = 3;
constexpr double leastStride = 0.02;
constexpr int mostStrides = 150;

/// Changes each unknown by about this fraction of its magnitude plus its floor, and keeps x continuous.
void displace(Piecewise& x, const std::vector<double>& floors, double fraction) {
  const Space& space = x.space();
  for (int j = 0; j < space.unknowns(); ++j) {
    const double factor = fraction * (1 + noise(j) / 2);
    for (int i = x.range().first; i < x.range().end(); ++i) {
      double* const c = x.on(i);
      for (int l = space.lowest(j); l < space.degree(); ++l) c[space.column(j, l)] *= 1 + factor;
      const auto levels = space.isDifferentiated(j) ? std::vector{space.left(j), space.right(j)}
                                                    : std::vector{space.column(j, 0)};
      for (const int column : levels) c[column] += factor * (space.lowest(j) * c[column] + floors[j] / 2);
    }
  }
}

class Search {
 public:
  Search(const Context& context, int index)
      : options_(context.options.withDefaultScheme().withBlockQr().withTolerance(roughTolerance)),
        context_(context.with(options_)),
        index_(index) {
    options_.globalEstimate = false;
    options_.refinement = Refinement::Working;
    degree_ = context_.degreeFor(index);
    mesh_ = firstMesh(context_, index, degree_);
  }

  /// A solution to which the iteration comes back, if any way finds one. Or else a runaway says most, then a
  /// loose solution, and then the first failure.
  Attempt run() const {
    std::vector<std::function<Attempt()>> ways;
    if (!context_.problem.isLinear()) ways.emplace_back([this] { return rough(context_, {mesh_, degree_}); });
    ways.emplace_back([this] { return homotopy(); });
    if (index_ <= 1)
      ways.insert(ways.end() - (context_.problem.isLinear() ? 1 : 0), [this] { return collocated(); });
    for (const int intervals : lowMeshes)
      ways.emplace_back([this, intervals] {
        return rough(context_, {evenMesh(context_.problem, std::min(intervals, options_.mostIntervals)),
                                std::min(degree_, lowOrder + index_ - 1)});
      });
    std::optional<Attempt> best;
    const auto weight = [](const Attempt& attempt) { return attempt.ranAway ? 2 : attempt.x ? 1 : 0; };
    for (const auto& way : ways) {
      Attempt attempt = way();
      attempt.loose = attempt.x && !comesBackTo(*attempt.x);
      if (attempt.x && (attempt.loose || (best && best->ranAway)) && hasOutrunGuess(*attempt.x)) {
        attempt = Attempt(runaway());
        attempt.ranAway = true;
      }
      if (attempt.x && !attempt.loose) return attempt;
      if (!best || weight(attempt) > weight(*best)) best = std::move(attempt);
    }
    return std::move(*best);
  }

 private:
  Attempt rough(const Context& context, FirstMesh outset, int patience = roughPatience) const try {
    outset.aim = Aim::Search;
    outset.patience = patience;
    return adapt(context, index_, std::move(outset));
  } catch (const std::domain_error& error) {
    if (context.problem.isLinear()) throw;
    return Attempt(leftDomain(error.what()));
  }

  /// Least squares can spread the misfit of a missing layer or spike over the whole mesh, where it shows
  /// nothing of its place. Up to index 1, plain collocation is sound and cannot.
  Attempt collocated() const {
    Options square = options_;
    square.degree = square.collocationPoints = degree_;
    return rough(context_.with(square), {mesh_, degree_},
                 context_.problem.isLinear() ? options_.mostIntervals : squarePatience);
  }

  Attempt homotopy() const {
    Attempt easy;
    for (const double stretch : firstStretches) {
      easy = stretched(stretch, {mesh_, degree_});
      if (easy.x) return follow(std::move(easy), stretch).value_or(Attempt());
    }
    return {};
  }

  /// A singular step can leap to where the residual is lost in the rounding of the unknowns.
  bool hasOutrunGuess(const Piecewise& x) const {
    const std::vector<double> first = floorsAlong(context_, coarseGuess(context_), Aim::Search);
    return context_.team.max(relativeSize(x, x.zeroOn(x.range()), first)) > runawayGrowth;
  }

  /// Evidence that x is isolated, and that the iteration contracts there.
  bool comesBackTo(const Piecewise& x) const {
    if (context_.problem.isLinear()) return true;
    const std::vector<double> floors = floorsAlong(context_, x, Aim::Search);
    Discretisation discretisation(context_.withFloors(floors), std::make_shared<Mesh>(x.mesh()),
                                  x.space().degree());
    Corrector corrector(discretisation);
    std::array ends{x, x};
    displace(ends[1], floors, displacement);
    for (Piecewise& end : ends) {
      if (corrector
              .correct(end, Arithmetic(), Efforts::homotopy, returnedFraction * displacement / returnMargin)
              .failure)
        return false;
    }
    ends[1].add(ends[0], -1);
    return context_.team.max(relativeSize(ends[1], ends[0], floors)) < returnedFraction * displacement;
  }

  Attempt stretched(double stretch, FirstMesh outset) const {
    ProblemData problem = context_.problem;
    problem.model = stretchedModel(problem.model, problem.size(), stretch);
    outset.effort = Efforts::homotopy;
    outset.mostFailures = 0;
    return rough(context_.with(problem), std::move(outset));
  }

  std::optional<Attempt> follow(Attempt last, double stretch) const {
    double stride = firstStride;
    for (int count = 0; count < mostStrides && stride >= leastStride; ++count) {
      const double next = std::max(1.0, stretch * std::exp(-stride));
      Attempt attempt = stretched(next, {last.x->mesh(), degree_, &*last.x});
      if (attempt.verdict.status != Status::Solved) {
        stride = std::log(stretch / next) / strideCut;
        continue;
      }
      if (next == 1) return attempt;
      last = std::move(attempt);
      stretch = next;
      stride *= strideGrowth;
    }
    return std::nullopt;
  }

  Options options_;
  Context context_;
  int index_;
  int degree_;
  Mesh mesh_;
};

}  // namespace

Attempt solveWhole(const Context& given, int index, const Piecewise* start) {
  Options options = given.options;
  options.gradedWeights = index > 1 && !options.isSparse();
  const Context context = given.with(options);
  const int degree = context.degreeFor(index);
  if (start != nullptr) return adapt(context, index, {start->mesh(), degree, start});
  const std::optional<Mesh> earlier = guessMesh(context.problem);
  const bool linear = context.problem.isLinear();
  const bool plain = context.problem.looksLinear &&
                     std::all_of(context.problem.conditions.begin(), context.problem.conditions.end(),
                                 [](const Condition& c) { return c.linear; });
  if (plain || context.problem.large || earlier) {
    FirstMesh outset{earlier ? *earlier : firstMesh(context, index, degree), degree};
    if (!plain || (index <= 1 && !context.problem.large)) outset.patience = directPatience;
    Attempt direct = adapt(context, index, std::move(outset));
    if (direct.x || (linear && !direct.stalled)) return direct;
  }
  Attempt rough = Search(context, index).run();
  if (!rough.x) return rough;
  FirstMesh outset{rough.x->mesh(), degree, &*rough.x};
  if (!linear) outset.patience = squarePatience;
  Attempt attempt = adapt(context, index, std::move(outset));
  attempt.loose = rough.loose;
  return attempt;
}

}  // namespace LSCM::Details
