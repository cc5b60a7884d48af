#include "solve/derivative/Segment.hpp"

#include <algorithm>

#include "discrete/Transfer.hpp"

namespace LSCM::Details {
namespace {

/// Least squares would trade an initial value for a smaller residual where the derivatives grow much. So an
/// initial-value problem is marched, so many intervals at a time, which fill the vector lanes.
constexpr int marchedTogether = 16;
/// An interval that an event has cut to this fraction of its neighbour joins it, since it would amplify
/// rounding errors.
constexpr double cutSliver = 0.1;

Piecewise sliceOf(const Piecewise& x, int first, int end) {
  const auto mesh = std::make_shared<Mesh>();
  for (int i = first; i <= end; ++i) mesh->points.push_back(x.mesh().points[i]);
  Piecewise part(x.sharedSpace(), mesh, {0, end - first});
  std::copy(x.on(first), x.on(end), part.on(0));
  return part;
}

Mesh withoutSliver(const Subject& subject, const Mesh& mesh) {
  std::vector<double> points = mesh.points.all();
  if (subject.turns.empty() || mesh.intervals() < 2) return mesh;
  const int last = subject.stated.backward ? 0 : mesh.intervals() - 1;
  const int before = subject.stated.backward ? 1 : last - 1;
  const auto joint = points.begin() + std::max(last, before);
  const std::vector<double>& breaks = subject.problem.breakpoints;
  if (mesh.width(last) < cutSliver * mesh.width(before) &&
      !std::binary_search(breaks.begin(), breaks.end(), *joint))
    points.erase(joint);
  return {points};
}

}  // namespace

Piecewise onMesh(const Subject& subject, const Piecewise& x, const Mesh& mesh, int degree) {
  const auto space = std::make_shared<Space>(x.space().unknowns(), x.space().differentiated(), degree,
                                             subject.problem.ordering.unknowns);
  Piecewise result(space, std::make_shared<Mesh>(mesh), {0, mesh.intervals()});
  transfer(x, subject.team, result);
  return result;
}

std::vector<Segment> segmentsOf(const Subject& subject, const Piecewise& x) {
  const bool backward = subject.stated.backward;
  const std::vector<double> points = x.mesh().points.all();
  const auto pointAt = [&](int turn) {
    if (turn == 0 || turn >= length(subject.turns)) return (turn == 0) != backward ? 0 : x.mesh().intervals();
    return static_cast<int>(std::lower_bound(points.begin(), points.end() - 1, subject.turns[turn].t) -
                            points.begin());
  };
  std::vector<Segment> segments;
  for (int k = 0; k < std::max(length(subject.turns), 1); ++k) {
    const auto [first, end] = std::minmax({pointAt(k), pointAt(k + 1)});
    if (first == end) continue;
    const Piecewise cut = sliceOf(x, first, end);
    const Piecewise leg = onMesh(subject, cut, withoutSliver(subject, cut.mesh()), x.space().degree());
    const int count = leg.mesh().intervals();
    const int most = subject.isInitial && !subject.isSparse ? marchedTogether : count;
    for (int done = 0; done < count; done += most) {
      const int next = std::min(done + most, count);
      segments.push_back({backward ? sliceOf(leg, count - next, count - done) : sliceOf(leg, done, next),
                          subject.turns.empty() ? nullptr : &subject.turns[k], done == 0 && k > 0, backward});
    }
  }
  return segments;
}

int joinIntervals(const Subject& subject, int count, std::vector<Segment>& segments) {
  int left = 0;
  for (Segment& segment : segments) {
    const Mesh& mesh = segment.x.mesh();
    const int parts = (mesh.intervals() + count - 1) / count;
    std::vector<double> points(parts + 1);
    for (int i = 0; i <= parts; ++i) points[i] = mesh.points[i * mesh.intervals() / parts];
    std::vector<double> breaks;
    for (const double t : subject.problem.breakpoints)
      if (t > mesh.begin() && t < mesh.end()) breaks.push_back(t);
    segment.x = onMesh(subject, segment.x, withPoints({points}, breaks, 0), segment.x.space().degree());
    left += segment.x.mesh().intervals();
  }
  return left;
}

Piecewise joinedSegments(std::vector<Piecewise> parts) {
  if (parts.front().mesh().begin() > parts.back().mesh().begin()) std::reverse(parts.begin(), parts.end());
  const auto mesh = std::make_shared<Mesh>(Mesh{{parts[0].mesh().begin()}});
  for (const Piecewise& part : parts)
    for (int i = 1; i <= part.mesh().intervals(); ++i) mesh->points.push_back(part.mesh().points[i]);
  Piecewise whole(parts[0].sharedSpace(), mesh, {0, mesh->intervals()});
  double* next = whole.on(0);
  for (const Piecewise& part : parts) next = std::copy(part.on(0), part.on(part.mesh().intervals()), next);
  return whole;
}

}  // namespace LSCM::Details
