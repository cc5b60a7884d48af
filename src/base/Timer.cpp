#include "base/Timer.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <thread>

namespace LSCM::Details {
namespace {

/// That which loads the library.
const std::thread::id mainThread = std::this_thread::get_id();

}  // namespace

Timer::Timer(const char* name) {
  if (name != nullptr && std::this_thread::get_id() == mainThread)
    monitor_ = std::make_shared<Teuchos::TimeMonitor>(*Teuchos::TimeMonitor::getNewCounter(name));
}

}  // namespace LSCM::Details
