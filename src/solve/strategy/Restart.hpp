#pragma once

#include <memory>

#include "solve/step/Start.hpp"

namespace LSCM::Details {

/// A new start at a stepper's time, from values that may contradict a constraint. They jump as an impulse
/// would make them: a pendulum loses the part of its velocity that lies along the rod. The errors so far go
/// along. The context is of one rank.
std::shared_ptr<Start> restartFrom(const Context& context, const Stepper& stepper,
                                   const std::vector<double>& values);

}  // namespace LSCM::Details
