#pragma once

#include <string>
#include <vector>

#include "solve/derivative/Sweep.hpp"

namespace LSCM::Details {

/// Measures the errors of the tangents of a sweep. That of s = dx/dp counts against |s| + (|x| + floor) / |p|
/// on its interval. Where p is 0, the largest |s| / (|x| + floor) stands for 1 / |p|. Calls are collective.
class Yardstick {
 public:
  /// `sizes` has |p| for each direction but the first. All arguments have to outlive this object.
  Yardstick(const Subject& subject, const std::vector<Segment>& segments, const Tangents& tangents,
            const std::vector<double>& sizes);

  /// Per direction and own unknown, the largest relative difference to tangents of a lower degree.
  std::vector<std::vector<double>> distanceTo(const Tangents& lower) const;
  /// The largest |s| / (|x| + floor) of a direction.
  double effectOf(int direction) const;
  /// Per interval of a segment, the largest relative size of the last terms.
  std::vector<double> tails(int segment) const;

  /// The row that is missed most.
  struct Miss {
    double size = 0;
    int segment = 0;
    std::string text;
  };
  Miss largestMiss() const;

 private:
  /// Per own unknown, (|x| + floor) / |p|.
  std::vector<double> floorsOn(int segment, int interval, int direction) const;

  const Subject& subject_;
  const std::vector<Segment>& segments_;
  const Tangents& tangents_;
  std::vector<double> rates_;  ///< 1 / |p|
};

}  // namespace LSCM::Details
