// The calls of Problem that state events, switches and discrete values.

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "LSCM_Problem.hpp"
#include "base/Access.hpp"
#include "base/Text.hpp"
#include "problem/HostSystem.hpp"
#include "problem/ProblemData.hpp"
#include "problem/Switching.hpp"

namespace LSCM {
namespace {

using namespace Details;

/// One that no copy of the problem shares.
Switching& switchingOf(ProblemData& data) {
  if (data.switching.use_count() != 1)
    data.switching = std::make_shared<Switching>(data.switching ? *data.switching : Switching());
  return const_cast<Switching&>(*data.switching);
}

template <class AnyEvent>
void checkFunction(const AnyEvent& event) {
  if (!event.function) throw std::invalid_argument(concat("The event \"", event.text, "\" has no function."));
}

/// The velocities of a second-order model follow its own unknowns, and stay.
Event onArrays(const VectorEvent& event, const std::shared_ptr<const HostSystem>& host) {
  using Arguments = Problem::Arguments;
  const auto vector = [host](Arguments x) {
    return host->layout().vectorOf(host->layout().held(x.size() > 0 ? &x[0] : nullptr).data());
  };
  Event result{event.text, nullptr, event.direction, nullptr, nullptr, event.stops, event.inclusive};
  result.function = [vector, own = event.function](double t, Arguments x, Arguments dx) {
    const Teuchos::RCP<Vector> values = vector(x);
    return own(t, *values, *vector(dx));
  };
  if (event.reset) {
    result.reset = [host, vector, own = event.reset](double t, Arguments x, Arguments dx,
                                                     VectorView<double> next) {
      const Teuchos::RCP<Vector> before = vector(x);
      const Teuchos::RCP<Vector> after = vector(x);
      own(t, *before, *vector(dx), *after);
      const std::vector<double> values = host->layout().read(*after);
      for (int j = 0; j < length(values); ++j) next[j] = values[j];
    };
  }
  if (event.handler)
    result.handler = [vector, own = event.handler](double t, Arguments x) { return own(t, *vector(x)); };
  return result;
}

}  // namespace

void Discrete::set(double value) const {
  if (!data_->isKnown)
    throw std::logic_error("A Discrete can change only after Problem::discrete has been given it.");
  data_->value = value;
}

Problem& Problem::discrete(const std::string& name, const Discrete& value) {
  if (!std::isfinite(value.start()))
    throw std::invalid_argument(concat("The discrete value ", name, " starts at ", value.start(), "."));
  Switching& switching = switchingOf(edit());
  if (std::count(switching.names.begin(), switching.names.end(), name) > 0 ||
      (data_->places && data_->places->count(name) > 0))
    throw std::invalid_argument(concat("The name \"", name, "\" is taken."));
  Access::data(value)->isKnown = true;
  switching.names.push_back(name);
  switching.discrete.push_back(value);
  return *this;
}

Problem& Problem::addEvent(Event event) {
  checkFunction(event);
  switchingOf(edit()).events.push_back(data_->host ? onOwnUnknowns(std::move(event), data_->host->share())
                                                   : std::move(event));
  return *this;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): it is taken as addEvent takes its own.
Problem& Problem::addVectorEvent(VectorEvent event) {
  if (!data_->host) throw std::logic_error("Only an application's model has a map. Use Problem::addEvent.");
  checkFunction(event);
  switchingOf(edit()).events.push_back(onArrays(event, data_->host));
  return *this;
}

Problem& Problem::addSwitches(Switches switches) {
  if (data_->host)
    throw std::logic_error("An application's model takes no switches. Let an event set a Discrete instead.");
  if (!switches.functions || switches.list.empty())
    throw std::invalid_argument("The functions of the switches are null, or none is listed.");
  for (const Switch& which : switches.list) {
    const std::vector<double>& knots = which.knots;
    const auto isOutOfOrder = [](double a, double b) { return !(a < b); };
    if (which.kind == Switch::Kind::Knots &&
        (knots.size() < 2 || std::adjacent_find(knots.begin(), knots.end(), isOutOfOrder) != knots.end()))
      throw std::invalid_argument(
          concat("The switch ", which.text, " needs at least two knots, which rise."));
  }
  Switching& switching = switchingOf(edit());
  if (!switching.switches.empty() && (switching.equations || switches.equations))
    throw std::invalid_argument("Switches that bring their own equations have to be a problem's only ones.");
  switching.equations = std::move(switches.equations);
  switching.groups.push_back(
      {std::move(switches.functions), length(switching.switches), length(switches.list)});
  for (Switch& which : switches.list) {
    Access::data(which.value)->isKnown = true;
    switching.switches.push_back(std::move(which));
  }
  return *this;
}

}  // namespace LSCM
