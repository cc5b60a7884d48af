#include "base/MemoryBudget.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <stdexcept>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

/// 0 where the system does not tell.
double residentBytes() {
  double pages = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> pages >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

long long mebibytes(double bytes) {
  constexpr double mebibyte = 1 << 20;
  return std::llround(std::ceil(std::max(bytes, 0.0) / mebibyte));
}

}  // namespace

MemoryBudget::MemoryBudget(Team team, std::optional<double> limit)
    : team_(std::move(team)),
      start_(residentBytes()),
      limit_(team_.memory() - start_),
      given_(limit && *limit < limit_) {
  if (given_) limit_ = *limit;
}

double MemoryBudget::left() const { return limit_ - std::max(residentBytes() - start_, 0.0); }

void MemoryBudget::require(double bytes, const std::string& what) const {
  team_.together([&] {
    const double room = left();
    if (bytes <= room) return;
    throw std::length_error(concat(what, " need ", mebibytes(bytes), " MiB more on a rank, but only ",
                                   mebibytes(room), " of ", given_ ? "the \"Maximum Memory\" of " : "its ",
                                   mebibytes(limit_), " MiB are left."));
  });
}

}  // namespace LSCM::Details
