#pragma once

#include <functional>

namespace LSCM::Details {

/// The threads of one rank: those of Kokkos' host space if it has several, and else those of OpenMP.
class Threads {
 public:
  static constexpr int most = 1024;

  /// The calling thread alone.
  Threads() = default;
  /// Without OpenMP and a threaded Kokkos, there is only one.
  explicit Threads(int wanted);
  /// As many as Kokkos' host space has.
  static int ofKokkos();

  int count() const { return count_; }

  /// Calls work(worker, begin, end) for runs that cover the items from 0 to `items`, side by side. A run has
  /// at least `grain` items, and the workers are numbered from 0 in the order of their runs. If some throw,
  /// the exception of the first is passed on.
  template <class Work>
  void split(int items, int grain, const Work& work) const {
    const int workers = count_ > 1 ? items / grain : 1;
    workers > 1 ? inParallel(workers < count_ ? workers : count_, items, work) : work(0, 0, items);
  }

 private:
  static void inParallel(int workers, int items, const std::function<void(int, int, int)>& work);

  int count_ = 1;
};

/// A loop that does little with each interval pays for a thread from so many on.
constexpr int lightGrain = 256;

}  // namespace LSCM::Details
