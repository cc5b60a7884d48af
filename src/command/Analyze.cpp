#include <LSCM_Solver.hpp>

#include "command/output/Formats.hpp"
#include "command/output/OutputFile.hpp"
#include "command/run/Commands.hpp"

namespace LSCM::Command {

int runAnalyze(const Request& request, const Comm& comm) {
  const ModelFile file = loadModel(request, comm);
  const Job job = compileJob(file, changesOf(request));
  const bool quiet = checkOutputs(request, file, comm);
  std::vector<std::string> names = job.problem.names();
  names.insert(names.end(), job.free.begin(), job.free.end());
  const Analysis analysis = Solver(comm, job.settings).analyze(job.problem);
  onRoot(comm, [&] {
    if (!quiet) writeOutput("-", reportText(analysis.report, job) + asText(analysis, names));
    if (request.json) writeOutput(*request.json, asJson(analysis, names));
    return "";
  });
  return analysis.report.status == Status::Solved ? 0 : 1;
}

}  // namespace LSCM::Command
