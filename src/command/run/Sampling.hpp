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

/// Collective. Solves a job, and takes the values at these times. Unless `keepsAll`, a march is sampled as it
/// goes, so that its memory does not grow; the solution is then only its last step.
Sampled solveAndSample(const Solver& solver, const Job& job, std::vector<double> times, bool keepsAll,
                       Monitor monitor);

}  // namespace LSCM::Command
