#include "solve/api/HandJacobians.hpp"

#include <array>
#include <stdexcept>

#include "base/Access.hpp"
#include "base/Text.hpp"
#include "problem/DerivativeCheck.hpp"
#include "problem/DifferencedModel.hpp"
#include "problem/Parametric.hpp"
#include "problem/TrialPoint.hpp"
#include "problem/WideModel.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {
namespace {

/// The check takes 16 residuals per unknown, which beyond this size can be more than the solve.
constexpr int mostCheckedUnknowns = 500;
/// A smaller relative error of an entry costs an iteration at most.
constexpr double harmlessJacobianError = 1e-3;
/// Fractions of the interval, which are not round, and how far the trials lie from the guess.
constexpr std::array checkedPlaces{0.382, 0.854};
constexpr double checkedReach = 1e-2;

/// The first that the trials show, or nothing.
std::string faultOf(const ProblemData& problem, const TimeFunction& guess, bool atStart) {
  const int m = problem.size();
  const std::shared_ptr<const Model> model = boundedModel(problem.model, m, problem.bounds);
  const Interval interval = statedInterval(problem);
  std::vector<double> x(m);
  std::vector<double> dx(m);
  long long draws = 0;
  for (const double place : checkedPlaces) {
    const double t =
        interval.begin + (atStart || !interval.hasEnd() ? 0 : place * (interval.end - interval.begin));
    guess(t, x.data());
    moveToTrialPoint(checkedReach, m, x.data(), dx.data(), draws);
    clampTo(problem.bounds, x.data());
    try {
      const std::vector<std::string> faults =
          wrongDerivatives(*model, problem.names, t, x, dx, harmlessJacobianError);
      if (!faults.empty()) return faults[0];
    } catch (const std::domain_error&) {
      // A point outside the domain shows nothing.
    }
  }
  return "";
}

}  // namespace

Problem withSoundJacobians(Problem problem, const Options& options, const Team& team, bool atStart) {
  const ProblemData& stated = *Access::data(problem);
  const int m = stated.size();
  if (!stated.hasHandJacobians || !options.checks || m > mostCheckedUnknowns) return problem;
  const double start = statedInterval(stated).begin;
  const TimeFunction guess = guessBetween(stated, team, start, start);
  std::string fault;
  team.together([&] { fault = faultOf(stated, guess, atStart); });
  fault = team.firstText(fault);
  if (fault.empty()) return problem;
  ProblemData& mended = Access::edit(problem);
  mended.model = differencedModel(mended.model, m);
  if (mended.parametric) parametricOf(mended).equations = wideFunction(mended.model, m, 0, m);
  mended.warnings.push_back(
      "The Jacobians do not match the residual, so differences have taken their place. At a point near the "
      "guess, " +
      fault);
  return problem;
}

}  // namespace LSCM::Details
