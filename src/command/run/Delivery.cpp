#include "command/run/Delivery.hpp"

#include <iostream>

#include "command/output/OutputFile.hpp"
#include "command/output/Plot.hpp"

namespace LSCM::Command {
namespace {

/// Of the derivatives, those whose columns `plain` has.
void append(Table& table, const Table& plain, const Table& slopes, const std::string& parameter) {
  for (std::size_t j = 0, k = 0; k < plain.names.size(); ++j) {
    if (slopes.names[j] != plain.names[k]) continue;
    table.names.push_back(concat('d', plain.names[k++], "/d", parameter));
    for (std::size_t i = 0; i < table.times.size(); ++i) {
      if (!table.rows[i].empty()) table.rows[i].push_back(slopes.rows[i][j]);
    }
  }
}

Table cut(const Job& job, Sampled& sampled) {
  if (job.times.empty()) cutAtStop(job, sampled);
  return std::move(sampled.table);
}

}  // namespace

Results::Results(const Request& request, const Job& job, Report overall, Sampled sampled)
    : report(std::move(overall)),
      table(cut(job, sampled)),
      hasTable(sampled.solution.exists()),
      json(request.json ? asJson(report, table, sampled.errors) : Json::object()),
      plain_(table) {
  if (!hasTable) return;
  if (const std::optional<Errors>& errors = sampled.errors)
    remarks = concat("  error: max ", Details::rounded(errors->max, 3), ", L2 ",
                     Details::rounded(errors->l2, 3), ", H1 ", Details::rounded(errors->h1, 3), '\n');
  for (const std::string& name : job.free) {
    json["parameters"][name] = sampled.solution.parameter(name);
    remarks += concat("  ", name, " = ", Details::rounded(sampled.solution.parameter(name), 12), '\n');
  }
  if (request.plot) plainCurves_ = curves = curvesOf(sampled.solution, *job.columns);
}

void Results::addDerivatives(const std::string& parameter, const Solution& derivative,
                             const Columns& columns) {
  const Table slopes = derivativesOf(plain_, derivative, columns);
  json["sensitivities"][parameter] = asJson(slopes);
  append(table, plain_, slopes, parameter);
  if (curves.names.empty() || curves.names.size() + plainCurves_.names.size() > mostPanels) return;
  Table all = plainCurves_;
  all.names = columns.names();
  append(curves, plainCurves_, derivativesOf(all, derivative, columns), parameter);
}

int Results::deliver(const Request& request, const Job& job, bool quiet, const Comm& comm) const {
  onRoot(comm, [&] {
    if (!quiet) {
      writeOutput("-", reportText(report, job) + remarks +
                           (hasTable && !request.csv && !request.json ? asText(table) : ""));
    } else if (report.status != Status::Solved || !report.warnings.empty()) {
      std::cerr << reportText(report, job);
    }
    if (request.json) writeOutput(*request.json, dump(json));
    if (request.csv && hasTable) writeOutput(*request.csv, asCsv(table));
    if (request.plot && hasTable) writeOutput(*request.plot, drawPlot(curves, *request.plot, marks));
    return "";
  });
  return report.status == Status::Solved ? 0 : 1;
}

}  // namespace LSCM::Command
