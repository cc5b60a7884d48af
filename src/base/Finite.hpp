#pragma once

#include <algorithm>
#include <cmath>

namespace LSCM::Details {

inline bool allFinite(const double* values, std::size_t count) {
  return std::all_of(values, values + count, [](double value) { return std::isfinite(value); });
}

template <class List>
bool allFinite(const List& values) {
  return allFinite(values.data(), values.size());
}

}  // namespace LSCM::Details
