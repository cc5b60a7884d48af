#include "base/Threads.hpp"

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <atomic>
#include <exception>
#include <vector>

namespace LSCM::Details {
namespace {

/// One parallel loop. Its counter orders the workers' memory with the caller's, as the loop itself does. But
/// ThreadSanitizer cannot see into GCC's OpenMP library, and needs it.
struct Loop {
  int workers;
  long long items;
  const std::function<void(int, int, int)>& work;
  std::vector<std::exception_ptr> failures;
  std::atomic<int> phase{0};

  __attribute__((noinline)) void run(int worker) {
    phase.load(std::memory_order_acquire);
    try {
      work(worker, static_cast<int>(items * worker / workers),
           static_cast<int>(items * (worker + 1) / workers));
    } catch (...) {
      failures[worker] = std::current_exception();
    }
    phase.fetch_add(1, std::memory_order_release);
  }
};

__attribute__((no_sanitize_thread)) void runOnOpenMp(Loop* loop, int workers) {
#ifdef _OPENMP
  // A smaller team than the last would end the other threads, and the next one start them again.
  static thread_local int team = 1;
  team = std::max(team, workers);
#pragma omp parallel for num_threads(team) schedule(static, 1)
#endif
  for (int worker = 0; worker < workers; ++worker) loop->run(worker);
}

}  // namespace

int Threads::ofKokkos() {
  return Kokkos::is_initialized() ? Kokkos::DefaultHostExecutionSpace().concurrency() : 1;
}

Threads::Threads(int wanted) : count_(wanted) {
#ifndef _OPENMP
  if (ofKokkos() == 1) count_ = 1;
#endif
}

void Threads::inParallel(int workers, int items, const std::function<void(int, int, int)>& work) {
  Loop loop{workers, items, work, std::vector<std::exception_ptr>(workers)};
  loop.phase.store(1, std::memory_order_release);
  if (ofKokkos() > 1) {
    using Host = Kokkos::DefaultHostExecutionSpace;
    Kokkos::parallel_for("LSCM::intervals", Kokkos::RangePolicy<Host>(0, workers).set_chunk_size(1),
                         [&loop](int worker) { loop.run(worker); });
    Host().fence();
  } else {
    runOnOpenMp(&loop, workers);
  }
  loop.phase.load(std::memory_order_acquire);
  for (const std::exception_ptr& failure : loop.failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace LSCM::Details
