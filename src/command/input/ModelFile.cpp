#include "command/input/ModelFile.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "command/expression/Parser.hpp"
#include "command/input/Cells.hpp"
#include "command/input/Decode.hpp"
#include "command/input/Yaml.hpp"

namespace LSCM::Command {
namespace {

using Kind = Yaml::Kind;

/// Makes comments of the lines with which Markdown fences a pasted model.
std::string withoutFences(std::string text) {
  for (std::size_t at = text.find("```"); at != std::string::npos; at = text.find("```", at + 1)) {
    if (at == 0 || text[at - 1] == '\n') text[at] = '#';
  }
  return text;
}

Located scalarOf(const Yaml& node, const std::string& section) {
  if (node.kind == Kind::Scalar) return node;
  if (node.kind == Kind::Map && !node.items.empty())
    throw InputError(node.place, "in ", section, ", ", quote(node.items[0].text + ":"),
                     " starts a map where a name or an expression belongs.");
  throw InputError(node.place, "in ", section, ", an entry is ", node.kind == Kind::Null ? "empty" : "a list",
                   " where a name or an expression belongs.");
}

/// One entry needs no list.
std::vector<Located> listOf(const Yaml& node, const std::string& section) {
  if (node.kind == Kind::Null) return {};
  if (node.kind != Kind::List) return {scalarOf(node, section)};
  std::vector<Located> entries;
  for (const Yaml& item : node.items) entries.push_back(scalarOf(item, section));
  return entries;
}

std::vector<Definition> definitionsOf(const Yaml& node, const std::string& section) {
  if (node.kind == Kind::Null) return {};
  if (node.kind != Kind::Map)
    throw InputError(node.place, section,
                     " has to be a map of the form NAME: VALUE, with a blank after the colon.");
  std::vector<Definition> definitions;
  for (std::size_t i = 0; i + 1 < node.items.size(); i += 2) {
    const Located name = scalarOf(node.items[i], section);
    const Yaml& value = node.items[i + 1];
    if (value.kind == Kind::Null) {
      const bool tail =
          !definitions.empty() && !isName(name.text) && name.text.find_first_of(":=") == std::string::npos;
      if (!tail)
        throw InputError(name.place, "in ", section, ", ", quote(name.text),
                         " has no value. Write NAME: VALUE, with a blank after the colon.");
      throw InputError(
          name.place, "in ", section, ", the comma splits ",
          quote(definitions.back().value.text + "," + name.text),
          ". A decimal comma has to be a point, and inside { } an expression with commas needs quotes.");
    }
    if (section == "solver" && value.kind == Kind::Map) {
      std::vector<std::string> texts;
      for (const Definition& entry : definitionsOf(value, name.text))
        texts.push_back(entry.name.text + ": " + entry.value.text);
      definitions.push_back({name, {'{' + join(texts) + '}', value.place}});
    } else if ((section == "solver" || section == "bounds") && value.kind == Kind::List) {
      std::vector<std::string> texts;
      for (const Located& entry : listOf(value, section)) texts.push_back(entry.text);
      definitions.push_back({name, {'[' + join(texts) + ']', value.place}});
    } else {
      definitions.push_back({name, scalarOf(value, section)});
    }
  }
  return definitions;
}

/// Inside [ ], YAML reads 0,5 as two numbers. Where other commas on the line have a blank, that is a mistake.
void refuseDecimalCommas(const std::vector<Located>& entries, const std::string& text) {
  constexpr std::size_t mostChecked = 1000;  // each is sought in the whole line
  if (entries.size() < 3) return;
  const std::string& place = entries[1].place;
  std::string line = lineAt(text, std::stoi(place.substr(place.rfind(':') + 1)));
  line = line.substr(0, line.find('#'));
  if (line.find(", ") == std::string::npos) return;
  for (std::size_t i = 1; i < entries.size() && i < mostChecked; ++i) {
    const std::string pair = concat(entries[i - 1].text, ',', entries[i].text);
    if (pair.find_first_not_of("0123456789,-") == std::string::npos && line.find(pair) != std::string::npos)
      throw InputError(place, "in breakpoints, ", quote(pair),
                       " may hold a decimal comma. Write a point, or a blank after the comma.");
  }
}

/// The values of a map, by their keys in lower case, which have to be among these.
std::map<std::string, const Yaml*> fieldsOf(const Yaml& node, const std::string& what,
                                            const std::vector<std::string>& keys) {
  if (node.kind != Kind::Map)
    throw InputError(node.place, what, " has to be a map, whose keys may be ", join(keys), ".");
  std::map<std::string, const Yaml*> fields;
  for (std::size_t i = 0; i + 1 < node.items.size(); i += 2) {
    const Located key = scalarOf(node.items[i], what);
    const Yaml& value = node.items[i + 1];
    if (std::find(keys.begin(), keys.end(), lowered(key.text)) == keys.end()) {
      if (value.kind == Kind::Null && i > 0)
        throw InputError(key.place, "in ", what, ", the comma splits off ", quote(key.text),
                         ". A decimal comma has to be a point, and inside { } an expression with commas ",
                         "needs quotes.");
      throw InputError(key.place, "in ", what, ", the key ", quote(key.text), " is unknown. The nearest is ",
                       quote(nearest(key.text, keys)), ".");
    }
    if (!fields.emplace(lowered(key.text), &value).second)
      throw InputError(key.place, "in ", what, ", the key ", quote(key.text), " stands twice.");
  }
  return fields;
}

EventText eventOf(const Yaml& node) {
  const std::map<std::string, const Yaml*> fields = fieldsOf(node, "an event", {"when", "set", "stop"});
  if (fields.count("when") == 0) throw InputError(node.place, "an event needs \"when\", as in when: x < 0.");
  EventText event{scalarOf(*fields.at("when"), "when"), {}};
  if (fields.count("set") > 0) event.set = definitionsOf(*fields.at("set"), "set");
  if (fields.count("stop") > 0) {
    const Located stop = scalarOf(*fields.at("stop"), "stop");
    const std::string word = lowered(stop.text);
    event.stops = word == "true" || word == "yes";
    if (!event.stops && word != "false" && word != "no")
      throw InputError(stop.place, "stop has to be true or false, not ", quote(stop.text), ".");
  }
  return event;
}

/// One event needs no list.
std::vector<EventText> eventsOf(const Yaml& node) {
  if (node.kind == Kind::Null) return {};
  if (node.kind != Kind::List) return {eventOf(node)};
  std::vector<EventText> events(node.items.size());
  std::transform(node.items.begin(), node.items.end(), events.begin(), eventOf);
  return events;
}

Interpolation interpolationOf(const Located& word) {
  const std::map<std::string, Interpolation> kinds{
      {"linear", Interpolation::Linear}, {"step", Interpolation::Step}, {"spline", Interpolation::Spline}};
  const auto found = kinds.find(lowered(word.text));
  if (found == kinds.end())
    throw InputError(word.place, "the interpolation has to be linear, step or spline, not ", quote(word.text),
                     ".");
  return found->second;
}

std::vector<std::array<Located, 2>> pointsOf(const Yaml& node, const std::string& what) {
  const auto refusal = [&what](const Yaml& wrong) {
    return InputError(
        wrong.place, "in ", what, ", points has to be a list of pairs, as in [[0, 1], [2, 5]].",
        wrong.kind == Kind::List && wrong.items.size() > 2 ? " A decimal comma has to be a point." : "");
  };
  if (node.kind != Kind::List) throw refusal(node);
  std::vector<std::array<Located, 2>> points;
  for (const Yaml& pair : node.items) {
    if (pair.kind != Kind::List || pair.items.size() != 2) throw refusal(pair);
    points.push_back({scalarOf(pair.items[0], what), scalarOf(pair.items[1], what)});
  }
  return points;
}

TableText tableOf(const Located& name, const Yaml& node, const std::string& modelPath,
                  const FileReader& read) {
  const std::string what = "the table " + quote(name.text);
  const std::map<std::string, const Yaml*> fields =
      fieldsOf(node, what, {"file", "points", "interpolation", "column"});
  if (fields.count("file") == fields.count("points"))
    throw InputError(name.place, what, " needs either a file or points.");
  TableText table;
  table.name = name;
  if (fields.count("interpolation") > 0)
    table.interpolation = interpolationOf(scalarOf(*fields.at("interpolation"), what));
  std::optional<std::string> column;
  if (fields.count("column") > 0) column = scalarOf(*fields.at("column"), what).text;
  if (fields.count("points") > 0) {
    if (column) throw InputError(name.place, what, " has no file from which to take a column.");
    table.points = pointsOf(*fields.at("points"), what);
    return table;
  }
  const Located file = scalarOf(*fields.at("file"), what);
  table.path = std::filesystem::path(modelPath).parent_path() / file.text;
  try {
    table.fromFile = readTableFile(read(table.path), table.path, name.text, column);
  } catch (const std::runtime_error& error) {
    throw InputError(file.place, "in ", what, ": ", error.what());
  }
  return table;
}

std::vector<TableText> tablesOf(const Yaml& node, const std::string& modelPath, const FileReader& read) {
  if (node.kind != Kind::Map && node.kind != Kind::Null)
    throw InputError(node.place, "tables has to be a map of the form NAME: {file: FILE.csv}.");
  std::vector<TableText> tables;
  for (std::size_t i = 0; i + 1 < node.items.size(); i += 2)
    tables.push_back(tableOf(scalarOf(node.items[i], "tables"), node.items[i + 1], modelPath, read));
  return tables;
}

}  // namespace

ModelFile readModelFile(const std::string& bytes, const std::string& path, const FileReader& read) {
  const std::string text = withoutFences(plainSymbols(decodeText(bytes, path)));
  const Yaml root = parseYaml(text, path);
  if (root.kind != Kind::Map)
    throw InputError(root.place, "a model is a YAML map with the keys interval, variables and equations.");

  const std::map<std::string, std::vector<Located> ModelFile::*> lists{
      {"interval", &ModelFile::interval},     {"free", &ModelFile::free},
      {"variables", &ModelFile::variables},   {"equations", &ModelFile::equations},
      {"conditions", &ModelFile::conditions}, {"breakpoints", &ModelFile::breakpoints}};
  const std::map<std::string, std::vector<Definition> ModelFile::*> maps{
      {"parameters", &ModelFile::parameters}, {"let", &ModelFile::lets},       {"guess", &ModelFile::guess},
      {"bounds", &ModelFile::bounds},         {"exact", &ModelFile::exact},    {"solver", &ModelFile::solver},
      {"discrete", &ModelFile::discrete},     {"outputs", &ModelFile::outputs}};
  std::vector<std::string> keys{"events", "tables"};
  keys.reserve(keys.size() + lists.size() + maps.size());
  for (const auto& entry : lists) keys.push_back(entry.first);
  for (const auto& entry : maps) keys.push_back(entry.first);

  ModelFile file;
  file.path = path;
  file.bytes = text.size();
  std::map<std::string, std::string> places;
  for (std::size_t i = 0; i + 1 < root.items.size(); i += 2) {
    const Located key = scalarOf(root.items[i], "the model");
    const std::string section = lowered(key.text);
    if (const auto [first, isNew] = places.emplace(section, key.place); !isNew)
      throw InputError(key.place, "duplicate key ", quote(key.text), "; it is also at ", first->second, ".");
    if (lists.count(section) > 0) {
      file.*lists.at(section) = listOf(root.items[i + 1], section);
    } else if (maps.count(section) > 0) {
      file.*maps.at(section) = definitionsOf(root.items[i + 1], section);
    } else if (section == "events") {
      file.events = eventsOf(root.items[i + 1]);
    } else if (section == "tables") {
      file.tables = tablesOf(root.items[i + 1], path, read);
    } else {
      throw InputError(key.place, "unknown key ", quote(key.text), ". The nearest is ",
                       quote(nearest(key.text, keys)), ".");
    }
  }
  for (const char* section : {"interval", "variables", "equations"}) {
    if ((file.*lists.at(section)).empty())
      throw InputError(places.count(section) > 0 ? places[section] : root.place, "the model has no ", section,
                       ".");
  }
  if (file.interval.size() != 2) {
    throw InputError(places["interval"], "the interval needs two entries, as in [0, 1], but has ",
                     file.interval.size(),
                     file.interval.size() > 2 ? ". A decimal comma has to be a point." : ".");
  }
  refuseDecimalCommas(file.breakpoints, text);
  file.equationsPlace = places["equations"];
  return file;
}

Definition readAssignment(const std::string& text, const std::string& flag) {
  const std::string plain = plainSymbols(text);
  const std::size_t sign = plain.find('=');
  if (sign == std::string::npos) throw InputError(flag, quote(text), " has to be of the form NAME=VALUE.");
  return {{trimmed(plain.substr(0, sign)), flag}, {trimmed(plain.substr(sign + 1)), flag}};
}

}  // namespace LSCM::Command
