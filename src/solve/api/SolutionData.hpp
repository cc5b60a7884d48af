#pragma once

#include <mutex>

#include "LSCM_Solution.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {

struct Provenance;

/// It has a `function`, or the `history` of steps through shifted systems, or neither.
struct SolutionData {
  /// An application's model makes its own names.
  std::vector<std::string> ownNames;
  std::shared_ptr<const HostSystem> host;
  Team team;
  std::shared_ptr<const Piecewise> function;
  std::shared_ptr<const History> history;
  Report report;
  Options options;
  std::vector<Bound> bounds = {};
  std::vector<std::string> discreteNames = {};
  /// It has a row, and its times rise as the user sees them.
  Timeline discrete = {{-infinity}, {{}}};
  std::vector<Turn> turns = {};
  /// Null unless the problem has parameters, integrals or outputs.
  std::shared_ptr<const Provenance> origin = nullptr;
  /// The values of its parameters, and then of its integrals.
  std::vector<double> constants = {};
  /// If this is a derivative by a parameter: of which solution.
  std::shared_ptr<const SolutionData> primal = nullptr;
  /// All mesh points, once a user has asked for them.
  struct List {
    std::once_flag made;
    std::vector<double> points;
  };
  std::shared_ptr<List> meshList = std::make_shared<List>();

  const std::vector<std::string>& names() const;
  /// These throw with the diagnosis if there is no solution.
  const Mesh& mesh() const;
  /// A history is converted, and gathered if it is distributed.
  std::shared_ptr<const Piecewise> piecewise() const;
};

/// With the report of the attempt and of the context's meter.
Solution makeSolution(const Context& context, Attempt attempt);

/// Throws std::logic_error unless the problem is an application's.
const HostSystem& hostOf(const std::shared_ptr<const HostSystem>& host);

}  // namespace LSCM::Details
