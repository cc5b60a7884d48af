#include "command/input/DataFile.hpp"

#include <cmath>
#include <map>
#include <set>

#include "command/input/Sheet.hpp"
#include "command/text/InputError.hpp"

namespace LSCM::Command {

Data readData(const std::string& bytes, const std::string& path, const std::vector<std::string>& names) {
  std::set<std::string> allowed{"t", "weight"};
  for (const std::string& name : names) allowed.insert({name, name + "_weight", name + "_sigma"});
  const Sheet sheet = readSheet(
      bytes, path, {{allowed.begin(), allowed.end()}, "variable or output", "measurement", false, true});
  const std::set<std::string> ofModel(names.begin(), names.end());
  std::map<std::string, std::size_t> others;
  for (std::size_t j = 0; j < sheet.names.size(); ++j) {
    if (ofModel.count(sheet.names[j]) == 0) others.emplace(sheet.names[j], j);
  }
  if (others.count("t") == 0) throw InputError(path, "the data need a column t.");

  Data data{{}, sheet.warnings};
  for (int row = 0; row < sheet.count(); ++row) {
    const double t = sheet.value(row, others.at("t"));
    const auto factorIn = [&](const std::string& column, bool mayVanish) {
      const double value = others.count(column) > 0 ? sheet.value(row, others.at(column)) : 1;
      if (!(value > 0 || (value == 0 && mayVanish)))
        throw InputError(path, "at t = ", t, " the column ", quote(column),
                         " needs a positive number, since there is a measurement.");
      return value;
    };
    for (std::size_t j = 0; j < sheet.names.size(); ++j) {
      const std::string& name = sheet.names[j];
      if (ofModel.count(name) == 0 || std::isnan(sheet.value(row, j))) continue;
      const double weight = factorIn("weight", true) * factorIn(name + "_weight", true) /
                            std::pow(factorIn(name + "_sigma", false), 2);
      data.measurements.push_back({name, t, sheet.value(row, j), weight});
    }
  }
  if (data.measurements.empty())
    throw InputError(path, "there is no measurement of a variable or an output.");
  return data;
}

}  // namespace LSCM::Command
