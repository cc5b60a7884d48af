#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solve/step/Start.hpp"

namespace LSCM::Details {

/// An application's initial vector after the impulse that makes it consistent.
struct Repair {
  std::vector<double> values;
  std::string warning;

  /// Records it in a solve from these values.
  void markOn(Attempt& attempt) const;
};

/// The repair, if a solve from the initial vector casts doubt on it, and it proves inconsistent. A solve that
/// has met every entry costs nothing more. Values that the user fixes at the start stay. The user's other
/// conditions take no part: they act on the repaired vector as on any consistent one.
std::optional<Repair> repairAfter(const Context& context, const Attempt& solve, int index);

/// The problem with this initial vector in place of its own.
ProblemData withInitialVector(ProblemData problem, const std::vector<double>& values);

/// The first step of the context's problem, from a repaired initial vector if need be. The context is of one
/// rank.
std::shared_ptr<Start> findStart(const Context& context, const TimeFunction& guess, const Stepping& stepping);

}  // namespace LSCM::Details
