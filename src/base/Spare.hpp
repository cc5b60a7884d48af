#pragma once

#include <cstddef>
#include <mutex>
#include <utility>
#include <vector>

namespace LSCM::Details {

/// Keeps a large work array between calls, since fresh pages cost more than one pass over them. Any thread
/// may take it; one that finds it gone gets a new one.
template <class T>
class Spare {
 public:
  /// As it was given back, if it has this size; else value-initialised.
  std::vector<T> take(std::size_t size) {
    {
      const std::lock_guard lock(mutex_);
      if (kept_.size() == size) return std::exchange(kept_, {});
    }
    return std::vector<T>(size);
  }

  void giveBack(std::vector<T> array) {
    const std::lock_guard lock(mutex_);
    kept_.swap(array);
  }

 private:
  std::mutex mutex_;
  std::vector<T> kept_;
};

}  // namespace LSCM::Details
