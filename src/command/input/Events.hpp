#pragma once

#include <LSCM_Events.hpp>
#include <vector>

#include "command/input/Unknowns.hpp"

namespace LSCM::Command {

/// An event of a model file, which still lacks its function.
struct PreparedEvent {
  Event event;
  /// In the inputs of a compiled model. It is positive where the comparison holds.
  Term function;
};

/// Of events whose loops are written out. Throws InputError.
std::vector<PreparedEvent> prepareEvents(const std::vector<EventText>& events, Names& names,
                                         const Unknowns& unknowns);

/// The event with this form of its function.
Event completeEvent(Event event, const Graph& graph, Term function);

}  // namespace LSCM::Command
