#pragma once

#include <optional>
#include <string>
#include <vector>

#include "LSCM_Solution.hpp"

namespace LSCM {

/// What Solver::analyze finds at the start of the interval. Only the conditions that lie there take part.
struct Analysis {
  /// It holds the index and the degrees of freedom. The status is Solved if the equations are regular and
  /// those conditions consistent; too few of them are no fault here.
  Report report;

  /// Of an initial-value problem above 200 unknowns, only the report and `initial` are filled in general.
  /// One set of unknowns whose initial values may all be prescribed, and then fix the solution.
  std::vector<std::string> prescribable;
  /// The unknowns whose initial values the equations fix on their own.
  std::vector<std::string> determined;
  /// Per prescribable unknown, how all initial values change per unit of it. For a matrix G, the
  /// values of G x may be prescribed if G times these vectors, as columns, has independent rows.
  std::vector<std::vector<double>> freedom;

  /// Consistent initial values and derivatives. Of those that meet the conditions, they are nearest to the
  /// guess, in the Euclidean norm over the unknowns that are differentiated or have a guess.
  std::optional<State> initial;
};

}  // namespace LSCM
