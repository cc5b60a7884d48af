#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

namespace LSCM::Details {

/// The bytes that one of `sharing` processes on this machine can hope to allocate.
double memoryPerProcess(int sharing);

/// Asks for huge pages for as much of this untouched memory as they can cover.
void adviseHugePages(void* start, std::size_t bytes);

/// Uninitialised doubles, aligned for any vector instruction. A large buffer asks for huge pages,
/// because first touching small ones costs as much as factoring the blocks that they hold.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size);

  double* data() { return entries_.get(); }
  const double* data() const { return entries_.get(); }
  std::size_t size() const { return size_; }
  void zero();

 private:
  struct Release {
    void operator()(double* entries) const { std::free(entries); }
  };
  std::unique_ptr<double, Release> entries_;
  std::size_t size_ = 0;
};

}  // namespace LSCM::Details
