#pragma once

#include <functional>
#include <optional>

#include "discrete/Piecewise.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// A solution as another problem's guess sees it.
struct Trajectory {
  std::vector<std::string> names;
  Team team;
  std::shared_ptr<const Piecewise> function;
};

using TimeFunction = std::function<void(double t, double* x)>;

/// Collective: the guess between two times. The problem has to outlive it.
TimeFunction guessBetween(const ProblemData& problem, const Team& team, double begin, double end);

/// The mesh of an earlier solution on the same interval, if the guess is one.
std::optional<Mesh> guessMesh(const ProblemData& problem);

/// Collective: sets x, which is zero, to the problem's guess.
void setGuess(const Context& context, Piecewise& x);

/// Collective: the guess on a coarse mesh.
Piecewise coarseGuess(const Context& context);

/// Unknown j of a function of so many.
Guess guessOf(TimeFunction all, int j, int unknowns);

/// A copy of x, continued by its end values.
TimeFunction asGuess(const Piecewise& x);

}  // namespace LSCM::Details
