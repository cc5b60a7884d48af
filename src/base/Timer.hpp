#pragma once

#include <memory>

namespace Teuchos {
class TimeMonitor;
}

namespace LSCM::Details {

/// Runs the Teuchos timer of this name during its life; none if the name is null. Teuchos' timers are
/// global and not safe for threads, so only the main thread runs them.
class Timer {
 public:
  explicit Timer(const char* name);

 private:
  std::shared_ptr<Teuchos::TimeMonitor> monitor_;
};

}  // namespace LSCM::Details
