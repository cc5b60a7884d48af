#include <iostream>

#include "command/input/Decode.hpp"
#include "command/input/GuessFile.hpp"
#include "command/input/Sheet.hpp"
#include "command/output/OutputFile.hpp"
#include "command/output/Plot.hpp"
#include "command/output/Progress.hpp"
#include "command/run/Commands.hpp"
#include "command/run/Sampling.hpp"

namespace LSCM::Command {
namespace {

std::vector<double> evenTimes(Interval interval, int count) {
  std::vector<double> times(count, interval.end);
  for (int i = 0; i + 1 < count; ++i)
    times[i] = interval.begin + (interval.end - interval.begin) * i / (count - 1);
  return times;
}

Sampled solveWithProgress(const Request& request, const Job& job, const Comm& comm) {
  Progress progress(comm->getRank() == 0);
  Monitor monitor;
  monitor.progress = [&progress](const Report& report) {
    progress.show([&report] {
      return concat(report.reached ? concat("t = ", Details::rounded(*report.reached, 6), ", ") : "",
                    counted(report.intervals, "interval"), ", ",
                    counted(report.factorisations, "factorisation"));
    });
  };
  const int samples = request.samples.value_or(request.csv || request.json ? 101 : 11);
  Sampled sampled = solveAndSample(Solver(comm, job.settings), job,
                                   job.times.empty() ? evenTimes(job.problem.interval(), samples) : job.times,
                                   request.plot.has_value(), monitor);
  if (job.times.empty()) cutAtStop(job, sampled);
  return sampled;
}

}  // namespace

int runSolve(const Request& request, const Comm& comm) {
  const ModelFile file = loadModel(request, comm);
  Job job = compileJob(file, changesOf(request));
  if (request.guess)
    takeGuess(onRoot(comm, [&] { return readFile(*request.guess, mostSheetBytes); }), *request.guess, job);
  const bool quiet = checkOutputs(request, file, comm);
  const Sampled result = solveWithProgress(request, job, comm);
  const Solution& solution = result.solution;
  const Report& report = solution.report();
  const bool plots = request.plot && solution.exists();
  const Table curves = plots ? curvesOf(solution, *job.columns) : Table({}, {});

  onRoot(comm, [&] {
    if (!quiet) {
      std::string text = reportText(report, job);
      if (const std::optional<Errors>& errors = result.errors; errors && solution.exists()) {
        text += concat("  error: max ", Details::rounded(errors->max, 3), ", L2 ",
                       Details::rounded(errors->l2, 3), ", H1 ", Details::rounded(errors->h1, 3), '\n');
      }
      writeOutput("-",
                  text + (solution.exists() && !request.csv && !request.json ? asText(result.table) : ""));
    } else if (report.status != Status::Solved || !report.warnings.empty()) {
      std::cerr << reportText(report, job);
    }
    if (request.json) writeOutput(*request.json, asJson(report, result.table, result.errors));
    if (request.csv && solution.exists()) writeOutput(*request.csv, asCsv(result.table));
    if (plots) writeOutput(*request.plot, drawPlot(curves, *request.plot));
    return "";
  });
  return report.status == Status::Solved ? 0 : 1;
}

}  // namespace LSCM::Command
