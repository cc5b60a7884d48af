#pragma once

#include <stdexcept>
#include <string>

#include "base/Stopwatch.hpp"
#include "base/Text.hpp"
#include "problem/Parametric.hpp"

namespace LSCM::Details {

// What fits and continuation have in common.

/// The place of a parameter that a study is to vary. Throws std::invalid_argument if it is unknown or free.
inline int placeOfVaried(const Parametric& parametric, const std::string& name) {
  const int place = parametric.placeOf(name);
  if (parametric.isFree(place))
    throw std::invalid_argument(concat("The parameter ", name, " is free, so the conditions decide it."));
  return place;
}

/// The result of a study, with the time that it took in its report.
template <class Study>
auto withTotalTime(const Study& study) {
  double seconds = 0;
  auto result = [&] {
    const Stopwatch watch(seconds);
    return study();
  }();
  result.report.seconds.total = seconds;
  return result;
}

}  // namespace LSCM::Details
