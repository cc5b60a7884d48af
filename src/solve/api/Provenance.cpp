#include "solve/api/Provenance.hpp"

#include <algorithm>

#include "base/Access.hpp"
#include "base/Difference.hpp"
#include "discrete/Transfer.hpp"
#include "problem/HostSystem.hpp"
#include "problem/Lifting.hpp"
#include "solve/derivative/Outputs.hpp"

namespace LSCM {

using namespace Details;

namespace {

/// The coefficients go by the place in an interval, so only the mesh changes.
void stretchMesh(SolutionData& data, Interval from, Interval to) {
  const std::shared_ptr<const Piecewise> x = data.piecewise();
  std::vector<double> points = x->mesh().points.all();
  for (double& t : points) t = movedTime(t, from, to);
  const auto moved =
      std::make_shared<Piecewise>(x->sharedSpace(), std::make_shared<Mesh>(Mesh{points}), x->range());
  changeDegree(*x, *moved);
  data.function = moved;
  data.history = nullptr;
  data.report.reached = movedTime(*data.report.reached, from, to);
  for (Turn& turn : data.turns) turn.t = movedTime(turn.t, from, to);
}

Local localOf(const Solution& solution, const State& state) {
  Local local(0, 0);
  local.value = state.x;
  local.slope = state.dx;
  const SolutionData& data = *Access::data(solution);
  local.constants.assign(data.constants.begin(),
                         data.constants.begin() + data.origin->stated.parametric->count());
  for (const double value : solution.discrete(state.t)) local.constants.push_back(value);
  return local;
}

std::vector<double> valuesOfOutput(const Solution& solution, int which, const std::vector<double>& times) {
  const SolutionData& data = *Access::data(solution);
  const Output output(data.origin->stated, which);
  const Solution primal = data.primal ? Access::make<Solution>(data.primal) : solution;
  const std::vector<State> states = primal.sample(times);
  const std::vector<State> changes = data.primal ? solution.sample(times) : states;
  std::vector<double> values(times.size());
  data.team.together([&] {
    for (std::size_t i = 0; i < times.size(); ++i) {
      const Local state = localOf(primal, states[i]);
      values[i] = data.primal ? product(output.gradient(times[i], state, differenceStep),
                                        localOf(solution, changes[i]), Team())
                              : output.at(times[i], state);
    }
  });
  return values;
}

}  // namespace

void Details::keepUnknowns(SolutionData& data, int count) {
  if (length(data.names()) == count) return;
  const std::shared_ptr<const Piecewise> all = data.function || data.history ? data.piecewise() : nullptr;
  data.ownNames.resize(count);
  data.history = nullptr;
  if (!data.report.errorEstimates.empty()) data.report.errorEstimates.resize(count);
  data.bounds.erase(std::find_if(data.bounds.begin(), data.bounds.end(),
                                 [count](const Bound& bound) { return bound.unknown >= count; }),
                    data.bounds.end());
  if (!all) return;
  std::vector<int> differentiated = all->space().differentiated();
  differentiated.erase(
      std::remove_if(differentiated.begin(), differentiated.end(), [count](int j) { return j >= count; }),
      differentiated.end());
  const auto part = std::make_shared<Piecewise>(
      std::make_shared<Space>(count, differentiated, all->space().degree(), std::vector<int>()),
      std::make_shared<Mesh>(all->mesh()), all->range());
  changeDegree(*all, *part);
  data.function = part;
}

Solution Details::lowered(const Solution& lifted, const ProblemData& stated) {
  if (!stated.parametric) return lifted;
  const auto origin = std::make_shared<Provenance>(Provenance{stated, Access::data(lifted)});
  SolutionData data = *origin->lifted;
  data.meshList = std::make_shared<SolutionData::List>();
  data.constants = stated.parametric->values();
  const int m = stated.size();
  if (liftedSize(stated) > m && lifted.exists()) {
    const std::vector<double> last =
        lifted.sample({stated.backward ? data.mesh().begin() : data.mesh().end()})[0].x;
    Parametric& parametric = parametricOf(origin->stated);
    for (int k = 0; k < length(parametric.free); ++k)
      data.constants[parametric.free[k]] = parametric.parameters[parametric.free[k]].value = last[m + k];
    data.constants.insert(data.constants.end(), last.end() - length(parametric.integrals), last.end());
    if (hasFreeEnds(stated)) {
      moveEnds(origin->stated);
      stretchMesh(data, statedInterval(stated), statedInterval(origin->stated));
      origin->lifted = std::make_shared<SolutionData>(data);
    }
  }
  if (!stated.host) keepUnknowns(data, m);
  data.origin = origin;
  return Access::make<Solution>(std::make_shared<const SolutionData>(std::move(data)));
}

Options Details::optionsFor(const ProblemData& posed, int statedUnknowns, Options options) {
  std::vector<double>& tolerances = options.absoluteTolerances;
  if (tolerances.size() > 1 && length(tolerances) == statedUnknowns)
    tolerances.resize(posed.size(), double{*std::min_element(tolerances.begin(), tolerances.end())});
  options.resolveNames([&posed]() -> auto& { return posed.allNames(); });
  return options;
}

double Solution::parameter(const std::string& name) const {
  static const Parametric none({});
  const Parametric& parametric = data_->origin ? *data_->origin->stated.parametric : none;
  const std::optional<int> place = parametric.find(name);
  // What a solve finds needs a solution.
  if (place && (*place >= parametric.count() || parametric.isFree(*place))) data_->mesh();
  return data_->constants[place ? *place : parametric.placeOf(name)];
}

std::vector<double> Solution::values(const std::string& name, const std::vector<double>& times) const {
  if (const std::optional<int> output =
          data_->origin ? data_->origin->stated.parametric->findOutput(name) : std::nullopt)
    return valuesOfOutput(*this, *output, times);
  const std::vector<std::string>& others = data_->discreteNames;
  const auto found = std::find(others.begin(), others.end(), name);
  const int unknown = found == others.end() ? findUnknown(names(), name) : 0;
  std::vector<double> list;
  list.reserve(times.size());
  for (const State& state : sample(times))
    list.push_back(found == others.end() ? state.x[unknown] : discrete(state.t)[found - others.begin()]);
  return list;
}

}  // namespace LSCM
