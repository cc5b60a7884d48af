#include <LSCM_Fit.hpp>
#include <algorithm>
#include <cmath>
#include <iomanip>

#include "command/input/DataFile.hpp"
#include "command/run/Delivery.hpp"

namespace LSCM::Command {
namespace {

std::string statisticsText(const Fit& found) {
  std::ostringstream text;
  text << '\n'
       << std::setw(12) << "parameter" << std::setw(18) << "value" << std::setw(16) << "standard error"
       << "   correlations\n";
  for (std::size_t k = 0; k < found.parameters.size(); ++k) {
    const double error = found.standardErrors[k];
    text << std::setw(12) << found.parameters[k].name << std::setw(18)
         << Details::rounded(found.parameters[k].value, 10) << std::setw(16)
         << (std::isnan(error)   ? "unknown"
             : std::isinf(error) ? "not determined"
                                 : Details::rounded(error, 4))
         << "  ";
    for (std::size_t l = 0; l <= k; ++l) {
      const double correlation = found.correlations[k][l];
      text << std::setw(7)
           << (std::isnan(correlation) ? "" : concat(std::fixed, std::setprecision(3), correlation));
    }
    text << '\n';
  }
  return text.str();
}

Table marksOf(const std::vector<Measurement>& measurements) {
  Table marks({}, {});
  for (const Measurement& one : measurements) {
    if (std::count(marks.names.begin(), marks.names.end(), one.name) == 0) marks.names.push_back(one.name);
  }
  for (const Measurement& one : measurements) {
    marks.times.push_back(one.t);
    std::vector<double>& row = marks.rows.emplace_back();
    for (const std::string& name : marks.names) row.push_back(name == one.name ? one.value : std::nan(""));
  }
  return marks;
}

}  // namespace

int runFit(const Request& request, const Comm& comm) {
  const ModelFile file = loadModel(request, comm);
  const std::vector<std::string> names = variedOf(request);
  const Job job = jobOf(request, file, names, "--free", comm);
  const Data data = readData(sheetOnRoot(comm, *request.data), *request.data, job.columns->names());
  const bool quiet = checkOutputs(request, file, comm);
  Fit found = fit(Solver(comm, job.settings), job.problem, names, data.measurements);
  found.report.warnings.insert(found.report.warnings.begin(), data.warnings.begin(), data.warnings.end());

  Results results(request, job, found.report, sampled(found.solution, job, samplesOf(request)));
  results.marks = marksOf(data.measurements);
  if (found.parameters.empty()) return results.deliver(request, job, quiet, comm);
  results.remarks += statisticsText(found);
  Json& json = results.json;
  json["sum_of_squares"] = found.sumOfSquares;
  for (std::size_t k = 0; k < names.size(); ++k) {
    json["parameters"][names[k]] = found.parameters[k].value;
    json["standard_errors"][names[k]] = found.standardErrors[k];
    for (std::size_t l = 0; l < names.size(); ++l)
      json["correlations"][names[k]][names[l]] = found.correlations[k][l];
  }
  json["undetermined"] = found.undetermined;
  return results.deliver(request, job, quiet, comm);
}

}  // namespace LSCM::Command
