#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "LSCM_Report.hpp"

namespace LSCM {

/// What one case of a batch leaves.
struct CaseResult {
  std::optional<Status> status;  ///< none if the case threw
  std::string message;           ///< the case's own, or what it threw
  std::vector<double> values;
};

/// Many independent cases on one communicator.
struct Batch {
  int cases = 0;
  /// Runs one case, collectively over a group of ranks. The result of the group's first rank counts.
  std::function<CaseResult(int index, const Teuchos::RCP<const Teuchos::Comm<int>>& group)> run;
  /// The size of a group. Ranks that are left over form a smaller one.
  int ranksPerCase = 1;
  /// Called on a group's first rank as soon as a case has ended. It may be empty. If it throws, no further
  /// case is handed out, and runBatch throws on every rank.
  std::function<void(int index, const CaseResult&)> finished;
};

/// Collective. Hands each case to the next group that is free. A group is set aside to do so only if there
/// are many, and MPI has no one-sided transport. A case that throws on any rank of its group is recorded, and
/// the rest go on. Returns all results on every rank, in the order of the cases.
std::vector<CaseResult> runBatch(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Batch& batch);

}  // namespace LSCM
