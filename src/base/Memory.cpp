#include "base/Memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <new>

namespace LSCM::Details {
namespace {

constexpr std::size_t hugePage = 2 << 20;

}  // namespace

double memoryPerProcess(int sharing) {
  double machine = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const char* file : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    double container = 0;
    if (std::ifstream(file) >> container) machine = std::min(machine, container);
  }
  rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &limit);
  return std::min(machine / sharing, static_cast<double>(limit.rlim_cur));
}

void adviseHugePages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(hugePage, hugePage, start, bytes) != nullptr)
    madvise(start, bytes / hugePage * hugePage, MADV_HUGEPAGE);
#endif
}

Buffer::Buffer(std::size_t size) : size_(size) {
  const std::size_t bytes = size * sizeof(double);
  const std::size_t alignment = bytes >= 2 * hugePage ? hugePage : 64;
  const std::size_t padded = (bytes / alignment + 1) * alignment;
  entries_.reset(static_cast<double*>(std::aligned_alloc(alignment, padded)));
  if (!entries_) throw std::bad_alloc();
  if (alignment == hugePage) adviseHugePages(entries_.get(), padded);
}

void Buffer::zero() { std::fill_n(data(), size_, 0.0); }

}  // namespace LSCM::Details
