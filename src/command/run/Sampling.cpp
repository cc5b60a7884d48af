#include "command/run/Sampling.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <numeric>

#include "base/Numbers.hpp"
#include "command/output/Plot.hpp"

namespace LSCM::Command {
namespace {

// The states of all unknowns that are sampled at once take 16 MiB.
constexpr std::size_t mostSampledValues = 1 << 20;

// An output may jump within an interval of the mesh. A plot halves a gap in which one changes by more than
// this fraction of its panel, which is a few pixels;
constexpr double visibleChange = 0.02;
// so often that the gap is far narrower than a pixel,
constexpr int mostHalvings = 12;
// unless that takes more times than this.
constexpr std::size_t mostPlotTimes = 100'000;

/// Collective: calls use(i, row) for each of the times, which the solution covers.
template <class Use>
void forEachRow(const Solution& solution, const Columns& columns, const std::vector<double>& times,
                const Use& use) {
  const std::size_t batch = std::max<std::size_t>(1, mostSampledValues / columns.variables());
  for (std::size_t i = 0; i < times.size();) {
    const std::size_t end = std::min(i + batch, times.size());
    for (const State& state : solution.sample({times.data() + i, times.data() + end}))
      use(i++, columns(solution, state));
  }
}

/// Collective: sets the rows of the times that the solution covers.
void tabulate(const Solution& solution, const Columns& columns, Table& table) {
  std::vector<double> covered;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < table.times.size(); ++i) {
    if (table.times[i] < solution.mesh().front() || table.times[i] > solution.mesh().back()) continue;
    covered.push_back(table.times[i]);
    places.push_back(i);
  }
  forEachRow(solution, columns, covered,
             [&](std::size_t i, std::vector<double> row) { table.rows[places[i]] = std::move(row); });
}

/// A single one is the end.
std::vector<double> evenTimes(Interval interval, int count) {
  std::vector<double> times(count, interval.end);
  for (int i = 0; i + 1 < count; ++i)
    times[i] = interval.begin + (interval.end - interval.begin) * i / (count - 1);
  return times;
}

Table emptyTable(const Job& job, const std::pair<Interval, std::vector<double>>& times, int samples) {
  Table table(job.columns->names(), times.second.empty() ? evenTimes(times.first, samples) : times.second);
  table.variables = job.columns->variables();
  return table;
}

/// Collective. `streamed` are those of a march that has kept only its last step.
std::optional<Errors> errorsOf(const Solution& solution, const Job& job,
                               const std::optional<Errors>& streamed) {
  if (!job.exact) return std::nullopt;
  if (!solution.exists()) return Errors{NAN, NAN, NAN};
  return streamed ? *streamed : solution.errors(job.exact);
}

/// The middle of each gap in which a column from `first` on changes visibly.
std::vector<double> steepGaps(const Table& table, std::size_t first) {
  std::vector<bool> steep(table.times.size());
  for (std::size_t j = first; j < table.names.size(); ++j) {
    const auto [low, high] = extentOf(table, j);
    for (std::size_t i = 1; i < steep.size(); ++i) {
      if (std::abs(table.rows[i][j] - table.rows[i - 1][j]) > visibleChange * (high - low)) steep[i] = true;
    }
  }
  std::vector<double> middles;
  for (std::size_t i = 1; i < steep.size(); ++i) {
    const double middle = table.times[i - 1] + (table.times[i] - table.times[i - 1]) / 2;
    if (steep[i] && middle > table.times[i - 1] && middle < table.times[i]) middles.push_back(middle);
  }
  return middles;
}

/// Of two tables whose times rise.
Table merged(Table a, Table b) {
  Table all(a.names, {});
  for (std::size_t i = 0, k = 0; i < a.times.size() || k < b.times.size();) {
    const bool fromA = k == b.times.size() || (i < a.times.size() && a.times[i] <= b.times[k]);
    all.times.push_back(fromA ? a.times[i] : b.times[k]);
    all.rows.push_back(std::move(fromA ? a.rows[i++] : b.rows[k++]));
  }
  return all;
}

}  // namespace

Sampled sampled(const Solution& solution, const Job& job, int samples) {
  const bool hasMoved = job.timesFor && solution.exists();
  Table table = emptyTable(
      job, hasMoved ? job.timesFor(solution) : std::pair(job.problem.interval(), job.times), samples);
  if (solution.exists()) tabulate(solution, *job.columns, table);
  return {solution, std::move(table), errorsOf(solution, job, std::nullopt)};
}

Table derivativesOf(const Table& table, const Solution& derivative, const Columns& columns) {
  Table slopes(table.names, table.times);
  slopes.variables = table.variables;
  for (std::size_t i = 0; i < table.times.size(); ++i) {
    if (table.rows[i].empty()) continue;
    const double t = table.times[i];
    std::vector<double>& row = slopes.rows[i] = derivative.sample({t})[0].x;
    row.resize(columns.variables());
    for (const double value : derivative.discrete(t)) row.push_back(value);
    while (row.size() < table.names.size()) row.push_back(derivative.values(table.names[row.size()], {t})[0]);
  }
  return slopes;
}

Sampled solveAndSample(const Solver& solver, const Job& job, int samples, bool keepsAll, Monitor monitor) {
  if (keepsAll || job.timesFor) return sampled(solver.solve(job.problem, monitor), job, samples);
  const Columns& columns = *job.columns;
  Table table = emptyTable(job, {job.problem.interval(), job.times}, samples);
  std::vector<std::size_t> order(table.times.size());
  std::iota(order.begin(), order.end(), 0);
  const bool backward = job.problem.interval().end < job.problem.interval().begin;
  const auto isBefore = [backward](double a, double b) { return backward ? b < a : a < b; };
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return isBefore(table.times[a], table.times[b]); });
  auto next = order.begin();
  std::optional<Errors> streamed;
  std::exception_ptr fault;  // It counts only if the run does not start again.
  monitor.restart = [&] {
    next = order.begin();
    streamed.reset();
    fault = nullptr;
  };
  monitor.step = [&](const Solution& step) {
    // A mesh point belongs to the step that lies later in time.
    const double end = backward ? step.mesh().front() : step.mesh().back();
    for (; next != order.end() && (backward ? table.times[*next] >= end : table.times[*next] < end); ++next) {
      try {
        table.rows[*next] = columns(step, step.at(table.times[*next]));
      } catch (const InputError&) {
        if (!fault) fault = std::current_exception();
      }
    }
    const Errors own = job.exact ? step.errors(job.exact) : Errors();
    const Errors sum = streamed.value_or(Errors());
    streamed = {Details::worst(sum.max, own.max), std::hypot(sum.l2, own.l2), std::hypot(sum.h1, own.h1)};
    return true;
  };
  const Solution solution = solver.solve(job.problem, monitor);
  if (fault) std::rethrow_exception(fault);
  for (std::size_t i = 0; i < table.times.size(); ++i) {
    if (!solution.exists() || isBefore(*solution.report().reached, table.times[i])) table.rows[i].clear();
  }
  if (solution.exists()) tabulate(solution, columns, table);
  return {solution, std::move(table), errorsOf(solution, job, streamed)};
}

void cutAtStop(const Job& job, Sampled& sampled) {
  const std::optional<double> reached = sampled.solution.report().reached;
  if (!job.mayStop || !reached || *reached == job.problem.interval().end) return;
  Table& table = sampled.table;
  while (!table.rows.empty() && (table.rows.back().empty() || table.times.back() == *reached)) {
    table.times.pop_back();
    table.rows.pop_back();
  }
  table.times.push_back(*reached);
  table.rows.push_back((*job.columns)(sampled.solution, sampled.solution.sample({*reached})[0]));
}

Table curvesOf(const Solution& solution, const Columns& columns) {
  const std::vector<std::size_t> shown = shownOf(columns.variables(), columns.names().size(), mostPanels);
  const auto curvesAt = [&](const std::vector<double>& times) {
    Table table({}, times);
    for (const std::size_t j : shown) table.names.push_back(columns.names()[j]);
    forEachRow(solution, columns, times, [&](std::size_t i, const std::vector<double>& row) {
      for (const std::size_t j : shown) table.rows[i].push_back(row[j]);
    });
    return table;
  };
  Table curves = curvesAt(plotTimes(solution.mesh()));
  const std::size_t firstOutput =
      std::lower_bound(shown.begin(), shown.end(), columns.firstOutput()) - shown.begin();
  for (int round = 0; round < mostHalvings; ++round) {
    const std::vector<double> middles = steepGaps(curves, firstOutput);
    if (middles.empty() || curves.times.size() + middles.size() > mostPlotTimes) break;
    curves = merged(std::move(curves), curvesAt(middles));
  }
  return curves;
}

}  // namespace LSCM::Command
