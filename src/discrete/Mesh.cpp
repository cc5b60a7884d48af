#include "discrete/Mesh.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"

namespace LSCM::Details {

MeshPoints MeshPoints::even(double begin, double end, int intervals) {
  MeshPoints points{begin, end};
  points.intervals_ = intervals;
  return points;
}

std::vector<double> MeshPoints::all() const {
  std::vector<double> list(size());
  for (int i = 0; i < size(); ++i) list[i] = (*this)[i];
  return list;
}

bool MeshPoints::operator==(const MeshPoints& other) const {
  return size() == other.size() &&
         (intervals_ == other.intervals_ ? list_ == other.list_ : all() == other.all());
}

int Mesh::find(double t) const {
  int low = 0;
  for (int high = intervals(); high - low > 1;) {
    const int middle = low + (high - low) / 2;
    (t < points[middle] ? high : low) = middle;
  }
  return low;
}

Mesh uniformMesh(double begin, double end, int intervals) {
  Mesh mesh{MeshPoints::even(begin, end, intervals)};
  const bool isInDoubt = (end - begin) / intervals <= 2 * epsilon * std::max(std::abs(begin), std::abs(end));
  for (int i = 1; i <= intervals && isInDoubt; ++i) {
    if (mesh.points[i] <= mesh.points[i - 1]) {
      throw std::invalid_argument(concat("Double precision cannot tell apart the ends of ", intervals,
                                         " intervals of total length ", end - begin, " near t = ", begin,
                                         "."));
    }
  }
  return mesh;
}

Mesh givenMesh(double begin, double end, std::vector<double> points) {
  if (points.size() < 2)
    throw std::invalid_argument(concat("A mesh needs at least 2 points, but has ", points.size(), "."));
  const double slack = 8 * epsilon * std::max(std::abs(begin), std::abs(end));
  if (!(std::abs(points.front() - begin) <= slack && std::abs(points.back() - end) <= slack)) {
    throw std::invalid_argument(concat("The mesh runs from ", points.front(), " to ", points.back(),
                                       ", but the interval is [", begin, ", ", end, "]."));
  }
  points.front() = begin;
  points.back() = end;
  for (int i = 1; i < length(points); ++i) {
    if (points[i] > points[i - 1]) continue;
    throw std::invalid_argument(concat("The mesh must rise, but point ", i, " is ", points[i], " and point ",
                                       i - 1, " is ", points[i - 1], "."));
  }
  return {std::move(points)};
}

Mesh withPoints(Mesh mesh, const std::vector<double>& times, double nearness) {
  if (times.empty()) return mesh;
  std::vector<bool> displaced(mesh.points.size());
  for (const double t : times) {
    const int interval = mesh.find(t);
    const Extended tau = mesh.place(interval, t);
    if (tau <= nearness) displaced[interval] = true;
    if (1 - tau <= nearness) displaced[interval + 1] = true;
  }
  std::vector<double> result = times;
  for (int i = 0; i <= mesh.intervals(); ++i) {
    if (!displaced[i] || i == 0 || i == mesh.intervals()) result.push_back(mesh.points[i]);
  }
  std::sort(result.begin(), result.end());
  return {std::move(result)};
}

}  // namespace LSCM::Details
