#pragma once

#include <deque>
#include <optional>

#include "analysis/Survey.hpp"
#include "solve/march/Growth.hpp"
#include "solve/march/Track.hpp"

namespace LSCM::Details {

/// Takes the final steps of a march: it stores them or hands them to the monitor, and watches along them for
/// hidden growth, and for a change in a nonlinear problem's structure.
class Record {
 public:
  /// `structure` is that at the start; without it, nothing is watched. The context is of one rank.
  Record(const Context& context, std::shared_ptr<const Space> space,
         const std::optional<Structure>& structure, double error, bool observed);

  /// Returns whether the march is to go on.
  bool add(Step step);
  /// Looks at the steps that have not been watched yet.
  void close();

  bool wasStopped() const { return stopped_; }
  const std::optional<double>& singularAt() const { return singularAt_; }
  const Growth& growth() const { return growth_; }
  long long steps() const { return steps_; }
  double bytes() const {
    return static_cast<double>(kept_.size() * (sizeof(Step) + 2 * sizeof(double) * space_->columns()));
  }

  /// The steps stored, or the last one if they were observed, up to a singular point. Nothing if there are
  /// none.
  std::optional<Piecewise> function() const;

 private:
  using Steps = std::deque<Step>;
  Piecewise join(const Steps::const_iterator& first, const Steps::const_iterator& end) const;
  void watch();

  const Context& context_;
  std::shared_ptr<const Space> space_;
  double error_;
  bool observed_;
  Steps kept_;
  long long steps_ = 0;
  bool stopped_ = false;

  std::optional<Analyser> analyser_;
  std::optional<Sighting> sighting_;
  int unwatched_ = 0;
  std::optional<double> singularAt_;
  Growth growth_;
};

}  // namespace LSCM::Details
