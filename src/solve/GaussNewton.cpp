#include "solve/GaussNewton.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Failure.hpp"
#include "base/Text.hpp"

namespace LSCM::Details {

GaussNewton::GaussNewton(Discretisation& discretisation)
    : discretisation_(discretisation), step_(discretisation.step()), trial_(step_) {}

void GaussNewton::refresh(const Piecewise& x, const Stopping& stopping) {
  discretisation_.factor(x);
  if (stopping.precision == Precision::Extended) discretisation_.evaluate(x, Precision::Extended);
  norm_ = discretisation_.residualNorm();
  terms_ = discretisation_.collocation().termNorm();
  sizes_ = discretisation_.solve(x);
  std::swap(step_, discretisation_.step());
  if (!std::isfinite(sizes_.relative)) throw Failure{Status::Singular, "The linearised problem is singular."};
}

bool GaussNewton::tryStep(const Piecewise& x, double length, Precision precision, Sizes& next) {
  trial_ = x;
  trial_.add(step_, length);
  next = {infinity, infinity};
  try {
    discretisation_.evaluate(trial_, precision);
  } catch (const std::domain_error& error) {
    fault_ = error.what();
    return false;
  }
  const double norm = discretisation_.residualNorm();
  next = discretisation_.solve(trial_);
  if (!std::isfinite(next.relative)) return false;
  // Either the part of the residual that a step can remove falls, or, near x, the step itself does. The first
  // test always passes for a short step. The second lets a full step cross a narrow curved valley.
  const bool descends = next.fitted <= (1 - length / 4) * sizes_.fitted && norm <= 1.1 * norm_;
  const bool contracts = length * sizes_.relative <= 1 && next.relative <= (1 - length / 2) * sizes_.relative;
  return descends || contracts;
}

Outcome GaussNewton::iterate(Piecewise& x, const Stopping& stopping) {
  constexpr double reusableRate = 0.1;
  constexpr int mostSteps = 1000;
  Collocation& collocation = discretisation_.collocation();
  const double unit = stopping.precision == Precision::Extended ? extendedEpsilon : epsilon;
  const double goal = std::max(stopping.goal, unit);
  double length = 1;
  double rate = 1;
  bool fresh = true;
  int factorisations = 1;
  refresh(x, stopping);
  for (int count = 0; count < mostSteps; ++count) {
    const double remaining = rate < 0.5 ? 2 * rate * sizes_.relative : sizes_.relative;
    const bool atFloor = sizes_.fitted <= 2 * unit * terms_ && (rate < 1e-3 || rate > 0.25) && count > 0;
    bool done = remaining <= goal || atFloor || sizes_.fitted <= stopping.negligible * norm_;
    bool refactor = true;
    if (done) {
      if (sizes_.relative < 1) x.add(step_);
    } else if (Sizes next{}; tryStep(x, length, stopping.precision, next)) {
      rate = length < 1
                 ? 1
                 : std::max(next.fitted / sizes_.fitted, std::min(1.0, next.relative / sizes_.relative));
      // Near the floor a slow rate is noise, which new factors would not change.
      refactor =
          length < 1 || (next.fitted > reusableRate * sizes_.fitted && next.fitted > 100 * epsilon * terms_);
      collocation.weighting().frozen = length == 1 && sizes_.relative < 1e-2;
      length = std::min(1.0, 4 * length);
      std::swap(x, trial_);
      std::swap(step_, discretisation_.step());
      sizes_ = next;
      norm_ = discretisation_.residualNorm();
      fresh = false;
    } else if (sizes_.fitted <= (fresh ? 1e-10 : 100 * epsilon) * terms_) {
      // So small a step fails only because the model's own rounding errors are larger than its terms suggest.
      done = true;
    } else if (fresh) {
      length = std::min(length / 2, std::max(length / 10, 1 / sizes_.relative));
      if (length * std::max(1.0, sizes_.relative) < stopping.shortest)
        return {false, 0, concat("No step reduces the residual.", fault_.empty() ? "" : " ", fault_)};
      continue;
    }
    if (done) {
      if (collocation.misjudgement(x) < toleratedMisjudgement) return {true, remaining, ""};
      collocation.weighting().frozen = false;
      rate = 1;
    }
    if (!refactor) continue;
    if (++factorisations > stopping.mostFactorisations) break;
    refresh(x, stopping);
    fresh = true;
  }
  return {false, 0,
          concat("The step is still ", rounded(sizes_.relative), " of the solution after ",
                 counted(factorisations - 1, "factorisation"), ".")};
}

Outcome GaussNewton::run(Piecewise& x, const Stopping& stopping) {
  if (stopping.precision == Precision::Extended) x.extend();
  fault_.clear();
  discretisation_.collocation().weighting().frozen = false;
  try {
    return iterate(x, stopping);
  } catch (const std::domain_error& error) {
    return {false, 0, error.what()};
  } catch (const Failure& failure) {
    if (failure.status != Status::Singular) throw;
    return {false, 0, "The linearised problem is singular.", true};
  }
}

double descend(Discretisation& damped, Piecewise& x, int mostFactorisations) {
  constexpr double least = 1e-13;
  double& damping = damped.collocation().weighting().damping;
  damping = 1e-2;
  double norm = infinity;
  Piecewise accepted = x;
  for (int count = 0; count < mostFactorisations && damping < 1e3; ++count) {
    try {
      damped.factor(x);
      norm = damped.residualNorm();
      accepted = x;
      const Discretisation::Sizes sizes = damped.solve(x);
      const bool settled = norm <= 16 * epsilon * damped.collocation().termNorm() ||
                           (damping < 1e-6 && sizes.fitted <= 1e-3 * norm);
      if (settled || !std::isfinite(sizes.relative)) break;
      x.add(damped.step());
      damped.evaluate(x, Precision::Working);
      const double gain = (norm * norm - std::pow(damped.residualNorm(), 2)) / (sizes.fitted * sizes.fitted);
      if (gain > 0.01 || sizes.fitted <= 1e-3 * norm) {
        damping = std::max(least, damping / (gain > 0.7 || sizes.fitted <= 1e-3 * norm ? 8
                                             : gain > 0.25                             ? 2
                                                                                       : 1));
        continue;
      }
    } catch (const std::domain_error&) {
      if (count == 0 && norm == infinity) break;
    } catch (const Failure& failure) {
      if (failure.status != Status::Singular) throw;
    }
    x = accepted;
    damping *= 5;
  }
  x = accepted;
  return norm;
}

}  // namespace LSCM::Details
