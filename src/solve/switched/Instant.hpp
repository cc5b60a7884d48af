#pragma once

#include <vector>

#include "solve/switched/EventBook.hpp"
#include "solve/switched/Settling.hpp"

namespace LSCM::Details {

// What the last step of a leg hands on to the next leg. The leg's mode has to be held.

/// The state at t, with that of the reference so much later.
Outset outsetAt(const Course& course, const Stride& stride, double t, double lag);

/// Per switch and event: see Nearness.
std::vector<double> slackAt(const Course& course, const Opening& opening, double t);

/// How much later than at t the reference gets to the level of an exit.
double lagOf(const Opening& opening, const EventBook& events, const Exit& exit, double t);

}  // namespace LSCM::Details
