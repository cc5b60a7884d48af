#pragma once

#include <map>
#include <optional>
#include <string>

#include "solve/switched/Crossings.hpp"

namespace LSCM::Details {

/// Follows the times at which each function crosses, and tells when they pile up.
class Accumulation {
 public:
  explicit Accumulation(double begin) : begin_(begin) {}

  /// Takes a crossing of a switch, or the firing of an event. Returns whether the run cannot get past those
  /// that follow before the end.
  bool see(const Exit& exit, bool isEvent, double t, double end);
  /// The time between the last like crossings of a row.
  std::optional<double> period(int row) const;

 private:
  struct Series {
    std::optional<double> last;
    std::optional<double> beforeLast;
    std::optional<double> gap;
    double slope = 0;
    int shrinking = 0;  ///< so many gaps in a row were shorter than the one before
    int noisy = 0;      ///< so many in a row did not take the function clear of its errors
  };

  double begin_;
  std::map<int, Series> series_;
};

/// `what` names the event or the switch.
Verdict accumulatesAt(double t, const std::string& what);

}  // namespace LSCM::Details
