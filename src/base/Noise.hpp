#pragma once

#include <cstdint>

namespace LSCM::Details {

/// A number in [-1, 1) that looks random but depends on the index alone, and so not on ranks or earlier
/// calls. The mixing constants are those of the SplitMix64 generator.
inline double noise(long long index) {
  std::uint64_t bits = (static_cast<std::uint64_t>(index) + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
  return static_cast<double>(static_cast<std::int64_t>(bits ^ bits >> 31)) * 0x1p-63;
}

}  // namespace LSCM::Details
