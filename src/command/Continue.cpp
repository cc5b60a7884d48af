#include <LSCM_Continuation.hpp>
#include <algorithm>

#include "command/input/Names.hpp"
#include "command/output/Plot.hpp"
#include "command/run/Delivery.hpp"

namespace LSCM::Command {
namespace {

/// The extremes of a column are sought at so many times per interval of the mesh.
constexpr int timesPerInterval = 16;

std::pair<double, double> rangeOf(const Located& source, const ModelFile& file, const Changes& changes) {
  const std::size_t colon = source.text.find(':');
  if (colon == std::string::npos || source.text.rfind(':') != colon)
    throw InputError("--vary", quote(source.text), " has to be of the form FROM:TO.");
  Names names(file, changes.parameters);
  return {names.constant({source.text.substr(0, colon), "--vary"}),
          names.constant({source.text.substr(colon + 1), "--vary"})};
}

/// Per column, its values at the job's times, or else its least and its largest.
std::vector<double> summaryOf(const Solution& point, const Job& job) {
  const Table table = sampled(point, job, timesPerInterval * point.report().intervals + 1).table;
  std::vector<double> summary;
  for (std::size_t j = 0; j < table.names.size(); ++j) {
    std::vector<double> values;
    for (const std::vector<double>& row : table.rows) {
      if (!row.empty() || !job.times.empty()) values.push_back(row.empty() ? NAN : row[j]);
    }
    if (job.times.empty())
      values = {*std::min_element(values.begin(), values.end()),
                *std::max_element(values.begin(), values.end())};
    summary.insert(summary.end(), values.begin(), values.end());
  }
  return summary;
}

/// With a row for each point.
Table tableOf(const Branch& branch, const std::string& parameter, const Request& request, const Job& job) {
  std::vector<std::string> names = job.free;
  for (const std::string& name : job.columns->names()) {
    if (job.times.empty()) names.insert(names.end(), {concat("min(", name, ')'), concat("max(", name, ')')});
    for (const std::string& list : request.times)
      for (const std::string& time : splitList(list)) names.push_back(concat(name, '(', time, ')'));
  }
  Table table(names, {});
  table.abscissa = parameter;
  for (const Solution& point : branch.points) {
    table.times.push_back(point.parameter(parameter));
    std::vector<double>& row = table.rows.emplace_back();
    for (const std::string& name : job.free) row.push_back(point.parameter(name));
    for (const double value : summaryOf(point, job)) row.push_back(value);
  }
  return table;
}

/// With no more columns than a plot can show.
Table drawnPartOf(const Table& table) {
  Table part({}, table.times);
  part.abscissa = table.abscissa;
  for (const std::size_t j : shownOf(table.names.size(), table.names.size(), mostPanels)) {
    part.names.push_back(table.names[j]);
    for (std::size_t i = 0; i < table.rows.size(); ++i) part.rows[i].push_back(table.rows[i][j]);
  }
  return part;
}

}  // namespace

int runContinue(const Request& request, const Comm& comm) {
  const ModelFile file = loadModel(request, comm);
  const Definition vary = readAssignment(request.range, "--vary");
  const std::string& name = vary.name.text;
  const auto [from, to] = rangeOf(vary.value, file, changesOf(request));
  // The guess may use the parameter.
  Request atStart = request;
  atStart.parameters.push_back(name + '=' + exactText(from));
  Names(file, {}).checkParameter(vary.name);
  Job job = jobOf(atStart, file, {name}, "--vary", comm);
  job.exact = nullptr;
  const bool quiet = checkOutputs(request, file, comm);
  const Solver solver(comm, job.settings);
  const Branch branch = followBranch(solver, job.problem, name, from, to);

  Results results(request, job, branch.report,
                  sampled(branch.points.empty() ? solver.solve(job.problem) : branch.points.back(), job,
                          samplesOf(request)));
  results.table = tableOf(branch, name, request, job);
  results.hasTable = !branch.points.empty();
  results.json["folds"] = Json::array();
  results.marks = Table(results.table.names, {});
  for (const int place : branch.folds) {
    results.json["folds"].push_back(results.table.times[place]);
    results.remarks +=
        concat("  fold at ", name, " = ", Details::rounded(results.table.times[place], 12), '\n');
    results.marks.times.push_back(results.table.times[place]);
    results.marks.rows.push_back(results.table.rows[place]);
  }
  results.json["branch"] = {{name, results.table.times}};
  results.json["branch"].update(asJson(results.table));
  if (results.hasTable) {
    results.json["parameters"][name] = results.table.times.back();
    results.curves = drawnPartOf(results.table);
  }
  return results.deliver(request, job, quiet, comm);
}

}  // namespace LSCM::Command
