#pragma once

#include <vector>

#include "solve/switched/Settling.hpp"

namespace LSCM::Details {

/// Takes a run across a surface at which the solution has an infinite slope, as that of m |m| = 1 - t has.
/// The steps shrink to nothing before it, and none starts right on it. So the next leg starts a little later,
/// and later still if that fails.
class Leaps {
 public:
  /// The course has to outlive this object.
  explicit Leaps(const Course& course) : course_(course) {}

  /// Takes each final step.
  void see(const Step& step, double span);
  /// Switches have changed at t.
  void begin(double t);
  /// Whether that is so recent that a failure at t may be due to it.
  bool isRecent(double t, double span) const;

  /// The switches that a leg which has stalled at t was about to change. It begins a leap if there are any.
  std::vector<Exit> ahead(const Opening& opening, double t, double span);
  /// Moves an outset on, with the functions that have crossed inside their cells. Returns false if it would
  /// be too far.
  bool extend(Outset& outset, const Mode& mode, Nearness& nearness, const Horizon& horizon);

 private:
  const Course& course_;
  std::vector<int> differentiated_;
  /// Those of the last step that was long enough to have them right.
  std::vector<double> slopes_;
  double begun_ = -infinity;
  double gap_ = 0;  ///< the least for the next leap
};

}  // namespace LSCM::Details
