#include "command/output/Formats.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <iomanip>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/Text.hpp"

namespace LSCM::Command {
namespace {

// A text has all variables up to this many, which fill a few screens.
constexpr std::size_t mostPrinted = 60;
// Of more, it has two blocks of the table.
constexpr std::size_t fewShown = 12;

/// For a key that is new. The object's own insertion would search all earlier ones.
void append(Json& object, const std::string& key, Json value) {
  object.get_ref<Json::object_t&>().emplace_back(key, std::move(value));
}

Json objectFor(std::size_t members) {
  Json json = Json::object();
  json.get_ref<Json::object_t&>().reserve(members);
  return json;
}

std::string omissionNote(std::size_t shown, std::size_t count, const char* noun, const char* flags) {
  if (shown == count) return "";
  return Details::concat("\nThese are ", shown, " of ", count, ' ', noun, ". For all of them, use ", flags,
                         ".\n");
}

std::string listed(const std::vector<std::string>& names) {
  if (names.size() <= mostPrinted) return names.empty() ? "none" : Details::join(names);
  return Details::concat(Details::join({names.begin(), names.begin() + fewShown}), " and ",
                         names.size() - fewShown, " more");
}

template <class T>
Json known(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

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
  Json json = objectFor(names.size());
  for (std::size_t j = 0; j < std::min(names.size(), values.size()); ++j) append(json, names[j], values[j]);
  return json;
}

}  // namespace

std::string dump(const Json& json) { return json.dump(1, ' ', false, Json::error_handler_t::replace) + '\n'; }

std::vector<std::size_t> shownOf(std::size_t variables, std::size_t columns, std::size_t most) {
  std::vector<std::size_t> places;
  const auto spread = [&](std::size_t first, std::size_t count) {
    const std::size_t shown = count <= most ? count : fewShown;
    for (std::size_t k = 0; k < shown; ++k)
      places.push_back(first + (k == 0 ? 0 : k * (count - 1) / (shown - 1)));
  };
  spread(0, variables);
  spread(variables, columns - variables);
  return places;
}

std::string asText(const Analysis& analysis, const std::vector<std::string>& unknowns) {
  if (!analysis.initial) return "";
  std::ostringstream text;
  text.precision(12);
  if (!analysis.report.shifted) {
    text << "\nInitial values that may be prescribed together: " << listed(analysis.prescribable)
         << "\nInitial values that the equations fix: " << listed(analysis.determined) << '\n';
  }
  text << "\nConsistent values nearest to the guess, at t = " << analysis.initial->t << ":\n"
       << std::setw(12) << "" << std::setw(21) << "value" << std::setw(21) << "derivative" << '\n';
  const std::vector<std::size_t> shown = shownOf(unknowns.size(), unknowns.size(), mostPrinted);
  for (const std::size_t j : shown)
    text << std::setw(12) << unknowns[j] << std::setw(21) << analysis.initial->x[j] << std::setw(21)
         << analysis.initial->dx[j] << '\n';
  return text.str() + omissionNote(shown.size(), unknowns.size(), "variables", "--json");
}

std::string asJson(const Analysis& analysis, const std::vector<std::string>& unknowns) {
  Json json = headOf(analysis.report);
  json["seconds"] = secondsOf(analysis.report.seconds);
  for (const char* key : {"prescribable", "determined", "freedom", "initial"}) json[key] = nullptr;
  if (const std::optional<State>& state = analysis.initial) {
    json["prescribable"] = analysis.prescribable;
    json["determined"] = analysis.determined;
    json["freedom"] = objectFor(analysis.freedom.size());
    for (std::size_t s = 0; s < analysis.freedom.size(); ++s)
      append(json["freedom"], analysis.prescribable[s], named(unknowns, analysis.freedom[s]));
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
  const std::vector<std::size_t> shown = shownOf(table.variables, table.names.size(), mostPrinted);
  for (std::size_t first = 0; first < shown.size(); first += perBlock) {
    const std::size_t end = std::min(first + perBlock, shown.size());
    text << '\n' << std::setw(12) << table.abscissa;
    for (std::size_t j = first; j < end; ++j) text << ' ' << std::setw(15) << table.names[shown[j]];
    for (std::size_t i = 0; i < table.times.size(); ++i) {
      text << '\n' << std::setw(12) << table.times[i];
      for (std::size_t j = first; j < end && !table.rows[i].empty(); ++j)
        text << ' ' << std::setw(15) << table.rows[i][shown[j]];
    }
    text << '\n';
  }
  return text.str() + omissionNote(shown.size(), table.names.size(),
                                   table.variables == table.names.size() ? "variables" : "columns",
                                   "--csv or --json");
}

std::string asCsv(const Table& table) {
  std::string text = table.abscissa;
  for (const std::string& name : table.names)
    text += ',' + (name.find(',') == std::string::npos ? name : '"' + name + '"');
  text += '\n';
  for (std::size_t i = 0; i < table.times.size(); ++i) {
    text += exactText(table.times[i]);
    for (std::size_t j = 0; j < table.names.size(); ++j)
      text +=
          ',' + (table.rows[i].empty() || std::isnan(table.rows[i][j]) ? "" : exactText(table.rows[i][j]));
    text += '\n';
  }
  return text;
}

Json asJson(const Report& report, const Table& table, const std::optional<Errors>& errors) {
  const auto count = [](int value) { return value > 0 ? Json(value) : Json(); };
  Json json = headOf(report);
  json["reached"] = known(report.reached);
  json["intervals"] = count(report.intervals);
  json["degree"] = count(report.degree);
  json["error_estimate"] = known(report.errorEstimate);
  const std::vector<std::string> variables(table.names.data(), table.names.data() + table.variables);
  json["error_estimates"] = report.errorEstimate ? named(variables, report.errorEstimates) : Json();
  json["residual"] = known(report.residual);
  if (errors) json["error"] = {{"max", errors->max}, {"l2", errors->l2}, {"h1", errors->h1}};
  if (const std::optional<ShiftedWork>& work = report.shifted) {
    json["shifted"] = {{"solver", work->solver},
                       {"square_steps", work->squareSteps},
                       {"least_squares_steps", work->leastSquaresSteps},
                       {"evaluations", work->evaluations},
                       {"jacobians", work->jacobians},
                       {"linear_iterations", work->linearIterations},
                       {"inner_iterations", work->innerIterations}};
  }
  json["events"] = Json::array();
  for (const auto& [t, text, timeError] : report.events)
    json["events"].push_back({{"t", t}, {"text", text}, {"time_error", timeError}});
  json["seconds"] = secondsOf(report.seconds);
  json["t"] = table.times;
  json["values"] = asJson(table);
  return json;
}

Json asJson(const Table& table) {
  Json values = objectFor(table.names.size());
  for (std::size_t j = 0; j < table.names.size(); ++j) {
    Json column = Json::array();
    for (const std::vector<double>& row : table.rows) column.push_back(row.empty() ? Json() : Json(row[j]));
    append(values, table.names[j], std::move(column));
  }
  return values;
}

}  // namespace LSCM::Command
