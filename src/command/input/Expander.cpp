#include "command/input/Expander.hpp"

#include "command/expression/Parser.hpp"

namespace LSCM::Command {
namespace {

// That is a condition for every derivative of the most variables. Each entry takes about a kilobyte.
constexpr std::size_t mostRepeatedEntries = 1'000'000;

}  // namespace

Expander::Key Expander::keyOf(const Located& key) const {
  const std::string& text = key.text;
  const std::size_t end = text.find_last_not_of('\'') + 1;
  const std::size_t open = text.find('[');
  if (open == std::string::npos || text[end - 1] != ']')
    return {text.substr(0, end), std::nullopt, text.substr(end)};
  const Located inner{text.substr(open + 1, end - open - 2), key.place};
  if (inner.text.find("][") != std::string::npos || splitList(inner.text).size() > 1)
    throw InputError(key.place, "in ", quote(text), ": an array has one index.");
  if (inner.text.find(':') != std::string::npos)
    throw InputError(key.place, "in ", quote(text), ": a range has the form FIRST..LAST.");
  std::optional<Range> indices = repeater_.range(inner);
  if (!indices) {
    const long long index = repeater_.whole(inner);
    indices = Range{index, index};
  }
  return {text.substr(0, open), indices, text.substr(end)};
}

std::vector<Located> Expander::writtenOut(const Key& key, const Located& source, std::size_t bytes) const {
  if (!key.indices) return {source};
  const auto [first, last] = *key.indices;
  if (last > first) {
    const std::size_t each = entryName(key.name, last).size() + key.primes.size() + bytes;
    repeater_.reserve(source, static_cast<double>(key.indices->size()) * static_cast<double>(each));
  }
  std::vector<Located> names;
  for (long long index = first; index <= last; ++index)
    names.push_back({entryName(key.name, index) + key.primes, source.place});
  return names;
}

std::vector<Located> Expander::variables(const std::vector<Located>& declared) const {
  std::vector<Located> all;
  for (const Located& source : declared) {
    const Key key = keyOf(source);
    const long long count = key.indices ? key.indices->size() : 1;
    if (key.indices && count == 0)
      throw InputError(source.place, "the array ", quote(source.text), " is empty: its range is ",
                       key.indices->first, "..", key.indices->last, ".");
    if (static_cast<long long>(all.size()) + count > mostVariables)
      throw InputError(source.place, "with ", quote(source.text), " the model has more than the limit of ",
                       mostVariables, " variables.");
    for (Located& name : writtenOut(key, source, 0)) all.push_back(std::move(name));
  }
  return all;
}

std::vector<Located> Expander::entries(const std::vector<Located>& written) const {
  std::vector<Located> all;
  for (const Located& entry : written) {
    repeater_.repeat({entry}, [&](const std::vector<Located>& copy) {
      if (all.size() == written.size() + mostRepeatedEntries)
        throw InputError(entry.place, "with ", quote(entry.text), " loops add more than the limit of ",
                         mostRepeatedEntries, " entries to the list.");
      all.push_back(copy[0]);
    });
  }
  return all;
}

std::vector<Definition> Expander::definitions(const std::vector<Definition>& written, bool exist) const {
  std::vector<Definition> all;
  const auto add = [&](const Located& name, const Located& value) {
    Key key = keyOf(name);
    if (exist && !key.indices) key.indices = arrays_(key.name);
    if (key.indices && static_cast<long long>(all.size()) + key.indices->size() > mostVariables)
      throw InputError(name.place, "with ", quote(name.text), " the section has more than the limit of ",
                       mostVariables, " entries.");
    for (Located& entry : writtenOut(key, name, value.text.size())) all.push_back({std::move(entry), value});
  };
  for (const auto& [name, value] : written) {
    repeater_.repeat({name, value}, [&](const std::vector<Located>& outer) {
      repeater_.repeat({outer[1], outer[0]},
                       [&](const std::vector<Located>& copy) { add(copy[1], copy[0]); });
    });
  }
  return all;
}

std::vector<Definition> Expander::declarations(const std::vector<Definition>& written) const {
  return definitions(written, false);
}

std::vector<Definition> Expander::assignments(const std::vector<Definition>& written) const {
  return definitions(written, true);
}

std::vector<EventText> Expander::events(const std::vector<EventText>& written) const {
  std::vector<EventText> all;
  for (const EventText& event : written) {
    std::vector<Located> parts{event.when};
    for (const auto& [name, value] : event.set) parts.insert(parts.end(), {name, value});
    repeater_.repeat(parts, [&](const std::vector<Located>& copy) {
      if (all.size() == mostVariables)
        throw InputError(event.when.place, "the model has more than the limit of ", mostVariables,
                         " events.");
      std::vector<Definition> set;
      for (std::size_t i = 1; i < copy.size(); i += 2) set.push_back({copy[i], copy[i + 1]});
      all.push_back({copy[0], assignments(set), event.stops});
    });
  }
  return all;
}

}  // namespace LSCM::Command
