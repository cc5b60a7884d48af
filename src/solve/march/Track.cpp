#include "solve/march/Track.hpp"

#include <cmath>
#include <utility>

#include "base/Failure.hpp"
#include "linear/block/MarchQr.hpp"
#include "polynomial/Legendre.hpp"
#include "solve/MeshSolve.hpp"

namespace LSCM::Details {
namespace {

/// A large model has no room for the triangle, and restarts from the end values with this weight. It is weak,
/// so that the constraints prevail over those values' errors.
constexpr double restartWeight = 0.03;

/// Per unknown, how many terms of a step to use up to the place `reach`. Beyond the interval the terms first
/// fall and then grow, as the errors of the last coefficients are amplified; the sum stops where they are
/// least.
std::vector<int> usefulTerms(const Space& space, const double* c, double reach) {
  std::vector<int> counts(space.unknowns(), space.degree());
  if (reach <= 1 + 1e-9) return counts;
  std::vector<double> growth(space.degree() + 1);
  legendreValues(reach, space.degree(), growth.data());
  for (int j = 0; j < space.unknowns(); ++j) {
    const auto term = [&](int l) { return space.term(c, j, l) * growth[l + space.lowest(j)]; };
    double least = infinity;
    // The last two coefficients can vanish by the index alone, and single ones by symmetry.
    for (int l = 1; l + 1 < std::max(3, space.degree() - 1) && l + 1 < space.degree(); ++l) {
      const double size = term(l) + term(l + 1);
      if (size >= least) continue;
      least = size;
      counts[j] = l + 1;
    }
  }
  return counts;
}

}  // namespace

Track::Track(const Context& context, int degree)
    : context_(context),
      mesh_(std::make_shared<Mesh>(Mesh{{context.problem.begin, context.problem.end}})),
      discretisation_(context, mesh_, degree, Discretisation::Kind::Marching),
      iteration_(discretisation_),
      projector_(degree),
      x_(discretisation_.collocation().zero()),
      prior_{{}, {}, std::vector<Extended>(space()->ends())} {
  const int k = space()->ends();
  if (context.problem.large) {
    prior_.diagonal.resize(k);
  } else {
    prior_.rows = Matrix(2 * k, k);
  }
}

void Track::place(double begin, double end, const std::function<void(double, double*)>& guess) {
  mesh_->points = {begin, end};
  projector_.fit(guess, x_);
}

void Track::place(double begin, double end, const Step& source) {
  const Space& s = *space();
  const double* const c = source.coefficients.data();
  const double width = source.end - source.begin;
  const std::vector<int> counts = usefulTerms(s, c, (end - source.begin) / width);
  std::vector<double> p(s.degree() + 1);
  std::vector<double> integrals(s.degree());
  place(begin, end, [&](double t, double* out) {
    const double tau = (t - source.begin) / width;
    legendreValues(tau, s.degree(), p.data());
    for (int l = 1; l < s.degree(); ++l) integrals[l] = legendreIntegral(p.data(), l);
    for (int j = 0; j < s.unknowns(); ++j) {
      const bool differentiated = s.isDifferentiated(j);
      const double* const shapes = differentiated ? integrals.data() : p.data();
      double sum = differentiated ? (1 - tau) * c[s.left(j)] + tau * c[s.right(j)] : 0;
      for (int l = s.lowest(j); l < counts[j]; ++l) sum += c[s.column(j, l)] * shapes[l];
      out[j] = sum;
    }
  });
}

void Track::place(const Track& other) {
  mesh_->points = other.mesh_->points;
  changeDegree(other.x_, x_);
}

Outcome Track::solve(Precision precision, double goal, int patience) {
  if (!context_.problem.isLinear() && (patience <= 12 || discretisation_.collocation().prior() != nullptr))
    return iteration_.run(x_, {precision, goal, 1e-3, patience, patience <= 12 ? 0.1 : 1e-3});
  const Refinement refinement =
      precision == Precision::Extended ? Refinement::Extended : context_.options.refinement;
  try {
    return {true, solveOnMesh(discretisation_, x_, {refinement, goal, patience}), ""};
  } catch (const Failure& failure) {
    return {false, 0, failure.message, failure.status == Status::Singular};
  }
}

double Track::leftMove() const {
  const Space& s = x_.space();
  const std::vector<double>& floors = discretisation_.collocation().weighting().floors;
  double move = 0;
  for (int i = 0; pending_ && i < s.ends(); ++i) {
    const int j = s.differentiated()[i];
    const auto gap = static_cast<double>(x_.coefficient<Extended>(0, s.left(j)) - prior_.values[i]);
    move = worst(move, std::abs(gap) / (s.magnitude(pending_->coefficients.data(), j) + floors[j]));
  }
  return move;
}

void Track::anchor(double weight) {
  const Space& s = x_.space();
  const std::vector<double>& floors = discretisation_.collocation().weighting().floors;
  for (int i = 0; pending_ && i < s.ends(); ++i) {
    const int j = s.differentiated()[i];
    const double size = s.magnitude(pending_->coefficients.data(), j) + floors[j];
    if (context_.problem.large) {
      prior_.diagonal[i] = (restartWeight + weight) / size;
    } else {
      prior_.rows(s.ends() + i, i) = weight / size;
    }
  }
}

std::optional<Step> Track::takePending() {
  std::optional<Step> step = std::exchange(pending_, std::nullopt);
  if (!step) return step;
  // Its left end has moved a little since the step before became final. Sharing the value keeps the whole
  // continuous.
  const auto left = step->coefficients.begin() + space()->interior();
  std::copy(joint_.begin(), joint_.end(), left);
  joint_.assign(left + space()->ends(), step->coefficients.end());
  return step;
}

std::optional<Step> Track::accept() {
  const Space& s = *space();
  const int k = s.ends();
  auto* const qr = context_.problem.large ? nullptr : static_cast<MarchQr*>(&discretisation_.solver());
  if (pending_ && qr != nullptr) {
    std::vector<double> move(k);
    for (int i = 0; i < k; ++i)
      move[i] = static_cast<double>(x_.coefficient<Extended>(0, s.interior() + i) - prior_.values[i]);
    const double* const change = qr->follow(move.data());
    for (int column = 0; column < s.columns(); ++column) pending_->coefficients[column] += change[column];
  }
  std::optional<Step> final = takePending();
  pending_ = current();

  for (int i = 0; i < k; ++i) prior_.values[i] = x_.coefficient<Extended>(0, s.interior() + k + i);
  discretisation_.collocation().setPrior(&prior_);
  if (qr == nullptr) return final;
  qr->carry(prior_.rows);
  for (int i = 0; i < k; ++i) prior_.rows(k + i, i) = 0;
  return final;
}

}  // namespace LSCM::Details
