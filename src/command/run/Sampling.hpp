#pragma once

#include <LSCM_Solver.hpp>
#include <optional>

#include "command/input/Job.hpp"
#include "command/output/Formats.hpp"

namespace LSCM::Command {

struct Sampled {
  Solution solution;
  Table table;
  std::optional<Errors> errors;  ///< if the job has an exact solution; NaN if the solve gave none
};

/// Collective. Solves a job, and takes the values at its times, or else at so many even ones. Unless
/// `keepsAll`, a march is sampled as it goes, so that its memory does not grow; the solution is then only its
/// last step.
Sampled solveAndSample(const Solver& solver, const Job& job, int samples, bool keepsAll, Monitor monitor);
/// Collective: the same for a whole solution.
Sampled sampled(const Solution& solution, const Job& job, int samples);
/// Collective: the derivatives of a table's columns, from a solution's.
Table derivativesOf(const Table& table, const Solution& derivative, const Columns& columns);

/// Collective. If the run of a job that may stop ended early, its table ends too, with a row at that time.
void cutAtStop(const Job& job, Sampled& sampled);

/// Collective: the columns that a plot shows, at times close enough to draw them and their jumps.
Table curvesOf(const Solution& solution, const Columns& columns);

}  // namespace LSCM::Command
