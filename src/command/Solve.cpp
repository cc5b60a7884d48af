#include "command/output/Progress.hpp"
#include "command/run/Delivery.hpp"

namespace LSCM::Command {
namespace {

Sampled solveWithProgress(const Request& request, const Solver& solver, const Job& job, const Comm& comm) {
  Progress progress(comm->getRank() == 0);
  Monitor monitor;
  monitor.progress = [&progress](const Report& report) {
    progress.show([&report] {
      return concat(report.reached ? concat("t = ", Details::rounded(*report.reached, 6), ", ") : "",
                    counted(report.intervals, "interval"), ", ",
                    counted(report.factorisations, "factorisation"));
    });
  };
  return solveAndSample(solver, job, samplesOf(request), request.plot || !request.varied.empty(), monitor);
}

}  // namespace

int runSolve(const Request& request, const Comm& comm) {
  const ModelFile file = loadModel(request, comm);
  const std::vector<std::string> varied = variedOf(request);
  const Job job = jobOf(request, file, varied, "--sensitivity", comm);
  const bool quiet = checkOutputs(request, file, comm);
  const Solver solver(comm, job.settings);
  Sampled sampled = solveWithProgress(request, solver, job, comm);
  const Sensitivities found = varied.empty() ? Sensitivities{sampled.solution.report(), {}}
                                             : solver.sensitivities(sampled.solution, varied);
  Results results(request, job, found.report, std::move(sampled));
  for (std::size_t k = 0; k < found.derivatives.size(); ++k) {
    results.addDerivatives(varied[k], found.derivatives[k], *job.columns);
    for (const std::string& name : job.free) {
      const double slope = found.derivatives[k].parameter(name);
      results.json["parameter_sensitivities"][varied[k]][name] = slope;
      results.remarks += concat("  d", name, "/d", varied[k], " = ", slope, '\n');
    }
  }
  return results.deliver(request, job, quiet, comm);
}

}  // namespace LSCM::Command
