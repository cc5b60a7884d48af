#include "command/input/ModelFile.hpp"

#include <algorithm>
#include <cctype>
#include <map>

#include "command/expression/Parser.hpp"
#include "command/input/Decode.hpp"
#include "command/input/Yaml.hpp"

namespace LSCM::Command {
namespace {

using Kind = Yaml::Kind;

std::string lowered(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(),
                 [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return text;
}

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
void refuseDecimalCommas(const std::vector<Located>& entries, const std::string& text,
                         const std::string& section) {
  if (entries.size() < 3) return;
  const std::string& place = entries[1].place;
  std::string line = lineAt(text, std::stoi(place.substr(place.rfind(':') + 1)));
  line = line.substr(0, line.find('#'));
  if (line.find(", ") == std::string::npos) return;
  for (std::size_t i = 1; i < entries.size() && i < 1000; ++i) {
    const std::string pair = concat(entries[i - 1].text, ',', entries[i].text);
    if (pair.find_first_not_of("0123456789,-") == std::string::npos && line.find(pair) != std::string::npos)
      throw InputError(place, "in ", section, ", ", quote(pair),
                       " may hold a decimal comma. Write a point, or a blank after the comma.");
  }
}

}  // namespace

ModelFile readModelFile(const std::string& bytes, const std::string& path) {
  const std::string text = withoutFences(plainSymbols(decodeText(bytes, path)));
  const Yaml root = parseYaml(text, path);
  if (root.kind != Kind::Map)
    throw InputError(root.place, "a model is a YAML map with the keys interval, variables and equations.");

  const std::map<std::string, std::vector<Located> ModelFile::*> lists{
      {"interval", &ModelFile::interval},
      {"variables", &ModelFile::variables},
      {"equations", &ModelFile::equations},
      {"conditions", &ModelFile::conditions},
      {"breakpoints", &ModelFile::breakpoints}};
  const std::map<std::string, std::vector<Definition> ModelFile::*> maps{
      {"parameters", &ModelFile::parameters}, {"let", &ModelFile::lets},    {"guess", &ModelFile::guess},
      {"bounds", &ModelFile::bounds},         {"exact", &ModelFile::exact}, {"solver", &ModelFile::solver}};
  std::vector<std::string> keys;
  keys.reserve(lists.size() + maps.size());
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
  refuseDecimalCommas(file.breakpoints, text, "breakpoints");
  if (file.equations.size() < file.variables.size()) {
    throw InputError(places["equations"], "the model has ",
                     counted(static_cast<long long>(file.equations.size()), "equation"), " for ",
                     counted(static_cast<long long>(file.variables.size()), "variable"),
                     ". It needs one for each.");
  }
  return file;
}

Definition readAssignment(const std::string& text, const std::string& flag) {
  const std::string plain = plainSymbols(text);
  const std::size_t sign = plain.find('=');
  if (sign == std::string::npos) throw InputError(flag, quote(text), " has to be of the form NAME=VALUE.");
  return {{trimmed(plain.substr(0, sign)), flag}, {trimmed(plain.substr(sign + 1)), flag}};
}

}  // namespace LSCM::Command
