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

/// The shortest text that reads back as the same number.
std::string exactText(double value);

std::string asText(const Table& table);
std::string asText(const Analysis& analysis, const std::vector<std::string>& unknowns);
std::string asJson(const Analysis& analysis, const std::vector<std::string>& unknowns);
std::string asCsv(const Table& table);
std::string asJson(const Report& report, const Table& table, const std::optional<Errors>& errors);

}  // namespace LSCM::Command
