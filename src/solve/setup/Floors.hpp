#pragma once

#include <vector>

#include "discrete/Piecewise.hpp"
#include "solve/setup/Context.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {

// A solve weighs equations, damps steps and measures local errors against each unknown's magnitude plus a
// floor. The absolute tolerance would be a poor floor: a tiny unknown can drive a large one. So the floors
// come from a function x near the solution, and from the equations there.
//
// With W = dF/dx + (dF/dx') / T for a run of length T, the entry (i, j) of C = |W^-1| |W| bounds how far
// unknown i moves when the terms with unknown j are off by one unit of j. So C |x| gives a size to an unknown
// that is zero or mere noise, and a floor of j may not exceed the size of i over C_ij.

/// Local tolerances have a margin, so a floor may exceed a size by this factor. It leaves a model whose
/// unknowns are near 1 with the floors of its tolerance.
constexpr double floorSlack = 10;

enum class Aim {
  Search,    ///< to find a solution: the floors depend neither on the units nor on the tolerance
  Tolerance  ///< to meet the tolerance: no floor is above that of the absolute tolerance
};

/// Collective: per unknown, the largest magnitude of x, or the entry of `least` if that is larger. Missing
/// entries are 0.
std::vector<double> peaksOf(const Piecewise& x, const Team& team, std::vector<double> least);

/// Collective: the floors for a function on the whole interval.
std::vector<double> floorsAlong(const Context& context, const Piecewise& x, Aim aim);

/// The same for one step, on one rank. It raises `peaks`, the largest magnitudes before, to those of x.
std::vector<double> floorsOfStep(const Context& context, const Piecewise& x, Aim aim,
                                 std::vector<double>& peaks);

/// The shortest time in which a differential equation, at the guess for the start, would change its unknowns
/// by their sizes.
double quickestTime(const Context& context, const TimeFunction& guess);

/// A solve whose floors were off by more than this is done again.
constexpr double toleratedFloorChange = 4;

/// The largest factor, up or down, by which the size of an unknown of x differs between two sets of floors.
double floorChange(const Context& context, const Piecewise& x, const std::vector<double>& a,
                   const std::vector<double>& b);

}  // namespace LSCM::Details
