#include <algorithm>
#include <cmath>

#include "command/batch/Cases.hpp"
#include "command/input/Names.hpp"

namespace LSCM::Command {
namespace {

std::vector<double> valuesOf(const Definition& sweep, Names& names) {
  std::string text = sweep.value.text;
  const bool commas = splitList(text).size() > 1;
  std::replace(text.begin(), text.end(), ':', ',');
  const std::vector<std::string> parts = splitList(text);
  if (parts.size() != 3 || commas)
    throw InputError("--sweep", quote(sweep.value.text), " has to be of the form FROM:TO:COUNT",
                     commas ? ", with decimal points." : ".");
  const double from = names.constant({parts[0], "--sweep"});
  const double to = names.constant({parts[1], "--sweep"});
  const double count = names.constant({parts[2], "--sweep"});
  if (count < 1 || count > mostCases || count != std::floor(count))
    throw InputError("--sweep", "the count ", quote(parts[2]), " has to be a whole number from 1 to ",
                     mostCases, ".");
  std::vector<double> values(static_cast<std::size_t>(count), from);
  for (std::size_t i = 1; i < values.size(); ++i) {
    // Rounding to fifteen digits gives 0.3 and 0, where the sum would give 0.30000000000000004 and 1e-17.
    const long double value = from + (static_cast<long double>(to) - from) * i / (count - 1);
    const bool vanishes = std::abs(value) < 1e-15 * std::max(std::abs(from), std::abs(to));
    values[i] = i + 1 == values.size() ? to
                : vanishes             ? 0
                           : std::strtod(Details::rounded(static_cast<double>(value), 15).c_str(), nullptr);
  }
  return values;
}

}  // namespace

std::vector<std::string> parametersOf(const ModelFile& file) {
  std::vector<std::string> names(file.parameters.size());
  std::transform(file.parameters.begin(), file.parameters.end(), names.begin(),
                 [](const Definition& d) { return d.name.text; });
  return names;
}

Cases sweepCases(const std::vector<std::string>& sweeps, const ModelFile& file,
                 const std::vector<Definition>& overrides) {
  Names names(file, overrides);
  Cases cases;
  std::vector<std::vector<double>> axes;
  std::size_t count = 1;
  for (const std::string& text : sweeps) {
    const Definition sweep = readAssignment(text, "--sweep");
    if (std::find(cases.names.begin(), cases.names.end(), sweep.name.text) != cases.names.end())
      throw InputError("--sweep", quote(sweep.name.text), " is swept twice.");
    names.checkParameter(sweep.name);
    cases.names.push_back(sweep.name.text);
    count *= axes.emplace_back(valuesOf(sweep, names)).size();
    if (count > mostCases)
      throw InputError("--sweep", "the grid has more than the limit of ", mostCases, " cases.");
  }
  cases.values.resize(count * axes.size());
  for (std::size_t index = 0; index < count; ++index) {
    std::size_t rest = index;
    for (std::size_t axis = axes.size(); axis-- > 0; rest /= axes[axis].size())
      cases.values[index * axes.size() + axis] = axes[axis][rest % axes[axis].size()];
  }
  return cases;
}

}  // namespace LSCM::Command
