#include <cmath>
#include <set>
#include <stdexcept>

#include "LSCM_Problem.hpp"
#include "base/Access.hpp"
#include "base/Text.hpp"
#include "solve/api/Reporting.hpp"
#include "solve/api/SolutionData.hpp"

namespace LSCM {

using namespace Details;

const Piecewise& SolutionData::existing() const {
  if (!function)
    throw std::logic_error(concat("There is no solution (", report.status, "): ", report.message));
  return *function;
}

Solution Details::makeSolution(const Context& context, Attempt attempt) {
  Work work = context.meter.work;
  work.reached.reset();
  Report report = makeReport(context.problem, context.options, attempt, work);
  return Access::make<Solution>(std::make_shared<const SolutionData>(
      SolutionData{{context.problem.names, context.team, std::move(attempt.x)},
                   std::move(report),
                   context.problem.application,
                   context.options}));
}

Problem& Problem::guess(const Solution& solution) {
  const std::shared_ptr<const SolutionData>& earlier = Access::data(solution);
  earlier->existing();
  bool found = false;
  const std::set<std::string> known(earlier->names.begin(), earlier->names.end());
  for (int unknown = 0; unknown < data_->size(); ++unknown) {
    if (known.count(names()[unknown]) == 0) continue;
    edit().guesses[unknown] = {nullptr, earlier, std::nullopt, true};
    found = true;
  }
  if (!found)
    throw std::invalid_argument(concat("The solution has none of the unknowns ", join(names()), "."));
  return *this;
}

namespace {

int intervalAt(const Mesh& mesh, double t) {
  if (!(t >= mesh.begin() && t <= mesh.end())) {
    throw std::out_of_range(concat("The time ", t, " is outside [", mesh.begin(), ", ", mesh.end(),
                                   "], where the solution exists."));
  }
  return mesh.find(t);
}

Range shareOf(const SolutionData& data) {
  return Details::shareOf(data.existing().mesh().intervals(), data.team.rank(), data.team.size());
}

}  // namespace

const Report& Solution::report() const { return data_->report; }

const std::vector<std::string>& Solution::names() const { return data_->names; }

const std::vector<double>& Solution::mesh() const { return data_->existing().mesh().points; }

bool Solution::isLocal(double t) const {
  const Piecewise& function = data_->existing();
  return function.range().holds(intervalAt(function.mesh(), t));
}

State Solution::at(double t) const {
  if (!isLocal(t)) {
    throw std::out_of_range(concat("The time ", t, " is not on rank ", data_->team.rank(),
                                   ". Call Solution::sample on every rank instead."));
  }
  const Piecewise& function = *data_->function;
  const int interval = function.mesh().find(t);
  State state{t, std::vector<double>(names().size()), std::vector<double>(names().size())};
  function.evaluate(interval, static_cast<double>(function.mesh().place(interval, t)), state.x.data(),
                    state.dx.data());
  return state;
}

double Solution::operator()(const std::string& name, double t) const {
  return at(t).x[findUnknown(names(), name)];
}

std::vector<State> Solution::sample(const std::vector<double>& times) const {
  const Mesh& mesh = data_->existing().mesh();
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
  const Piecewise& function = data_->existing();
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
