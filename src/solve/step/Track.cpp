#include "solve/step/Track.hpp"

#include <cmath>
#include <utility>

#include "linear/block/MarchQr.hpp"
#include "polynomial/Legendre.hpp"

namespace LSCM::Details {
namespace {

/// A large model has no room for the triangle, and restarts from the end values with this weight. It is weak,
/// so that the constraints prevail over those values' errors.
constexpr double restartWeight = 0.03;

/// Per unknown, how many terms of a step to use up to the time `end`. Beyond the interval the terms first
/// fall and then grow, as the errors of the last coefficients are amplified; the sum stops where they are
/// least.
std::vector<int> usefulTerms(const Step& step, double end) {
  const Space& space = *step.space;
  std::vector<int> counts(space.unknowns(), space.degree());
  if (end <= step.end) return counts;
  std::vector<double> growth(space.degree() + 1);
  legendreValues((end - step.begin) / step.width(), space.degree(), growth.data());
  // The last two coefficients can vanish by the index alone, and single ones by symmetry.
  const int most = std::min(std::max(2, space.degree() - 2), space.degree() - 1);
  for (int j = 0; j < space.unknowns(); ++j) {
    const auto term = [&](int l) {
      return space.term(step.coefficients.data(), j, l) * growth[l + space.lowest(j)];
    };
    double least = infinity;
    for (int l = 1; l < most; ++l) {
      const double size = term(l) + term(l + 1);
      if (size >= least) continue;
      least = size;
      counts[j] = l + 1;
    }
  }
  return counts;
}

MarchQr& qrOf(Discretisation& discretisation) { return static_cast<MarchQr&>(discretisation.solver()); }

}  // namespace

Track::Stage::Stage(const Context& context, int degree)
    : mesh(std::make_shared<Mesh>(Mesh{{context.problem.begin, context.problem.end}})),
      discretisation(context, mesh, degree, Discretisation::Kind::Marching),
      corrector(discretisation),
      projector(degree),
      x(discretisation.collocation().zero()) {}

Track::Track(const Context& context, double floorFactor) : context_(context), floorFactor_(floorFactor) {
  const int k = length(context.problem.differentiated);
  carry_.values.resize(k);
  if (context.problem.large) {
    prior_.diagonal.resize(k);
  } else {
    carry_.triangle = Matrix(k, k);
    prior_.rows = Matrix(2 * k, k);
  }
}

void Track::setCarry(Carry carry) {
  Archive::expect(carry.values.size() == carry_.values.size());
  if (carry.last && !carry.last->space) restoreSpace(context_, *carry.last);
  carry_ = std::move(carry);
  lastStage_ = nullptr;
}

void Track::restart(std::optional<double> t, const std::vector<double>& change) {
  Step& last = *carry_.last;
  const Space& s = *last.space;
  std::vector<double> values(s.unknowns());
  if (t) last.evaluate(*t, values.data(), nullptr);
  for (int i = 0; i < s.ends(); ++i) {
    const int j = s.differentiated()[i];
    if (t) carry_.values[i] = values[j];
    if (change.empty()) continue;
    carry_.values[i] += change[j];
    last.coefficients[s.left(j)] += change[j];
    last.coefficients[s.right(j)] += change[j];
  }
  lastStage_ = nullptr;
}

void Track::takeFloors() {
  floors_ = context_.floors();
  for (double& floor : floors_) floor *= floorFactor_;
  stage_->discretisation.collocation().weighting().floors = floors_;
}

void Track::moveTo(double begin, double end, int degree) {
  // The factors of a large model are too large to keep for several degrees.
  if (context_.problem.large && stages_.count(degree) == 0) stages_.clear();
  std::unique_ptr<Stage>& stage = stages_[degree];
  if (!stage) stage = std::make_unique<Stage>(context_, degree);
  stage_ = stage.get();
  takeFloors();
  stage_->mesh->points = {begin, end};
  stage_->discretisation.collocation().setPrior(carry_.last ? &prior_ : nullptr);
  prior_.values = carry_.values;
}

void Track::place(double begin, double end, int degree, const TimeFunction& guess) {
  moveTo(begin, end, degree);
  stage_->projector.fit(guess, stage_->x);
}

void Track::place(double begin, double end, int degree, const Step& source) {
  const Space& s = *source.space;
  const double* const c = source.coefficients.data();
  const std::vector<int> counts = usefulTerms(source, end);
  std::vector<double> p(s.degree() + 1);
  std::vector<double> integrals(s.degree());
  const auto predictor = [&](double t, double* out) {
    const double tau = (t - source.begin) / source.width();
    legendreValues(tau, s.degree(), p.data());
    for (int l = 1; l < s.degree(); ++l) integrals[l] = legendreIntegral(p.data(), l);
    for (int j = 0; j < s.unknowns(); ++j) {
      const bool differentiated = s.isDifferentiated(j);
      const double* const shapes = differentiated ? integrals.data() : p.data();
      double sum = differentiated ? (1 - tau) * c[s.left(j)] + tau * c[s.right(j)] : 0;
      for (int l = s.lowest(j); l < counts[j]; ++l) sum += c[s.column(j, l)] * shapes[l];
      out[j] = sum;
    }
  };
  place(begin, end, degree, std::cref(predictor));
}

void Track::place(const Track& other, int degree) {
  moveTo(other.x().mesh().begin(), other.x().mesh().end(), degree);
  if (other.x().isExtended()) stage_->x.extend();
  changeDegree(other.x(), stage_->x);
}

void Track::setPrior(double factor, double anchor) {
  if (!carry_.last) return;
  const Space& s = *carry_.last->space;
  for (int i = 0; i < s.ends(); ++i) {
    const int j = s.differentiated()[i];
    const double size = s.magnitude(carry_.last->coefficients.data(), j) + floors_[j];
    if (context_.problem.large) {
      prior_.diagonal[i] = (factor * restartWeight + anchor) / size;
      continue;
    }
    for (int row = 0; row <= i; ++row) prior_.rows(row, i) = factor * carry_.triangle(row, i);
    prior_.rows(s.ends() + i, i) = anchor / size;
  }
}

Correction Track::solve(const Arithmetic& arithmetic, const Effort& effort, double goal, double anchor) {
  setPrior(1, anchor);
  return stage_->corrector.correct(stage_->x, arithmetic, effort, goal);
}

Correction Track::projectLeftEnd(const Arithmetic& arithmetic, const Effort& effort, double goal,
                                 double factor) {
  setPrior(factor, 0);
  Correction correction = stage_->corrector.correct(stage_->x, arithmetic, effort, goal);
  for (int i = 0; !correction.failure && i < x().space().ends(); ++i)
    prior_.values[i] = x().coefficient<Quadruple>(0, x().space().interior() + i);
  return correction;
}

double Track::leftMove() const {
  if (!carry_.last) return 0;
  const Space& s = *carry_.last->space;
  double move = 0;
  for (int i = 0; i < s.ends(); ++i) {
    const int j = s.differentiated()[i];
    const auto gap = to_double(x().coefficient<Quadruple>(0, x().space().left(j)) - carry_.values[i]);
    move = worst(move, std::abs(gap) / (s.magnitude(carry_.last->coefficients.data(), j) + floors_[j]));
  }
  return move;
}

/// A step's left end has moved a little since the step before became final. Sharing the value keeps the whole
/// continuous.
std::optional<Step> Track::withJoint(std::optional<Step> step) {
  if (!step) return step;
  const auto left = step->coefficients.begin() + step->space->interior();
  std::copy(joint_.begin(), joint_.end(), left);
  joint_.assign(left + step->space->ends(), step->coefficients.end());
  return step;
}

std::optional<Step> Track::followed() {
  std::optional<Step> step = carry_.last;
  // A negligible time may lie between the two.
  if (step) step->end = x().mesh().begin();
  if (lastStage_ != nullptr) {
    std::vector<double> move(carry_.values.size());
    for (int i = 0; i < length(move); ++i)
      move[i] = to_double(x().coefficient<Quadruple>(0, x().space().interior() + i) - carry_.values[i]);
    const double* const change = qrOf(lastStage_->discretisation).follow(move.data());
    for (int column = 0; column < length(step->coefficients); ++column)
      step->coefficients[column] += change[column];
  }
  return withJoint(std::move(step));
}

void Track::accept() {
  const Space& s = x().space();
  carry_.last = current();
  for (int i = 0; i < s.ends(); ++i)
    carry_.values[i] = x().coefficient<Quadruple>(0, s.interior() + s.ends() + i);
  if (context_.problem.large) return;
  qrOf(stage_->discretisation).carry(carry_.triangle);
  lastStage_ = stage_;
}

}  // namespace LSCM::Details
