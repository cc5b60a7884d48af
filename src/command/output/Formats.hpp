#pragma once

#include <LSCM_Analysis.hpp>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

namespace LSCM::Command {

/// Named values at some times. A time that the solution does not reach has none.
struct Table {
  Table(std::vector<std::string> columns, std::vector<double> when)
      : names(std::move(columns)), variables(names.size()), times(std::move(when)), rows(times.size()) {}

  std::vector<std::string> names;
  std::string abscissa = "t";
  std::size_t variables;  ///< how many of the names, from the first on, are variables
  std::vector<double> times;
  std::vector<std::vector<double>> rows;
};

/// The places of the columns to show, of which the first are variables. All variables are shown if they are
/// at most `most`, else a dozen, evenly spread from the first to the last; and so are the other columns.
std::vector<std::size_t> shownOf(std::size_t variables, std::size_t columns, std::size_t most);

/// The shortest text that reads back as the same number.
std::string exactText(double value);

/// Of many variables, the texts show only some.
std::string asText(const Table& table);
std::string asText(const Analysis& analysis, const std::vector<std::string>& unknowns);
std::string asJson(const Analysis& analysis, const std::vector<std::string>& unknowns);
std::string asCsv(const Table& table);

using Json = nlohmann::ordered_json;
/// The columns by their names.
Json asJson(const Table& table);
Json asJson(const Report& report, const Table& table, const std::optional<Errors>& errors);
std::string dump(const Json& json);

}  // namespace LSCM::Command
