#include "command/output/Formats.hpp"

#include <array>
#include <charconv>
#include <iomanip>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/Text.hpp"

namespace LSCM::Command {
namespace {

using Json = nlohmann::ordered_json;

template <class T>
Json known(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

std::string dump(const Json& json) { return json.dump(1, ' ', false, Json::error_handler_t::replace) + '\n'; }

Json headOf(const Report& report) {
  return {{"status", toString(report.status)},
          {"message", report.message},
          {"warnings", report.warnings},
          {"index", known(report.index)},
          {"degrees_of_freedom", known(report.degreesOfFreedom)}};
}

Json secondsOf(const Seconds& seconds) {
  return {{"assemble", seconds.assemble},
          {"factor", seconds.factor},
          {"solve", seconds.solve},
          {"total", seconds.total}};
}

/// For as many names as there are values.
Json named(const std::vector<std::string>& names, const std::vector<double>& values) {
  Json json = Json::object();
  for (std::size_t j = 0; j < std::min(names.size(), values.size()); ++j) json[names[j]] = values[j];
  return json;
}

}  // namespace

void tabulate(const Solution& solution, Table& table) {
  const auto isCovered = [&solution](double t) {
    return t >= solution.mesh().front() && t <= solution.mesh().back();
  };
  std::vector<double> covered;
  std::copy_if(table.times.begin(), table.times.end(), std::back_inserter(covered), isCovered);
  const std::vector<State> states = solution.sample(covered);
  auto next = states.begin();
  for (std::size_t i = 0; i < table.times.size(); ++i) {
    if (!isCovered(table.times[i])) continue;
    table.rows[i].assign(next->x.data(), next->x.data() + table.names.size());
    ++next;
  }
}

std::string asText(const Analysis& analysis, const std::vector<std::string>& unknowns) {
  if (!analysis.initial) return "";
  std::ostringstream text;
  text.precision(12);
  const auto listed = [](const std::vector<std::string>& names) {
    return names.empty() ? "none" : Details::join(names);
  };
  text << "\nInitial values that may be prescribed together: " << listed(analysis.prescribable)
       << "\nInitial values that the equations fix: " << listed(analysis.determined)
       << "\n\nConsistent values nearest to the guess, at t = " << analysis.initial->t << ":\n"
       << std::setw(12) << "" << std::setw(21) << "value" << std::setw(21) << "derivative" << '\n';
  for (std::size_t j = 0; j < unknowns.size(); ++j)
    text << std::setw(12) << unknowns[j] << std::setw(21) << analysis.initial->x[j] << std::setw(21)
         << analysis.initial->dx[j] << '\n';
  return text.str();
}

std::string asJson(const Analysis& analysis, const std::vector<std::string>& unknowns) {
  Json json = headOf(analysis.report);
  json["seconds"] = secondsOf(analysis.report.seconds);
  for (const char* key : {"prescribable", "determined", "freedom", "initial"}) json[key] = nullptr;
  if (const std::optional<State>& state = analysis.initial) {
    json["prescribable"] = analysis.prescribable;
    json["determined"] = analysis.determined;
    json["freedom"] = Json::object();
    for (std::size_t s = 0; s < analysis.freedom.size(); ++s)
      json["freedom"][analysis.prescribable[s]] = named(unknowns, analysis.freedom[s]);
    json["initial"] = {
        {"t", state->t}, {"values", named(unknowns, state->x)}, {"derivatives", named(unknowns, state->dx)}};
  }
  return dump(json);
}

std::string exactText(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value).ptr};
}

std::string asText(const Table& table) {
  constexpr std::size_t perBlock = 6;
  std::ostringstream text;
  text.precision(9);
  for (std::size_t first = 0; first < table.names.size(); first += perBlock) {
    const std::size_t end = std::min(first + perBlock, table.names.size());
    text << '\n' << std::setw(12) << 't';
    for (std::size_t j = first; j < end; ++j) text << ' ' << std::setw(15) << table.names[j];
    for (std::size_t i = 0; i < table.times.size(); ++i) {
      text << '\n' << std::setw(12) << table.times[i];
      for (std::size_t j = first; j < end && !table.rows[i].empty(); ++j)
        text << ' ' << std::setw(15) << table.rows[i][j];
    }
    text << '\n';
  }
  return text.str();
}

std::string asCsv(const Table& table) {
  std::string text = "t," + Details::join(table.names, ",") + '\n';
  for (std::size_t i = 0; i < table.times.size(); ++i) {
    text += exactText(table.times[i]);
    for (std::size_t j = 0; j < table.names.size(); ++j)
      text += ',' + (table.rows[i].empty() ? "" : exactText(table.rows[i][j]));
    text += '\n';
  }
  return text;
}

std::string asJson(const Report& report, const Table& table, const std::optional<Errors>& errors) {
  const auto count = [](int value) { return value > 0 ? Json(value) : Json(); };
  Json json = headOf(report);
  json["reached"] = known(report.reached);
  json["intervals"] = count(report.intervals);
  json["degree"] = count(report.degree);
  json["error_estimate"] = known(report.errorEstimate);
  json["error_estimates"] = report.errorEstimate ? named(table.names, report.errorEstimates) : Json();
  json["residual"] = known(report.residual);
  if (errors) json["error"] = {{"max", errors->max}, {"l2", errors->l2}, {"h1", errors->h1}};
  json["seconds"] = secondsOf(report.seconds);
  json["t"] = table.times;
  for (std::size_t j = 0; j < table.names.size(); ++j) {
    Json& column = json["values"][table.names[j]] = Json::array();
    for (const std::vector<double>& row : table.rows) column.push_back(row.empty() ? Json() : Json(row[j]));
  }
  return dump(json);
}

}  // namespace LSCM::Command
