#pragma once

#include <cstddef>
#include <vector>

#include "base/Quadruple.hpp"

namespace LSCM::Details {

/// The entries of one point, from a list in which `count` points lie side by side, as in Points.
template <class Real>
std::vector<Real> ofPoint(const Real* all, std::size_t entries, std::size_t count, std::size_t point) {
  std::vector<Real> own(entries);
  for (std::size_t j = 0; j < entries; ++j) own[j] = all[j * count + point];
  return own;
}

/// The same, rounded to double.
template <class Real>
std::vector<double> doublesOfPoint(const Real* all, std::size_t entries, std::size_t count,
                                   std::size_t point) {
  std::vector<double> own(entries);
  for (std::size_t j = 0; j < entries; ++j) own[j] = nearestDouble(all[j * count + point]);
  return own;
}

}  // namespace LSCM::Details
