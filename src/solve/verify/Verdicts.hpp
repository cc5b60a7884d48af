#pragma once

#include <optional>
#include <vector>

#include "analysis/Selection.hpp"
#include "solve/setup/Attempt.hpp"

namespace LSCM::Details {

// The findings of the checks, in the user's terms.

Verdict notRegular(bool linear);
Verdict irregularAt(double t);
Verdict rankChangeAt(double t);
Verdict notIsolated();
/// A nonlinear model has failed at a point that had been accepted.
Verdict leftDomain(const std::string& fault);
/// The verdict if the model is not finite in the first interval of the guess x.
std::optional<Verdict> notFiniteAt(const ProblemData& problem, const Piecewise& x);

Verdict underdetermined(const ProblemData& problem, const Selection& selection, const Findings& findings);

/// A surplus condition that a solution misses.
struct Contradiction {
  Selection::Surplus surplus;
  std::vector<double> values;  ///< of its readings
  double misfit;
};
Verdict inconsistent(const ProblemData& problem, const Contradiction& found, const Findings& findings);
/// The warning for a nominal one.
std::string gaveWay(const ProblemData& problem, const Contradiction& found);

/// The readings, such as "x(0) and v(1)".
std::string describe(const ProblemData& problem, const std::vector<Reading>& readings);

}  // namespace LSCM::Details
