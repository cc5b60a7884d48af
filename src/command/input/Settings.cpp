#include "command/input/Settings.hpp"

#include <LSCM_Solver.hpp>
#include <Teuchos_DefaultSerialComm.hpp>

namespace LSCM::Command {
namespace {

/// Letters with blanks or hyphens between them, as in Block QR or Runge-Kutta.
bool isWord(const std::string& text, const Names& names) {
  const std::string first = text.substr(0, text.find_first_of(" -"));
  return isName(first) && !names.isConstant(first) && text.find_first_of("(,") == std::string::npos;
}

void assign(const Definition& setting, Names& names, Teuchos::ParameterList& list) {
  const std::string& key = setting.name.text;
  const auto& [text, place] = setting.value;
  const bool bracketed = text.size() > 1 && text.front() == '[' && text.back() == ']';
  const std::vector<std::string> parts = splitList(bracketed ? text.substr(1, text.size() - 2) : text);
  if (text.size() > 1 && text.front() == '{' && text.back() == '}') {
    Teuchos::ParameterList& named = list.sublist(key);
    for (const std::string& part : splitList(text.substr(1, text.size() - 2))) {
      const std::size_t colon = part.find(':');
      if (colon == std::string::npos)
        throw InputError(place, quote(part), " has to be of the form NAME: VALUE.");
      named.set(trimmed(part.substr(0, colon)), names.constant({part.substr(colon + 1), place}));
    }
  } else if (text == "true" || text == "True" || text == "false" || text == "False") {
    list.set(key, text[1] == 'r');
  } else if (isWord(text, names)) {
    list.set(key, text);
  } else if (bracketed || parts.size() > 1) {
    Teuchos::Array<double> values;
    for (const std::string& part : parts) values.push_back(names.constant({part, place}));
    list.set(key, values);
  } else {
    list.set(key, names.constant(setting.value));
  }
}

}  // namespace

Teuchos::ParameterList compileSettings(const std::vector<Definition>& settings, Names& names) {
  Teuchos::ParameterList all;
  for (const Definition& setting : settings) {
    Teuchos::ParameterList one;
    assign(setting, names, one);
    try {
      const Solver check(Teuchos::rcp(new Teuchos::SerialComm<int>()), one);
    } catch (const std::invalid_argument& error) {
      const bool commas = splitList(setting.value.text).size() == 2 && setting.value.text[0] != '[';
      throw InputError(setting.name.place, error.what(), commas ? " A decimal comma has to be a point." : "");
    }
    all.remove(setting.name.text, false);
    all.setParameters(one);
  }
  return all;
}

}  // namespace LSCM::Command
