#pragma once

#include <LSCM_Solution.hpp>
#include <optional>
#include <string>
#include <vector>

namespace LSCM::Command {

/// The variables at some times. A time that the solution does not reach has no values.
struct Table {
  std::vector<std::string> names;
  std::vector<double> times;
  std::vector<std::vector<double>> rows;
};

/// Collective.
Table tabulate(const Solution& solution, const std::vector<std::string>& variables,
               const std::vector<double>& times);

/// The shortest text that reads back as the same number.
std::string exactText(double value);

std::string asText(const Table& table);
std::string asCsv(const Table& table);
std::string asJson(const Report& report, const Table& table, const std::optional<Errors>& errors);

}  // namespace LSCM::Command
