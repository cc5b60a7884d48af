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
#include "solve/api/SolutionData.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {
namespace {

/// The checks take some 200 residuals per unknown, which beyond this size can be more than the solve.
constexpr int mostCheckedUnknowns = 500;
/// A smaller relative error of an entry costs an iteration at most.
constexpr double harmlessJacobianError = 1e-3;
/// Fractions of the interval, which are not round, and how far the trials lie from the guess.
constexpr std::array checkedPlaces{0.382, 0.854};
constexpr double checkedReach = 1e-2;
/// A solution is tried at so many times. It may lie on a kink, where differences give the mean of both sides,
/// so only an entry that is off by this multiple of them counts. It takes far more to hide an error.
constexpr int checkedTimes = 16;
constexpr double grossJacobianError = 100;

bool isChecked(const ProblemData& problem, const Options& options) {
  return problem.hasHandJacobians && options.checks && problem.size() <= mostCheckedUnknowns;
}

std::string faultAt(const ProblemData& problem, const State& at, double fraction) try {
  const std::vector<std::string> faults =
      wrongDerivatives(*boundedModel(problem.model, problem.size(), problem.bounds), problem.names, at.t,
                       at.x, at.dx, fraction);
  return faults.empty() ? "" : faults[0];
} catch (const std::domain_error&) {
  return "";
}

Problem withDifferences(Problem problem, const std::string& fault) {
  ProblemData& data = Access::edit(problem);
  data.hasHandJacobians = false;
  data.model = differencedModel(data.model, data.size());
  if (data.parametric) parametricOf(data).equations = wideFunction(data.model, data.size(), 0, data.size());
  data.warnings.push_back("The Jacobians do not match the residual, so differences have taken their place. " +
                          fault);
  return problem;
}

/// The first that the trials show, or nothing.
std::string faultOf(const ProblemData& problem, const TimeFunction& guess, bool atStart) {
  const int m = problem.size();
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
    if (std::string fault = faultAt(problem, {t, x, dx}, harmlessJacobianError); !fault.empty()) return fault;
  }
  return "";
}

}  // namespace

Problem withSoundJacobians(const Problem& problem, const Options& options, const Team& team, bool atStart) {
  const ProblemData& stated = *Access::data(problem);
  if (!isChecked(stated, options)) return problem;
  const double start = statedInterval(stated).begin;
  const TimeFunction guess = guessBetween(stated, team, start, start);
  std::string fault;
  team.together([&] { fault = faultOf(stated, guess, atStart); });
  fault = team.firstText(fault);
  return fault.empty() ? problem : withDifferences(problem, "At a point near the guess, " + fault);
}

std::optional<Problem> withJacobiansMended(const Problem& solved, const Solution& solution,
                                           const Options& options, const Team& team) {
  const ProblemData& problem = *Access::data(solved);
  // The model of a problem with switches or discrete values is right only while a run holds those.
  if (!isChecked(problem, options) || problem.switching || !solution.exists()) return std::nullopt;
  const Mesh& mesh = Access::data(solution)->mesh();
  std::vector<double> times(checkedTimes);
  for (int i = 0; i < checkedTimes; ++i)
    times[i] = mesh.begin() + (mesh.end() - mesh.begin()) * (i + checkedPlaces[1]) / checkedTimes;
  const std::vector<State> states = solution.sample(times);
  std::string fault;
  team.together([&] {
    for (int i = team.rank(); i < checkedTimes && fault.empty(); i += team.size()) {
      fault = faultAt(problem, states[i], grossJacobianError);
      if (!fault.empty()) fault = concat("At t = ", times[i], ", ", fault);
    }
  });
  fault = team.firstText(fault);
  return fault.empty() ? std::nullopt : std::optional(withDifferences(solved, fault));
}

}  // namespace LSCM::Details
