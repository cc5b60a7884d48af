#include "command/input/Names.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "command/expression/Functions.hpp"

namespace LSCM::Command {
namespace {

/// A term that changes by less than this fraction when its time is rounded does not jump there.
constexpr long double continuity = 1e-8L;

/// Each link of a chain of parameters may nest deeply, and all are on the stack together.
constexpr std::size_t mostChain = 20;

bool isPi(const std::string& name) { return name == "pi" || name == "\u03C0"; }

}  // namespace

Names::Names(const ModelFile& file, const std::vector<Definition>& overrides) : graph_(file.bytes) {
  if (file.variables.size() > mostVariables)
    throw InputError(file.variables[0].place, "the model has more than the limit of ", mostVariables,
                     " variables.");
  for (const Definition& definition : file.parameters) declare(Kind::Parameter, 0, definition);
  for (std::size_t j = 0; j < file.variables.size(); ++j)
    declare(Kind::Variable, static_cast<int>(j), {file.variables[j], {}});
  for (const Definition& definition : file.lets) declare(Kind::Let, 0, definition);
  for (const Definition& change : overrides) {
    checkParameter(change.name);
    entries_.at(change.name.text).definition.value = change.value;
  }
  for (const Definition& definition : file.parameters) parameter(entries_.at(definition.name.text));
  for (const Definition& definition : file.lets) {
    Entry& entry = entries_.at(definition.name.text);
    chain_ = {definition.name.text};
    entry.term = parse(definition.value, Use::Everything);
  }
}

void Names::checkParameter(const Located& name) const {
  if (isConstant(name.text) && !isPi(name.text)) return;
  const std::vector<std::string> known = namesOf(Kind::Parameter);
  throw InputError(name.place, "the model has no parameter ", quote(name.text),
                   known.empty() ? "." : ". The nearest is " + quote(nearest(name.text, known)) + ".");
}

void Names::declare(Kind kind, int index, const Definition& definition) {
  const auto& [name, place] = definition.name;
  if (!isName(name))
    throw InputError(place, quote(name),
                     " is not a name. A name has letters, digits and _, and no digit first.");
  if (name == "t" || isPi(name)) throw InputError(place, quote(name), " is built in, and cannot be defined.");
  const auto [other, isNew] = entries_.emplace(name, Entry{kind, index, definition, std::nullopt});
  if (!isNew)
    throw InputError(place, "duplicate name ", quote(name), "; it is also at ",
                     other->second.definition.name.place, ".");
}

Term Names::parse(const Located& source, Use use, bool equation) {
  const Use outer = std::exchange(use_, use);
  const Term term = equation ? parseEquation(source, graph_, *this) : parseExpression(source, graph_, *this);
  use_ = outer;
  return term;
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

double Names::constant(const Located& source) {
  const auto value = static_cast<double>(*graph_.valueOf(parse(source, Use::Constants)));
  if (!std::isfinite(value))
    throw InputError(source.place, quote(source.text), " is ", value, ", not a finite number.");
  return value;
}

bool Names::isConstant(const std::string& name) const {
  return isPi(name) || (entries_.count(name) > 0 && entries_.at(name).kind == Kind::Parameter);
}

Term Names::function(const Located& source) { return parse(source, Use::Time); }

Term Names::equation(const Located& source) { return parse(source, Use::Everything, true); }

Term Names::condition(const Located& source, std::vector<Value>& values) {
  values_ = &values;
  numbers_.clear();
  return parse(source, Use::Values, true);
}

Derivative Names::variable(const Located& key) const {
  const std::size_t end = key.text.find_last_not_of('\'') + 1;
  const auto found = entries_.find(key.text.substr(0, end));
  if (found == entries_.end() || found->second.kind != Kind::Variable)
    throw InputError(key.place, quote(key.text), " is not a variable. The nearest is ",
                     quote(nearest(key.text, namesOf(Kind::Variable))), ".");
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
  if (!called && findFunction(name) != nullptr)
    throw Refusal{concat(name, " is a function, and needs its argument in brackets")};
  std::vector<std::string> known = !called               ? namesOf(std::nullopt)
                                   : use_ == Use::Values ? namesOf(Kind::Variable)
                                                         : std::vector<std::string>();
  const std::vector<std::string> builtIn = called ? functionNames() : std::vector<std::string>{"t", "pi"};
  known.insert(known.end(), builtIn.begin(), builtIn.end());
  throw Refusal{concat("unknown name ", quote(name), ". The nearest is ", quote(nearest(name, known)))};
}

bool Names::takesTime(const std::string& name) const {
  return use_ == Use::Values && entries_.count(name) > 0 && entries_.at(name).kind != Kind::Parameter;
}

Term Names::valueAt(const std::string& name, Term term, Term time) {
  const std::optional<long double> when = graph_.valueOf(time);
  if (!when) throw Refusal{concat("the time in ", name, "(...) has to be a constant")};
  // The variables are read at the nearest double, and t has to match, or a steep term would be off by its
  // slope. A term that jumps between the two times keeps the one that is written.
  const auto probe = [&](Term at) {
    const auto inputOf = [&](int input) { return input == 0 ? at : graph_.constant(1); };
    return graph_.valueOf(graph_.substitute({term}, inputOf)[0]).value_or(NAN);
  };
  const Term nearest = graph_.constant(static_cast<double>(*when));
  const long double written = probe(time);
  if (std::abs(probe(nearest) - written) <= continuity * std::abs(written)) time = nearest;
  return graph_.substitute({term}, [&](int input) {
    if (input == 0) return time;
    const Value value{derivativeOf(input), static_cast<double>(*when)};
    const auto [number, isNew] = numbers_.try_emplace({input, value.time}, static_cast<int>(values_->size()));
    if (isNew) values_->push_back(value);
    return graph_.input(number->second);
  })[0];
}

Term Names::resolve(const std::string& name, int primes, std::optional<Term> time) {
  const auto found = entries_.find(name);
  if (found == entries_.end() && name != "t" && !isPi(name)) refuseUnknown(name, time.has_value());
  const bool isVariable = found != entries_.end() && found->second.kind == Kind::Variable;
  if (primes > 0 && !isVariable)
    throw Refusal{concat("only a variable can have a prime, and ", name, " is none")};
  if (primes > mostPrimes) throw Refusal{concat(name, " has more than the limit of ", mostPrimes, " primes")};
  if (time && !takesTime(name))
    throw Refusal{concat(name, " is not a function. Write ", name, "*(...) for a product",
                         isVariable ? ", or " + name + " alone for its value" : "")};
  if (isPi(name)) return graph_.constant(std::acos(-1.0L));
  if (found != entries_.end() && found->second.kind == Kind::Parameter) return parameter(found->second);

  if (use_ == Use::Constants)
    throw Refusal{concat("only numbers and parameters can stand here, and ", name, " is neither")};
  if (found != entries_.end() && !isVariable && !found->second.term) {
    throw Refusal{concat(name, name == chain_[0] ? " uses itself" : " is defined below " + chain_[0],
                         ". A let term may use only those above it, so that no definitions are cyclic")};
  }
  const Term term = found == entries_.end() ? graph_.input(0)
                    : isVariable ? graph_.input(1 + found->second.index * (mostPrimes + 1) + primes)
                                 : *found->second.term;
  if (time) return valueAt(name, term, *time);
  if (use_ == Use::Everything || graph_.valueOf(term)) return term;
  if (use_ == Use::Values)
    throw Refusal{name == "t"
                      ? "a condition holds at given times, so it cannot use t"
                      : concat(name, " needs a time, as in ", name, std::string(primes, '\''), "(0)")};
  if (graph_.lastInput(term) > 0)
    throw Refusal{concat("only t and parameters can stand here, but ", name, " involves a variable")};
  return term;
}

}  // namespace LSCM::Command
