#pragma once

#include <optional>

#include "analysis/Survey.hpp"
#include "solve/step/Growth.hpp"

namespace LSCM::Details {

/// Samples the structure along the steps of a march, for a change of rank and for hidden growth.
class Watch {
 public:
  /// A sample costs as much as a step, so one is taken for every so many.
  static constexpr int stepsPerSample = 8;
  /// A step that is longer than this fraction of the run is always sampled.
  static constexpr double longStep = 1.0 / 40;

  /// The context is of one rank, and its problem and options have to outlive this object. `structure` is that
  /// at the start, and the steps have about this relative error.
  Watch(const Context& context, const Structure& structure, double error);

  void add(const Step& step);
  /// Samples the last step, unless that has been done.
  void look();
  /// The next step does not continue the last one, so nothing is looked for between them.
  void interrupt();

  int freedom() const { return sighting_.structure.freedom(); }
  const std::optional<double>& singularAt() const { return singularAt_; }
  const Growth& growth() const { return growth_; }

  void archive(Archive& archive);

 private:
  Context context_;
  double error_;
  Analyser analyser_;
  Steps recent_;  ///< from that of the sighting on
  Sighting sighting_;
  bool connected_ = true;  ///< the recent steps lead on from the sighting
  int unseen_ = 0;
  std::optional<double> singularAt_;
  Growth growth_;
};

}  // namespace LSCM::Details
