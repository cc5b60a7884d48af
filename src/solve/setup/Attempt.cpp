#include "solve/setup/Attempt.hpp"

#include <algorithm>
#include <numeric>

namespace LSCM::Details {

void Findings::add(const Structure& structure, double t) {
  index = structure.index();
  freedom = structure.freedom();
  if (structure.close && !closeRankAt) closeRankAt = t;
}

void Findings::add(const Findings& later) {
  if (later.index) index = later.index;
  if (later.freedom) freedom = later.freedom;
  if (!closeRankAt) closeRankAt = later.closeRankAt;
  warn(later.warnings);
}

void Findings::warn(const std::vector<std::string>& later) {
  for (const std::string& warning : later) {
    if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end()) warnings.push_back(warning);
  }
}

double Attempt::error() const { return worst(largest(errors), largestError.value_or(0)); }

double largest(const std::vector<double>& errors) {
  return std::accumulate(errors.begin(), errors.end(), 0.0, worst<double>);
}

}  // namespace LSCM::Details
