#include "solve/mesh/Marker.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {
namespace {

constexpr double asymptoticError = 1e-3;
/// The intervals within this fraction of the worst are split. One that is not resolved spoils its neighbours,
/// so at first the fraction is larger.
constexpr double markedFraction = 1e-3;
constexpr double firstMarkedFraction = 0.05;
/// The order predicts the parts only roughly.
constexpr double mostParts = 3;

/// An interval that is too long only by rounding errors is not split.
constexpr double widthSlack = 5e-13;
/// Intervals are joined only with this margin, so that they are not split again at once.
constexpr double joinedFraction = 0.1;
/// An interval spans at least so many roundings of the time, and this fraction of the mesh.
constexpr double leastRoundings = 1e3;
constexpr double leastFraction = 1e-20;

/// Each graded point is so many times nearer to the end. Grading is a guess, so it stays far from the least
/// length.
constexpr double gradingRatio = 10;
constexpr int gradedPoints = 3;
constexpr double gradedRoundings = 1e6;

}  // namespace

bool ErrorSummary::isAsymptotic() const { return size < asymptoticError; }

ErrorSummary summarise(const std::vector<LocalError>& errors, double target) {
  ErrorSummary summary;
  for (const LocalError& error : errors) {
    summary.size = worst(summary.size, error.size());
    summary.tail = worst(summary.tail, error.tail);
    summary.residual = worst(summary.residual, error.residual);
    summary.ratio = worst(summary.ratio, error.ratio(target));
    summary.spread += error.residual;
  }
  return summary;
}

Marking mark(const std::vector<LocalError>& errors, double target, double tolerance, int degree, int index) {
  const ErrorSummary summary = summarise(errors, target);
  const double least = summary.spreadError() > tolerance ? std::min(1.0, summary.ratio / 2) : 1;
  const double threshold =
      std::max(least, summary.ratio * (summary.isAsymptotic() ? markedFraction : firstMarkedFraction));
  Marking marking;
  int marked = 0;
  for (const LocalError& error : errors) {
    const bool poor = error.ratio(target) >= threshold;
    const double need = std::pow(error.ratio(target), 1.0 / std::max(1, degree - index + 1));
    const double parts = std::clamp(std::ceil(need), 2.0, mostParts);
    marking.parts.push_back(poor ? static_cast<int>(parts) : 1);
    marked += poor ? 1 : 0;
  }
  marking.widespread = 2 * marked >= length(errors);
  return marking;
}

Mesh split(const Mesh& mesh, const std::vector<int>& parts) {
  Mesh finer{{mesh.begin()}};
  for (int i = 0; i < mesh.intervals(); ++i) {
    for (int part = 1; part < parts[i]; ++part)
      finer.points.push_back(mesh.points[i] + mesh.width(i) * part / parts[i]);
    finer.points.push_back(mesh.points[i + 1]);
  }
  return finer;
}

Mesh joinEasy(const Mesh& mesh, const std::vector<LocalError>& errors, double target, int order,
              const std::vector<double>& kept, std::vector<int>& parts) {
  const int n = mesh.intervals();
  const auto isEasy = [&](int i, double width) {
    return errors[i].size() * std::pow(width / mesh.width(i), order) < joinedFraction * target;
  };
  Mesh coarser{{mesh.begin()}};
  std::vector<int> own;
  for (int i = 0; i < n; ++i) {
    own.push_back(parts[i]);
    if (i + 1 < n && *std::max_element(&parts[std::max(i - 1, 0)], parts.data() + std::min(i + 3, n)) == 1) {
      const double width = mesh.width(i) + mesh.width(i + 1);
      if (isEasy(i, width) && isEasy(i + 1, width) &&
          std::find(kept.begin(), kept.end(), mesh.points[i + 1]) == kept.end())
        ++i;
    }
    coarser.points.push_back(mesh.points[i + 1]);
  }
  parts = std::move(own);
  return coarser;
}

std::optional<double> unsplittable(const Mesh& mesh, const std::vector<int>& parts) {
  for (int i = 0; i < mesh.intervals(); ++i) {
    const double t = mesh.points[i];
    const double least =
        std::max(leastRoundings * epsilon * std::abs(t), leastFraction * (mesh.end() - mesh.begin()));
    if (parts[i] > 1 && mesh.width(i) < least) return t;
  }
  return std::nullopt;
}

Mesh gradedAtEnds(const Mesh& mesh) {
  std::vector<double> points;
  const double least = gradedRoundings * epsilon * std::max(std::abs(mesh.begin()), std::abs(mesh.end()));
  for (int level = 1; level <= gradedPoints; ++level) {
    const double part = std::pow(gradingRatio, -level);
    const double first = part * mesh.width(0);
    const double last = part * mesh.width(mesh.intervals() - 1);
    if (first > least) points.push_back(mesh.begin() + first);
    if (last > least) points.push_back(mesh.end() - last);
  }
  std::sort(points.begin(), points.end());
  return withPoints(mesh, points, 0);
}

std::vector<int> partsWithin(const Mesh& mesh, double longest, int most) {
  std::vector<int> parts(mesh.intervals());
  for (int i = 0; i < mesh.intervals(); ++i)
    parts[i] =
        static_cast<int>(std::clamp<double>(std::ceil(mesh.width(i) / longest * (1 - widthSlack)), 1, most));
  return parts;
}

}  // namespace LSCM::Details
