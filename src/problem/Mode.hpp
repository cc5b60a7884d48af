#pragma once

#include <tuple>
#include <vector>

#include "base/Archive.hpp"
#include "problem/Switching.hpp"

namespace LSCM::Details {

/// A surface that the solution slides along, with the switches that change there.
struct Slide {
  struct Member {
    int index = 0;
    double off = 0;  ///< its value below the surface
    double on = 0;

    bool operator<(const Member& other) const {
      return std::tie(index, off, on) < std::tie(other.index, other.off, other.on);
    }
    void archive(Archive& archive) { archive(index, off, on); }
  };
  /// The function of the first one is at the top of the cell of its `off`.
  std::vector<Member> members;

  bool operator<(const Slide& other) const { return members < other.members; }
  void archive(Archive& archive) { archive(members); }
};

/// One choice among the branches of a problem's equations.
struct Mode {
  std::vector<double> values;  ///< per switch; those of a slide are off
  std::vector<Slide> slides;   ///< rising

  /// Lets the model read the values.
  void hold(const Switching& switching) const;
  /// Ends a slide on one of its sides.
  void release(int slide, bool up);

  bool operator<(const Mode& other) const {
    return std::tie(values, slides) < std::tie(other.values, other.slides);
  }
  void archive(Archive& archive) { archive(values, slides); }
};

/// Lets the model read the values of one side of a slide.
void holdSide(const Switching& switching, const Slide& slide, bool on);

/// The functions of all switches, with the values that are held. That of switch k at point p is at k * count
/// + p. It is NaN where the switch does not matter, or the function is not defined.
std::vector<double> switchFunctions(const Switching& switching, const Points<double>& at, int unknowns);

/// The mode that a point has, if its functions are read as they stand. It is left held.
Mode modeAt(const Switching& switching, double t, const std::vector<double>& x,
            const std::vector<double>& dx);

/// The group that has a switch's function.
const Switching::Group& groupOf(const Switching& switching, int index);

/// The derivatives of a switch's function at one point, with the equation 0.
std::vector<Partials> gradientOf(const Switching& switching, int index, double t, const double* x,
                                 const double* dx);

}  // namespace LSCM::Details
