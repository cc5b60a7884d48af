#include "command/run/Sampling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace LSCM::Command {

Sampled solveAndSample(const Solver& solver, const Job& job, std::vector<double> times, bool keepsAll,
                       Monitor monitor) {
  Table table(job.variables, std::move(times));
  std::vector<std::size_t> order(table.times.size());
  std::iota(order.begin(), order.end(), 0);
  const bool backward = job.problem.interval().end < job.problem.interval().begin;
  const auto isBefore = [backward](double a, double b) { return backward ? b < a : a < b; };
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return isBefore(table.times[a], table.times[b]); });
  auto next = order.begin();
  std::optional<Errors> streamed;
  if (!keepsAll) {
    monitor.restart = [&] {
      next = order.begin();
      streamed.reset();
    };
    monitor.step = [&](const Solution& step) {
      // A mesh point belongs to the step that lies later in time.
      const double end = backward ? step.mesh().front() : step.mesh().back();
      for (; next != order.end() && (backward ? table.times[*next] >= end : table.times[*next] < end);
           ++next) {
        table.rows[*next] = step.at(table.times[*next]).x;
        table.rows[*next].resize(table.names.size());
      }
      const Errors own = job.exact ? step.errors(job.exact) : Errors();
      const Errors sum = streamed.value_or(Errors());
      streamed = {std::max(sum.max, own.max), std::hypot(sum.l2, own.l2), std::hypot(sum.h1, own.h1)};
      return true;
    };
  }
  const Solution solution = solver.solve(job.problem, monitor);
  for (std::size_t i = 0; i < table.times.size(); ++i) {
    if (!solution.exists() || isBefore(*solution.report().reached, table.times[i])) table.rows[i].clear();
  }
  if (solution.exists()) tabulate(solution, table);
  std::optional<Errors> errors;
  if (job.exact)
    errors = !solution.exists() ? Errors{NAN, NAN, NAN} : streamed ? *streamed : solution.errors(job.exact);
  return {solution, std::move(table), errors};
}

}  // namespace LSCM::Command
