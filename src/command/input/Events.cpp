#include "command/input/Events.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include "command/expression/Functions.hpp"
#include "command/expression/RangeCheck.hpp"

namespace LSCM::Command {
namespace {

using O = Operation;
using Values = VectorView<const double>;

/// The inputs of a compiled model at one point.
auto inputsAt(const double& t, const Values& x, const Values& dx) {
  return [&](int i) { return i == 0 ? &t : i <= x.size() ? &x[i - 1] : &dx[i - 1 - x.size()]; };
}

/// The least margin by which the parts of a comparison hold. Sets how the event takes a margin of 0.
Term marginOf(const std::vector<Comparison>& parts, const Located& when, Graph& graph, Event& event) {
  using R = Comparison::Relation;
  event.inclusive = std::any_of(parts.begin(), parts.end(),
                                [](const Comparison& part) { return part.relation != R::Less; });
  std::optional<Term> least;
  for (const auto& [relation, left, right] : parts) {
    if (relation == R::Unequal)
      throw InputError(when.place, "in ", quote(when.text),
                       ": an event cannot wait for \"!=\". Give one event for < and one for >.");
    if (relation == R::Equal && parts.size() > 1)
      throw InputError(when.place, "in ", quote(when.text), ": an event cannot have \"==\" in a chain.");
    if (relation == R::Equal) event.direction = Direction::Both;
    Term margin = graph.make(O::Subtract, right, left);
    // In a <= x < b, the strict part has to fail at equality.
    if (relation == R::Less && event.inclusive)
      margin = graph.make(O::Subtract, margin, graph.constant(std::numeric_limits<double>::min()));
    least = least ? graph.make(O::Min, *least, margin) : margin;
  }
  return least.value();
}

int settableUnknown(const Located& key, const Names& names, const Unknowns& unknowns) {
  if (names.isConstant(key.text))
    throw InputError(key.place, "an event cannot set the parameter ", quote(key.text), ". Make it discrete.");
  const Derivative what = names.variable(key, true);
  const std::string& variable = unknowns.names()[what.variable];
  if (unknowns.isAlgebraic(what.variable)) {
    throw InputError(key.place, "an event cannot set ", quote(key.text), ": no equation has a derivative of ",
                     variable, ", so the equations decide its value. Set a variable that it follows from, ",
                     "or make it discrete.");
  }
  const auto [unknown, slope] = unknowns.locate(what);
  if (slope) {
    throw InputError(key.place, "an event cannot set ", quote(key.text),
                     ": the equations decide the highest derivative of ", variable, ". Only ",
                     unknowns.names()[unknown], unknown == what.variable ? "" : " and those below it",
                     " can be set.");
  }
  return unknown;
}

decltype(Event::reset) resetOf(const std::vector<Definition>& assignments, Names& names,
                               const Unknowns& unknowns) {
  if (assignments.empty()) return nullptr;
  struct Target {
    std::optional<Discrete> discrete;
    int unknown;
  };
  std::vector<Target> targets;
  std::vector<Term> terms;
  std::vector<Located> sources;
  std::set<std::string> seen;
  for (const auto& [key, source] : assignments) {
    if (!seen.insert(key.text).second)
      throw InputError(key.place, "the event sets ", quote(key.text), " twice.");
    const std::optional<Discrete> discrete = names.discrete(key.text);
    targets.push_back({discrete, discrete ? -1 : settableUnknown(key, names, unknowns)});
    terms.push_back(names.finite(names.expression(source), source));
    sources.push_back(source);
  }
  terms = unknowns.firstOrder(terms, sources, "the new value");
  return
      [targets, program = Program(names.graph(), terms), ranges = RangeCheck(names.graph(), terms, sources)](
          double t, Values x, Values dx, VectorView<double> next) {
        ranges.require(inputsAt(t, x, dx));
        std::vector<double> values(targets.size());
        program.run<double>(1, inputsAt(t, x, dx), [&values](std::size_t i) { return &values[i]; });
        for (std::size_t i = 0; i < targets.size(); ++i) {
          if (const std::optional<Discrete>& discrete = targets[i].discrete) {
            discrete->set(values[i]);
          } else {
            next[targets[i].unknown] = values[i];
          }
        }
      };
}

}  // namespace

std::vector<PreparedEvent> prepareEvents(const std::vector<EventText>& events, Names& names,
                                         const Unknowns& unknowns) {
  std::vector<PreparedEvent> prepared;
  for (const EventText& text : events) {
    const Located& when = text.when;
    Event event;
    event.text = when.text;
    event.stops = text.stops;
    const Term margin = marginOf(names.comparison(when), when, names.graph(), event);
    // A comparison such as k*x > 1 is no mistake if k happens to be 0.
    const std::vector<std::string> used = namesIn(when.text);
    const auto isFixed = [&](const std::string& name) {
      return names.isConstant(name) || findFunction(name) != nullptr;
    };
    if (names.graph().valueOf(margin) && std::all_of(used.begin(), used.end(), isFixed))
      throw InputError(when.place, "the comparison ", quote(when.text),
                       " is constant, so it never turns true.");
    RangeCheck::refuseConstants(names.graph(), margin, when);
    event.reset = resetOf(text.set, names, unknowns);
    prepared.push_back({std::move(event), unknowns.firstOrder({margin}, {when}, "the event")[0]});
  }
  return prepared;
}

Event completeEvent(Event event, const Graph& graph, Term function) {
  event.function = [program = Program(graph, {function})](double t, Values x, Values dx) {
    double value = 0;
    program.run<double>(1, inputsAt(t, x, dx), [&value](std::size_t /*output*/) { return &value; });
    return value;
  };
  return event;
}

}  // namespace LSCM::Command
