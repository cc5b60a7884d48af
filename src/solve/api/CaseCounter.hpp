#pragma once

#include <Teuchos_Comm.hpp>
#include <memory>

namespace LSCM::Details {

/// Hands out the numbers of a batch's cases. Making and destroying one are collective.
class CaseCounter {
 public:
  virtual ~CaseCounter() = default;

  /// The number of a case that no one else gets. The first rank of each group calls it until that is beyond
  /// the last case.
  virtual long long take() = 0;
  /// No further case is handed out.
  virtual void stop() = 0;
};

/// By one-sided MPI where there is a transport for that, and else by messages.
std::unique_ptr<CaseCounter> makeCaseCounter(const Teuchos::Comm<int>& comm, int cases, int ranksPerCase);

}  // namespace LSCM::Details
