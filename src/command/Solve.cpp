#include <LSCM_Solver.hpp>
#include <iostream>

#include "command/Commands.hpp"
#include "command/output/OutputFile.hpp"
#include "command/output/Plot.hpp"
#include "command/output/Progress.hpp"

namespace LSCM::Command {
namespace {

Solution solveWithProgress(const Job& job, const Comm& comm) {
  Progress progress(comm->getRank() == 0);
  Monitor monitor;
  monitor.progress = [&progress](const Report& report) {
    progress.show([&report] {
      return concat(report.reached ? concat("t = ", Details::rounded(*report.reached, 6), ", ") : "",
                    counted(report.intervals, "interval"), ", ",
                    counted(report.factorisations, "factorisation"));
    });
  };
  return Solver(comm, job.settings).solve(job.problem, monitor);
}

std::vector<double> evenTimes(double begin, double end, int count) {
  std::vector<double> times(count, end);
  for (int i = 0; i + 1 < count; ++i) times[i] = begin + (end - begin) * i / (count - 1);
  return times;
}

}  // namespace

int runSolve(const Request& request, const Comm& comm) {
  const Job job = compileJob(loadModel(request, comm), changesOf(request));
  const bool quiet = checkOutputs(request, comm);
  const Solution solution = solveWithProgress(job, comm);
  const Report& report = solution.report();

  const auto table = [&](int samples) {
    const Interval interval = job.problem.interval();
    const std::vector<double> times =
        evenTimes(interval.begin, report.reached.value_or(interval.end), request.samples.value_or(samples));
    return tabulate(solution, job.variables, job.times.empty() ? times : job.times);
  };
  const bool toFiles = request.csv || request.json;
  const Table values = table(toFiles ? 101 : 11);
  std::optional<Errors> errors;
  if (job.exact) errors = solution.exists() ? solution.errors(job.exact) : Errors{NAN, NAN, NAN};
  const Table curves = request.plot && solution.exists()
                           ? tabulate(solution, job.variables, plotTimes(solution.mesh()))
                           : Table();

  onRoot(comm, [&] {
    if (!quiet) {
      std::string text = concat(report);
      if (errors && solution.exists()) {
        text += concat("  error: max ", Details::rounded(errors->max, 3), ", L2 ",
                       Details::rounded(errors->l2, 3), ", H1 ", Details::rounded(errors->h1, 3), '\n');
      }
      writeOutput("-", text + (solution.exists() && !toFiles ? asText(values) : ""));
    } else if (report.status != Status::Solved || !report.warnings.empty()) {
      std::cerr << report;
    }
    if (request.json) writeOutput(*request.json, asJson(report, values, errors));
    if (request.csv && solution.exists()) writeOutput(*request.csv, asCsv(values));
    if (request.plot && solution.exists()) writeOutput(*request.plot, drawPlot(curves, *request.plot));
    return "";
  });
  return report.status == Status::Solved ? 0 : 1;
}

}  // namespace LSCM::Command
