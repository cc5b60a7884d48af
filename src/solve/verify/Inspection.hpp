#pragma once

#include <memory>
#include <optional>

#include "analysis/Selection.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// What the linearisation along a function is like, and which conditions fix its solution.
struct Inspection {
  Findings findings;
  std::optional<Structure> structure;
  /// Nothing if it cannot be made there.
  std::optional<Selection> selection;
  /// The equations are singular.
  std::optional<Verdict> failure;
};

/// Inspects the part of a problem that a solve covers. All calls are collective.
class Inspector {
 public:
  virtual ~Inspector() = default;

  virtual Inspection atGuess(const Piecewise& x) = 0;
  /// Along the x of an attempt, or along the guess if a linear problem's attempt found none.
  virtual Inspection along(const Piecewise& x, const Attempt& attempt, const std::vector<int>& preferred) = 0;
};

/// For the first step of a problem whose conditions all lie at its start. The context has to outlive it.
std::unique_ptr<Inspector> inspectStart(const Context& context);
/// For the whole interval, with this structure at the guess.
std::unique_ptr<Inspector> inspectInterval(const Context& context, std::optional<Structure> structure);

/// Collective: the typical structure of the linearisation at the guess.
std::optional<Structure> structureAtGuess(const Context& context);
/// Its index, or the one that is assumed without it.
int indexOf(const std::optional<Structure>& structure, const ProblemData& problem);

/// Collective: the structure all along the interval, for a solution on so many intervals.
struct Surveyed {
  Inspection inspection;
  std::optional<double> singularAt;
};
Surveyed surveyInterval(Analyser& analyser, int intervals);

}  // namespace LSCM::Details
