#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>

#include "LSCM_Problem.hpp"
#include "base/Access.hpp"
#include "base/Text.hpp"
#include "problem/HostSystem.hpp"
#include "problem/Parametric.hpp"
#include "problem/Switching.hpp"
#include "solve/api/Provenance.hpp"
#include "solve/api/Reporting.hpp"
#include "solve/api/SolutionData.hpp"
#include "solve/setup/Mirror.hpp"
#include "solve/shifted/History.hpp"

namespace LSCM {

using namespace Details;

namespace {

/// A call that gathers gives up if the other ranks have not joined it within this time.
constexpr double secondsToJoin = 60;

void awaitOthers(const History& history) {
  if (history.share().team().meet(secondsToJoin)) return;
  throw std::logic_error(
      "This solution is too large to be copied to every rank, so a call that reads all its unknowns has to "
      "be made on all ranks. Solution::vector reads a rank's own.");
}

}  // namespace

const std::vector<std::string>& SolutionData::names() const { return host ? host->names() : ownNames; }

const Mesh& SolutionData::mesh() const {
  if (!function && !history)
    throw std::logic_error(concat("There is no solution (", report.status, "): ", report.message));
  return function ? function->mesh() : history->mesh();
}

std::shared_ptr<const Piecewise> SolutionData::piecewise() const {
  mesh();
  if (function) return function;
  awaitOthers(*history);
  return std::make_shared<Piecewise>(history->asPiecewise());
}

const HostSystem& Details::hostOf(const std::shared_ptr<const HostSystem>& host) {
  if (!host) throw std::logic_error("Only an application's model has a map. Read the unknowns as a State.");
  return *host;
}

Solution Details::makeSolution(const Context& context, Attempt attempt) {
  Work work = context.meter.work;
  work.reached.reset();
  Report report = makeReport(context.problem, context.options, attempt, work);
  const ProblemData& problem = context.problem;
  if (problem.mirrored && attempt.history) attempt.x = std::exchange(attempt.history, nullptr)->asPiecewise();
  if (problem.mirrored && attempt.x) attempt.x = mirrored(*attempt.x);
  SolutionData data{problem.host ? std::vector<std::string>() : problem.names,
                    problem.host,
                    context.team,
                    attempt.x ? std::make_shared<Piecewise>(std::move(*attempt.x)) : nullptr,
                    attempt.history,
                    std::move(report),
                    context.options,
                    problem.bounds};
  data.turns = std::move(attempt.turns);
  for (Turn& turn : data.turns) turn.t = problem.shown(turn.t);
  if (problem.switching) {
    data.discreteNames = problem.switching->names;
    data.discrete.rows = {problem.switching->startValues()};
    if (!attempt.discrete.rows.empty()) data.discrete = inUsersTime(problem, std::move(attempt.discrete));
  }
  return Access::make<Solution>(std::make_shared<const SolutionData>(std::move(data)));
}

Problem& Problem::guess(const Solution& solution) {
  const SolutionData& data = *Access::data(solution);
  const auto earlier =
      std::make_shared<const Trajectory>(Trajectory{data.names(), data.team, data.piecewise()});
  if (data_->parametric && data.origin) {
    for (const int k : std::vector(data_->parametric->free)) {
      const std::string name = parameters()[k].name;
      if (data.origin->stated.parametric->find(name)) set(name, solution.parameter(name));
    }
  }
  bool found = false;
  const std::set<std::string> known(earlier->names.begin(), earlier->names.end());
  for (int unknown = 0; unknown < data_->size(); ++unknown) {
    if (known.count(names()[unknown]) == 0) continue;
    named().guesses[unknown] = {nullptr, earlier, std::nullopt, true};
    found = true;
  }
  if (!found)
    throw std::invalid_argument(concat("The solution has none of the unknowns ", join(names()), "."));
  return *this;
}

namespace {

int intervalAt(const Mesh& mesh, double t) {
  if (!(t >= mesh.begin() && t <= mesh.end())) {
    const double end = t < mesh.begin() ? mesh.begin() : mesh.end();
    throw std::out_of_range(concat(
        "The time ", t, " is outside [", mesh.begin(), ", ", mesh.end(), "], where the solution exists.",
        concat(t) == concat(end) ? " It is off by " + rounded(t - end) + '.' : ""));
  }
  return mesh.find(t);
}

Range shareOf(const SolutionData& data) {
  return Details::shareOf(data.mesh().intervals(), data.team.rank(), data.team.size());
}

Teuchos::RCP<Vector> vectorAt(const Solution& solution, double t, bool derivative) {
  const SolutionData& data = *Access::data(solution);
  const bool whole = solution.isLocal(t);
  const Layout& layout = hostOf(data.host).layout();
  if (!whole) return layout.vectorOf(data.history->at(t, derivative).data());
  if (data.history) return layout.vectorOfAll(data.history->allAt(t, derivative).data());
  return layout.vectorOfAll((derivative ? solution.at(t).dx : solution.at(t).x).data());
}

}  // namespace

Teuchos::RCP<Vector> Solution::vector(double t) const { return vectorAt(*this, t, false); }

Teuchos::RCP<Vector> Solution::derivativeVector(double t) const { return vectorAt(*this, t, true); }

const Report& Solution::report() const { return data_->report; }

const std::vector<std::string>& Solution::names() const { return data_->names(); }

const std::vector<double>& Solution::mesh() const {
  const MeshPoints& points = data_->mesh().points;
  SolutionData::List& list = *data_->meshList;
  std::call_once(list.made, [&] { list.points = points.all(); });
  return list.points;
}

bool Solution::isLocal(double t) const {
  const int interval = intervalAt(data_->mesh(), t);
  return data_->history ? data_->history->isWhole() : data_->function->range().holds(interval);
}

State Solution::at(double t) const {
  if (const std::shared_ptr<const History>& history = data_->history) {
    if (!isLocal(t)) awaitOthers(*history);
    State state{t, history->allAt(t, false), history->allAt(t, true)};
    clampTo(data_->bounds, state.x.data());
    return state;
  }
  if (!isLocal(t)) {
    throw std::out_of_range(concat("The time ", t, " is not on rank ", data_->team.rank(),
                                   ". Call Solution::sample on every rank instead."));
  }
  const Piecewise& function = *data_->function;
  const int interval = function.mesh().find(t);
  State state{t, std::vector<double>(names().size()), std::vector<double>(names().size())};
  function.evaluate(interval, static_cast<double>(function.mesh().place(interval, t)), state.x.data(),
                    state.dx.data());
  clampTo(data_->bounds, state.x.data());
  return state;
}

double Solution::operator()(const std::string& name, double t) const {
  const std::vector<std::string>& others = data_->discreteNames;
  const auto found = std::find(others.begin(), others.end(), name);
  return found != others.end() ? discrete(t)[found - others.begin()] : at(t).x[findUnknown(names(), name)];
}

std::vector<double> Solution::discrete(double t) const {
  intervalAt(data_->mesh(), t);
  const auto& [times, rows] = data_->discrete;
  return rows[std::upper_bound(times.begin() + 1, times.end(), t) - times.begin() - 1];
}

std::vector<State> Solution::sample(const std::vector<double>& times) const {
  const Mesh& mesh = data_->mesh();
  const Team& team = data_->team;
  std::vector<double> first = times;
  team.broadcast(first, 0);
  const std::size_t m = names().size();
  std::vector<double> values;
  team.together([&] {
    values.resize(2 * m * times.size());
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (!shareOf(*data_).holds(intervalAt(mesh, times[i]))) continue;
      const State state = at(times[i]);
      std::copy(state.x.begin(), state.x.end(), &values[2 * m * i]);
      std::copy(state.dx.begin(), state.dx.end(), &values[2 * m * i + m]);
    }
    if (first != times) throw std::invalid_argument("Solution::sample needs the same times on every rank.");
  });
  team.sum(values);
  std::vector<State> states;
  const double* next = values.data();
  for (const double t : times) {
    states.push_back({t, {next, next + m}, {next + m, next + 2 * m}});
    next += 2 * m;
  }
  return states;
}

Errors Solution::errors(const Exact& exact) const {
  const std::shared_ptr<const Piecewise> held = data_->piecewise();
  const Piecewise& function = *held;
  const Space& space = function.space();
  const int m = space.unknowns();
  Rule rule = makeRule(NodeFamily::Gauss, space.degree() + 2);
  rule.nodes.insert(rule.nodes.end(), {0, 1});
  rule.weights.insert(rule.weights.end(), {0, 0});

  std::vector<Extended> squares(2);
  Extended largest = 0;
  data_->team.together([&] {
    std::vector<Extended> ours(2 * names().size());
    std::vector<Extended> theirs(ours.size());
    const Range range = shareOf(*data_);
    for (int i = range.first; i < range.end(); ++i) {
      const auto width = function.mesh().width<Extended>(i);
      for (int node = 0; node < length(rule.nodes); ++node) {
        // The ends are approached from inside, since the function may jump at a mesh point.
        const Extended t = function.mesh().points[i] + rule.nodes[node] * width;
        const Extended inside = std::nextafter(t, function.mesh().points[i] + width / 2);
        function.evaluate(i, rule.nodes[node], ours.data(), ours.data() + m);
        std::fill(theirs.begin(), theirs.end(), 0);
        exact(rule.weights[node] == 0 ? inside : t, {theirs.data(), m, "x"}, {theirs.data() + m, m, "dx"});
        for (int j = 0; j < m; ++j) {
          const Extended error = ours[j] - theirs[j];
          largest = worst(largest, std::abs(error));
          if (rule.weights[node] == 0) continue;
          const Extended slopeError = space.isDifferentiated(j) ? ours[m + j] - theirs[m + j] : 0;
          squares[0] += width * rule.weights[node] * error * error;
          squares[1] += width * rule.weights[node] * slopeError * slopeError;
        }
      }
    }
  });
  data_->team.sum(squares);
  return {data_->team.max(static_cast<double>(largest)), static_cast<double>(std::sqrt(squares[0])),
          static_cast<double>(std::sqrt(squares[0] + squares[1]))};
}

}  // namespace LSCM
