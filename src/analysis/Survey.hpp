#pragma once

#include <optional>

#include "analysis/Analyser.hpp"

namespace LSCM::Details {

/// What a problem is like along an interval.
struct Survey {
  /// That of its first regular stretch. Nothing if the model is not finite at any sample.
  std::optional<Structure> structure;
  /// The first time found at which a rank changes.
  std::optional<double> singularAt;
  /// A time at which a rank decision was close.
  std::optional<double> closeAt;

  bool isRegular() const { return structure && structure->regular; }
};

/// The structure at a few inner times; the first that is regular, if any is.
std::optional<Structure> typicalStructure(Analyser& analyser, double begin, double end);

/// Samples at so many times, and searches between them where the determinant changes its sign or dips.
/// Singular points that leave no such trace at the samples are missed.
Survey survey(Analyser& analyser, double begin, double end, int samples);

/// The structure at one time.
struct Sighting {
  double t;
  Structure structure;
};

/// A singular point between a regular sighting and a later one, if they show that there is one.
std::optional<double> singularBetween(Analyser& analyser, const Sighting& first, const Sighting& second);

}  // namespace LSCM::Details
