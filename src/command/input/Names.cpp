#include "command/input/Names.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/Numbers.hpp"
#include "command/expression/Functions.hpp"
#include "command/expression/RangeCheck.hpp"

namespace LSCM::Command {
namespace {

/// Each link of a chain of parameters may nest deeply, and all are on the stack together.
constexpr std::size_t mostChain = 20;

bool isPi(const std::string& name) { return name == "pi" || name == "\u03C0"; }

/// The name without the index that an entry of an array has.
std::string stemOf(const std::string& name) { return name.substr(0, name.find('[')); }

void checkName(const std::string& name, const std::string& place) {
  if (!isName(name))
    throw InputError(place, quote(name),
                     " is not a name. A name has letters, digits and _, and no digit first.");
  if (name == "t" || isPi(name)) throw InputError(place, quote(name), " is built in, and cannot be defined.");
}

/// Whether it has the form in which an Expander writes an entry of an array.
bool isEntry(const std::string& name) { return name.find('[') != std::string::npos && name.back() == ']'; }

/// That of a name which is being defined.
std::string checkedStem(const Located& name) {
  std::string stem = isEntry(name.text) ? stemOf(name.text) : name.text;
  checkName(stem, name.place);
  return stem;
}

Scope::Refusal notConstant(const std::string& name) {
  return {concat("only numbers and parameters can stand here, and ", name, " is neither")};
}

}  // namespace

Names::Names(const ModelFile& file, const std::vector<Definition>& overrides,
             const std::vector<Located>& live)
    : graph_(file.bytes),
      expander_({[this](const Located& source) {
                   const Use outer = std::exchange(use_, Use::Structure);
                   const long long value = parseWhole(source, graph_, *this);
                   use_ = outer;
                   return value;
                 },
                 [this](const Located& source, double bytes) { reserve(source, bytes); }},
                [this](const std::string& name) {
                  return arrays_.count(name) > 0 ? std::optional(arrays_.at(name).indices) : std::nullopt;
                }),
      mostBytes_(file.mostBytes),
      bytes_(static_cast<double>(file.bytes)) {
  defineParameters(file, overrides);
  variables_ = expander_.variables(file.variables);
  defineLive(live);
  // A live parameter must not have set the size of an array.
  if (!live_.empty()) expander_.variables(file.variables);
  for (const TableText& table : file.tables) defineTable(table);
  for (int j = 0; j < Details::length(variables_); ++j) declare(Kind::Variable, j, {variables_[j], {}});
  for (const Definition& definition : expander_.declarations(file.discrete)) defineDiscrete(definition);
  defineLets(expander_.declarations(file.lets));
}

void Names::defineParameters(const ModelFile& file, const std::vector<Definition>& overrides) {
  for (const Definition& definition : file.parameters) {
    checkName(definition.name.text, definition.name.place);
    declare(Kind::Parameter, 0, definition);
  }
  for (const Definition& change : overrides) {
    checkParameter(change.name);
    entries_.at(change.name.text).definition.value = change.value;
  }
  // The other names need the parameters for their ranges, so here they are known only to be refused.
  for (const Located& variable : file.variables) later_.insert(stemOf(variable.text));
  for (const TableText& table : file.tables) later_.insert(table.name.text);
  for (const std::vector<Definition>* section : {&file.discrete, &file.lets})
    for (const Definition& definition : *section) later_.insert(stemOf(definition.name.text));
  for (const Definition& definition : file.parameters) parameter(entries_.at(definition.name.text));
}

void Names::defineTable(const TableText& text) {
  checkName(text.name.text, text.name.place);
  TablePoints points = text.fromFile;
  for (const auto& [knot, value] : text.points) {
    if (const std::optional<std::string> fault =
            points.add(number(knot, Use::Structure), number(value, Use::Structure)))
      throw InputError(knot.place, "in the table ", quote(text.name.text), ", ", *fault);
  }
  if (points.knots.size() < 2)
    throw InputError(text.name.place, "the table ", quote(text.name.text), " needs at least two points.");
  const int number = graph_.addTable(std::make_shared<const Interpolant>(
      text.name.text, std::move(points.knots), points.values, text.interpolation));
  declare(Kind::Table, number, {text.name, {}});
}

void Names::defineDiscrete(const Definition& definition) {
  const Term value = graph_.held(Discrete(number(definition.value, Use::Structure)));
  declare(Kind::Discrete, Details::length(discreteNames_), definition).term = value;
  discreteNames_.push_back(definition.name.text);
}

void Names::defineLets(const std::vector<Definition>& lets) {
  for (const Definition& definition : lets) declare(Kind::Let, 0, definition);
  later_.clear();
  for (const Definition& definition : lets) {
    chain_ = {definition.name.text};
    entries_.at(definition.name.text).term = parse(definition.value, Use::Everything);
  }
}

std::optional<Names::Kind> Names::kindOf(const std::string& name) const {
  const auto found = entries_.find(name);
  return found != entries_.end() ? std::optional(found->second.kind) : std::nullopt;
}

std::optional<Discrete> Names::discrete(const std::string& name) const {
  if (kindOf(name) != Kind::Discrete) return std::nullopt;
  return graph_.heldValues()[entries_.at(name).index];
}

void Names::checkParameter(const Located& name) const {
  if (isConstant(name.text) && !isPi(name.text)) return;
  const std::vector<std::string> known = namesOf(Kind::Parameter);
  throw InputError(name.place, "the model has no parameter ", quote(name.text),
                   known.empty() ? "." : ". The nearest is " + quote(nearest(name.text, known)) + ".");
}

Names::Entry& Names::declare(Kind kind, int index, const Definition& definition) {
  const auto& [name, place] = definition.name;
  const std::string stem = checkedStem(definition.name);
  const auto duplicate = [&definition](const std::string& what, const std::string& other) {
    return InputError(definition.name.place, "duplicate name ", quote(what), "; it is also at ", other, ".");
  };
  if (isEntry(name)) {
    if (entries_.count(stem) > 0) throw duplicate(stem, entries_.at(stem).definition.name.place);
    const long long at = std::stoll(name.substr(stem.size() + 1));
    Range& indices = arrays_.try_emplace(stem, Array{{at, at}, place}).first->second.indices;
    indices = {std::min(indices.first, at), std::max(indices.last, at)};
  } else if (arrays_.count(name) > 0) {
    throw duplicate(name, arrays_.at(name).place);
  }
  const auto [other, isNew] = entries_.emplace(name, Entry{kind, index, definition, std::nullopt});
  if (!isNew) throw duplicate(name, other->second.definition.name.place);
  return other->second;
}

Term Names::parse(const Located& source, Use use, bool equation) {
  const Use outer = std::exchange(use_, use);
  Term term = equation ? parseEquation(source, graph_, *this) : parseExpression(source, graph_, *this);
  use_ = outer;
  if (use == Use::Values) term = atStart(term);
  if (use != Use::Everything) RangeCheck::refuseConstants(graph_, term, source);
  return term;
}

Term Names::atStart(Term term) {
  if (discreteNames_.empty()) return term;
  return graph_.substitute(
      {term}, [this](int input) { return graph_.input(input); },
      [this](int held) { return graph_.constant(graph_.heldValues()[held].start()); })[0];
}

void Names::reserve(const Located& source, double bytes) {
  bytes_ += bytes;
  if (bytes_ > static_cast<double>(mostBytes_))
    throw InputError(source.place, "with ", quote(source.text),
                     " written out, the model is larger than the limit of ", mostBytes_ >> 20, " MiB.");
  graph_.allowFor(static_cast<std::size_t>(bytes));
}

Term Names::parameter(Entry& entry) {
  if (entry.term) return *entry.term;
  const std::string& name = entry.definition.name.text;
  if (entry.pending)
    throw Refusal{concat("the definitions are cyclic: ", join(chain_, " -> "), " -> ", name)};
  if (chain_.size() == mostChain)
    throw Refusal{
        concat("more than ", mostChain, " parameters each use a later one. Put ", name, " earlier")};
  entry.pending = true;
  chain_.push_back(name);
  constant(entry.definition.value);
  entry.term = parse(entry.definition.value, Use::Constants);
  chain_.pop_back();
  return *entry.term;
}

double Names::constant(const Located& source) { return number(source, Use::Constants); }

double Names::number(const Located& source, Use use) {
  const auto value = static_cast<double>(graph_.valueOf(parse(source, use)).value_or(NAN));
  if (!std::isfinite(value))
    throw InputError(source.place, quote(source.text), " is ", value, ", not a finite number.");
  return value;
}

Term Names::finite(Term term, const Located& source) const {
  if (!std::isfinite(static_cast<double>(graph_.valueOf(term).value_or(0))))
    throw InputError(source.place, quote(source.text), " is not a finite number.");
  return term;
}

bool Names::isConstant(const std::string& name) const {
  return isPi(name) || kindOf(name) == Kind::Parameter;
}

Term Names::function(const Located& source) { return parse(source, Use::Time); }

Term Names::expression(const Located& source) { return parse(source, Use::Everything); }

std::vector<Comparison> Names::comparison(const Located& source) {
  const Use outer = std::exchange(use_, Use::Everything);
  std::vector<Comparison> links = parseComparison(source, graph_, *this);
  use_ = outer;
  return links;
}

Term Names::output(const Definition& definition) {
  const auto& [name, place] = definition.name;
  const std::string stem = checkedStem(definition.name);
  const std::optional<Kind> kind = kindOf(name);
  if (kind == Kind::Variable || kind == Kind::Discrete)
    throw InputError(place, "the output ", quote(name), " has the name of a ",
                     kind == Kind::Variable ? "variable" : "discrete value", ", which is written anyway.");
  const Term term = expression(definition.value);
  if (!kind && !kindOf(stem) && arrays_.count(name) == 0) declare(Kind::Let, 0, definition).term = term;
  return term;
}

Term Names::equation(const Located& source) { return parse(source, Use::Everything, true); }

Term Names::condition(const Located& source, std::vector<Value>& values) {
  values_ = &values;
  place_ = source.place;
  numbers_.clear();
  return parse(source, Use::Values, true);
}

Derivative Names::variable(const Located& key, bool orDiscrete) const {
  const std::size_t end = key.text.find_last_not_of('\'') + 1;
  const auto found = entries_.find(key.text.substr(0, end));
  if (found == entries_.end() && key.text.find('[') != std::string::npos &&
      arrays_.count(stemOf(key.text)) > 0) {
    const auto [first, last] = arrays_.at(stemOf(key.text)).indices;
    throw InputError(key.place, quote(key.text), " is no entry of ", stemOf(key.text), '[', first, "..", last,
                     "].");
  }
  if (found == entries_.end() || found->second.kind != Kind::Variable) {
    std::vector<std::string> known = namesOf(Kind::Variable);
    if (orDiscrete) known.insert(known.end(), discreteNames_.begin(), discreteNames_.end());
    throw InputError(key.place, quote(key.text), " is not a variable",
                     orDiscrete ? " or a discrete value" : "", ". The nearest is ",
                     quote(nearest(key.text, known)), ".");
  }
  return {found->second.index, static_cast<int>(key.text.size() - end)};
}

std::vector<std::string> Names::namesOf(std::optional<Kind> kind) const {
  std::vector<std::string> names;
  for (const auto& [name, entry] : entries_) {
    if (entry.kind == kind.value_or(entry.kind)) names.push_back(name);
  }
  return names;
}

void Names::refuseUnknown(const std::string& name, bool called) const {
  if (arrays_.count(name) > 0)
    throw Refusal{concat(name, " is an array, and needs an index, as in ",
                         entryName(name, arrays_.at(name).indices.first))};
  if (later_.count(name) > 0) throw notConstant(name);
  if (!called && findFunction(name) != nullptr)
    throw Refusal{concat(name, " is a function, and needs its argument in brackets")};
  std::vector<std::string> known = !called               ? namesOf(std::nullopt)
                                   : use_ == Use::Values ? namesOf(Kind::Variable)
                                                         : std::vector<std::string>();
  const std::vector<std::string> builtIn = called ? functionNames() : std::vector<std::string>{"t", "pi"};
  if (called) {
    const std::vector<std::string> tables = namesOf(Kind::Table);
    known.insert(known.end(), tables.begin(), tables.end());
  }
  known.insert(known.end(), builtIn.begin(), builtIn.end());
  throw Refusal{concat("unknown name ", quote(name), ". The nearest is ", quote(nearest(name, known)))};
}

bool Names::takesArgument(const std::string& name) const {
  const std::optional<Kind> kind = kindOf(name);
  return kind == Kind::Table || (use_ == Use::Values && kind && kind != Kind::Parameter);
}

Range Names::indicesOf(const std::string& name) const {
  if (const auto found = arrays_.find(name); found != arrays_.end()) return found->second.indices;
  if (kindOf(name) || name == "t" || isPi(name) || findFunction(name) != nullptr)
    throw Refusal{concat(name, " is not an array")};
  refuseUnknown(name, false);
}

Term Names::callTable(const std::string& name, std::optional<Term> argument) {
  if (!argument)
    throw Refusal{concat(name, " is a table, and needs its argument in brackets: ", name, "(t)")};
  return graph_.call(entries_.at(name).index, *argument);
}

void Names::checkForm(const std::string& name, int primes, bool called) const {
  const std::optional<Kind> kind = kindOf(name);
  if (!kind && name != "t" && !isPi(name)) refuseUnknown(name, called);
  const bool isVariable = kind == Kind::Variable;
  if (primes > 0 && !isVariable)
    throw Refusal{concat("only a variable can have a prime, and ", name, " is none")};
  if (primes > mostPrimes) throw Refusal{concat(name, " has more than the limit of ", mostPrimes, " primes")};
  if (called && !takesArgument(name))
    throw Refusal{concat(name, " is not a function. Write ", name, "*(...) for a product",
                         isVariable ? ", or " + name + " alone for its value" : "")};
}

Term Names::resolve(const std::string& name, int primes, std::optional<Term> argument) {
  const auto found = entries_.find(name);
  if (found == entries_.end() || primes > 0 || argument) checkForm(name, primes, argument.has_value());
  const auto is = [&](Kind kind) { return found != entries_.end() && found->second.kind == kind; };
  const bool isVariable = is(Kind::Variable);
  if (isPi(name)) return graph_.constant(std::acos(-1.0L));
  if (is(Kind::Parameter)) return parameterIn(name, found->second);
  if (is(Kind::Table)) return callTable(name, argument);

  if (use_ <= Use::Live) throw notConstant(name);
  if (is(Kind::Let) && !found->second.term) {
    throw Refusal{concat(name, name == chain_[0] ? " uses itself" : " is defined below " + chain_[0],
                         ". A let term may use only those above it, so that no definitions are cyclic")};
  }
  Term term = found == entries_.end() ? graph_.input(0)
              : isVariable            ? graph_.input(inputOf({found->second.index, primes}))
                                      : *found->second.term;
  if (argument) return valueAt(name, atStart(term), *argument);
  if (use_ == Use::Everything || graph_.valueOf(term)) return term;
  if (use_ == Use::Values && graph_.lastInput(withLiveValues(term)) < 0)
    return valueAt(name, term, graph_.constant(0));
  term = withLiveValues(term);
  if (use_ == Use::Values)
    throw Refusal{name == "t"
                      ? "a condition holds at given times, so it cannot use t"
                      : concat(name, " needs a time, as in ", name, std::string(primes, '\''), "(0)")};
  if (graph_.lastInput(term) > 0)
    throw Refusal{concat("only t and parameters can stand here, but ", name, " involves a variable")};
  if (atStart(term) != term)
    throw Refusal{concat("only t and parameters can stand here, but ", name, " changes at events")};
  return term;
}

}  // namespace LSCM::Command
