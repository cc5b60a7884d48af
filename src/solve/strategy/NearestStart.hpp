#pragma once

#include "solve/step/Start.hpp"

namespace LSCM::Details {

/// Moves a start along the freedom that its conditions leave, to the point nearest to the guess. It is a
/// projected gradient method with the step length of Barzilai and Borwein. The context is of one rank.
Verified nearestStart(const Context& context, const TimeFunction& guess, Verified start,
                      const Stepping& stepping);

}  // namespace LSCM::Details
