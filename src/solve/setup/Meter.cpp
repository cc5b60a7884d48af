#include "solve/setup/Meter.hpp"

namespace LSCM::Details {

Meter::Meter(Team peers, std::optional<double> limit, std::function<void(const Work&)> progress)
    : peers_(std::move(peers)), limit_(limit), progress_(std::move(progress)) {}

bool Meter::isLateHere() const {
  return limit_ && std::chrono::duration<double>(Clock::now() - start_).count() > *limit_;
}

bool Meter::proceed(const std::function<bool()>& task) const {
  enum Vote { Ended, Late, GoOn };
  const int vote = peers_.vote([&]() -> int {
    const bool goesOn = task();
    if (progress_) progress_(work);
    if (!goesOn) return Ended;
    return isLateHere() ? Late : GoOn;
  });
  if (vote == Late) throw TimeIsUp();
  return vote == GoOn;
}

}  // namespace LSCM::Details
