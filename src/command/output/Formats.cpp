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

}  // namespace

Table tabulate(const Solution& solution, const std::vector<std::string>& variables,
               const std::vector<double>& times) {
  Table table{variables, times, std::vector<std::vector<double>>(times.size())};
  if (!solution.exists()) return table;
  const double reached = *solution.report().reached;
  std::vector<double> within(times.size());
  std::transform(times.begin(), times.end(), within.begin(),
                 [reached](double t) { return std::min(t, reached); });
  std::vector<State> states = solution.sample(within);
  for (std::size_t i = 0; i < times.size(); ++i) {
    states[i].x.resize(times[i] <= reached ? variables.size() : 0);
    table.rows[i] = std::move(states[i].x);
  }
  return table;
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
  Json json{{"status", toString(report.status)},
            {"message", report.message},
            {"warnings", report.warnings},
            {"index", known(report.index)},
            {"degrees_of_freedom", known(report.degreesOfFreedom)},
            {"reached", known(report.reached)},
            {"intervals", count(report.intervals)},
            {"degree", count(report.degree)},
            {"error_estimate", known(report.errorEstimate)},
            {"residual", known(report.residual)}};
  if (errors) json["error"] = {{"max", errors->max}, {"l2", errors->l2}, {"h1", errors->h1}};
  const Seconds& seconds = report.seconds;
  json["seconds"] = {{"assemble", seconds.assemble},
                     {"factor", seconds.factor},
                     {"solve", seconds.solve},
                     {"total", seconds.total}};
  json["t"] = table.times;
  for (std::size_t j = 0; j < table.names.size(); ++j) {
    Json& column = json["values"][table.names[j]] = Json::array();
    for (const std::vector<double>& row : table.rows) column.push_back(row.empty() ? Json() : Json(row[j]));
  }
  return dump(json);
}

}  // namespace LSCM::Command
