#pragma once

#include <utility>
#include <vector>

#include "base/Numbers.hpp"

namespace LSCM::Details {

/// A list of rising times. Even ones are computed when they are read, so that no rank has to make them all.
class MeshPoints {
 public:
  MeshPoints() = default;
  MeshPoints(std::vector<double> list) : list_(std::move(list)) {}
  MeshPoints(std::initializer_list<double> list) : list_(list) {}
  static MeshPoints even(double begin, double end, int intervals);

  int size() const { return intervals_ > 0 ? intervals_ + 1 : length(list_); }
  double operator[](int i) const {
    if (intervals_ == 0) return list_[i];
    return i == intervals_ ? list_[1]
                           : static_cast<double>(list_[0] + (Extended(list_[1]) - list_[0]) * i / intervals_);
  }
  double front() const { return list_.front(); }
  double back() const { return list_.back(); }
  /// Not for even ones.
  void push_back(double t) { list_.push_back(t); }  // NOLINT(readability-identifier-naming)
  std::vector<double> all() const;
  bool operator==(const MeshPoints& other) const;

 private:
  std::vector<double> list_;  ///< of even ones only the ends
  int intervals_ = 0;         ///< if they are even
};

/// Every rank can read all its points.
struct Mesh {
  MeshPoints points;

  int intervals() const { return points.size() - 1; }
  double begin() const { return points.front(); }
  double end() const { return points.back(); }
  template <class Real = double>
  Real width(int interval) const {
    return Real(points[interval + 1]) - Real(points[interval]);
  }
  /// The interval that holds t; at a mesh point the one that starts there, if there is one.
  int find(double t) const;
  /// Where t lies in an interval, from 0 to 1.
  Extended place(int interval, Extended t) const {
    return (t - points[interval]) / width<Extended>(interval);
  }
};

Mesh uniformMesh(double begin, double end, int intervals);
/// Throws unless the points rise from `begin` to `end`. Ends that are off by rounding alone are corrected.
Mesh givenMesh(double begin, double end, std::vector<double> points);

/// Makes the times mesh points. A point that is nearer to one than `nearness` times its interval moves there.
Mesh withPoints(Mesh mesh, const std::vector<double>& times, double nearness);

/// A run of intervals.
struct Range {
  int first = 0;
  int count = 0;

  int end() const { return first + count; }
  bool holds(int interval) const { return interval >= first && interval < end(); }
};

/// The intervals of one rank. The last rank always has some.
inline Range shareOf(int intervals, int rank, int ranks) {
  const auto start = [=](long long r) { return static_cast<int>(intervals * r / ranks); };
  return {start(rank), start(rank + 1) - start(rank)};
}

}  // namespace LSCM::Details
