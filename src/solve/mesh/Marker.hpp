#pragma once

#include <optional>
#include <vector>

#include "discrete/Mesh.hpp"
#include "solve/estimate/LocalError.hpp"

namespace LSCM::Details {

// Where a mesh is refined. These are pure functions: they see no model and solve nothing.

/// The local errors of a whole mesh, against a target.
struct ErrorSummary {
  double size = 0;      ///< the largest
  double tail = 0;      ///< the largest
  double residual = 0;  ///< the largest
  double ratio = 0;     ///< the largest
  /// The sum of the residuals. Least squares spread the misfit of an unresolved layer evenly over the mesh,
  /// where it looks small on each interval, and the same at a higher degree. The error is about its square.
  double spread = 0;

  double spreadError() const { return spread * spread; }
  /// Whether the errors fall with the length of the intervals as the order says.
  bool isAsymptotic() const;
};
ErrorSummary summarise(const std::vector<LocalError>& errors, double target);

struct Marking {
  /// Per interval, the number of equal parts.
  std::vector<int> parts;
  /// At least half of them are to be split.
  bool widespread = false;
};

/// Marks by the maximum strategy. `target` is for the local errors, and `tolerance` for the global one.
Marking mark(const std::vector<LocalError>& errors, double target, double tolerance, int degree, int index);

Mesh split(const Mesh& mesh, const std::vector<int>& parts);
/// Joins pairs of neighbours whose errors would still be far within the target. The `kept` points stay, and
/// so do those near an interval that is to be split. The parts are changed to suit.
Mesh joinEasy(const Mesh& mesh, const std::vector<LocalError>& errors, double target, int order,
              const std::vector<double>& kept, std::vector<int>& parts);

/// The start of the first interval that is marked, but too short to be split.
std::optional<double> unsplittable(const Mesh& mesh, const std::vector<int>& parts);
/// With a few points more, which close in on both ends geometrically.
Mesh gradedAtEnds(const Mesh& mesh);
/// The parts that keep all intervals within a length. None is above `most`.
std::vector<int> partsWithin(const Mesh& mesh, double longest, int most);

}  // namespace LSCM::Details
