#include "base/Timer.hpp"

#include <Teuchos_TimeMonitor.hpp>

namespace LSCM::Details {

Timer::Timer(const char* name) {
  if (name != nullptr)
    monitor_ = std::make_shared<Teuchos::TimeMonitor>(*Teuchos::TimeMonitor::getNewCounter(name));
}

}  // namespace LSCM::Details
