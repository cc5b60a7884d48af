#pragma once

#include <functional>
#include <optional>

#include "discrete/Piecewise.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

/// Collective: the problem with its differentiated unknowns found, and with what an application's model
/// leaves open.
ProblemData completed(const ProblemData& problem, const Options& options, const Team& team);

/// Collective: the guess as a function of time, for the start of a march. The problem has to outlive it.
std::function<void(double t, double* x)> guessNearStart(const Context& context);

/// The mesh of an earlier solution on the same interval, if the guess is one.
std::optional<Mesh> guessMesh(const ProblemData& problem);

/// Collective: sets x, which is zero, to the problem's guess.
void setGuess(const Context& context, Piecewise& x);

}  // namespace LSCM::Details
