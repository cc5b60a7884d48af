#pragma once

#include <string>
#include <utility>
#include <vector>

#include "solve/derivative/Segment.hpp"

namespace LSCM::Details {

/// A condition on a change: the sum of the factors times its readings, and of those of the parameters, is 0.
struct LinearRow {
  std::string text;
  std::vector<Reading> readings;  ///< of own unknowns
  std::vector<double> factors;
  std::vector<std::pair<int, double>> byParameter = {};
};

/// The problem's conditions, linearised at x. Where the ends of the interval follow parameters, so do their
/// times. Of a distributed model a rank has those of its own unknowns.
std::vector<LinearRow> statedRows(const Subject& subject, const Piecewise& x);

/// One for each unknown whose derivative occurs at the start of a segment, which takes its value there. The
/// segment's turn has to be held.
std::vector<LinearRow> startRows(const Subject& subject, const Segment& segment);

/// The derivatives of the time at this fraction of the interval by the parameters. The free ones are among
/// the unknowns.
Local movingTime(const Subject& subject, double fraction);

}  // namespace LSCM::Details
