#pragma once

#include <LSCM_Analysis.hpp>
#include <optional>
#include <string>
#include <vector>

namespace LSCM::Command {

/// The variables at some times. A time that the solution does not reach has no values.
struct Table {
  Table(std::vector<std::string> variables, std::vector<double> when)
      : names(std::move(variables)), times(std::move(when)), rows(times.size()) {}

  std::vector<std::string> names;
  std::vector<double> times;
  std::vector<std::vector<double>> rows;
};

/// Collective: sets the rows of the times that the solution covers.
void tabulate(const Solution& solution, Table& table);

/// The places of all `count` variables if they are at most `most`, else of a dozen, evenly spread from the
/// first to the last.
std::vector<std::size_t> shownOf(std::size_t count, std::size_t most);

/// Collective: the table of the chosen variables. The solution covers the times.
Table tabulate(const Solution& solution, const std::vector<std::string>& variables,
               const std::vector<std::size_t>& chosen, const std::vector<double>& times);

/// The shortest text that reads back as the same number.
std::string exactText(double value);

/// Of many variables, the texts show only some.
std::string asText(const Table& table);
std::string asText(const Analysis& analysis, const std::vector<std::string>& unknowns);
std::string asJson(const Analysis& analysis, const std::vector<std::string>& unknowns);
std::string asCsv(const Table& table);
std::string asJson(const Report& report, const Table& table, const std::optional<Errors>& errors);

}  // namespace LSCM::Command
