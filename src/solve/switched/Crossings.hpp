#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "solve/switched/Bands.hpp"

namespace LSCM::Details {

/// A function leaves its cell.
struct Exit {
  int row = 0;
  bool up = false;
  double level = 0;  ///< the end of the cell
  double value = 0;
  double slope = 0;  ///< 0 unless it has come from clearly inside
  double band = 0;
  bool jumps = false;  ///< it is clearly outside at once
};

/// The functions that leave their cells at one instant.
struct Crossing {
  double t;
  std::vector<Exit> exits;
};

/// Finds where the functions of a leg leave their cells, however briefly.
///
/// On a piece of a step a function is replaced by its Chebyshev interpolant. The piece is halved until that
/// resolves the function, and is either bounded away from the level or monotone. A function has left once it
/// is outside by more than its band, and the time of that is the last root before.
class Crossings {
 public:
  explicit Crossings(Gauges gauges);

  const Gauges& gauges() const { return gauges_; }
  /// From now on watches a row. Until the function has been clearly inside, `slack` widens its band.
  void watch(int row, Cell cell, double slack);
  /// Turns to the next step, which has to stay as it is. `span` is the length of the run.
  void follow(const Stride& stride, double span, double tolerance);
  const Bands& bands() const { return bands_; }
  /// The local one, with the slack.
  double bandOfRow(int row) const { return std::max(bandOf(2 * row), bandOf(2 * row + 1)); }

  /// Of the first step: the functions that go outside without having been inside.
  std::vector<Exit> exitsAtStart();
  /// Whether a function has stayed at an end of its cell so far.
  bool lingers(int row) const;
  std::optional<Crossing> firstAfter(double from);
  /// The functions that have come so near an end of their cells, as a fraction of their largest distance.
  std::vector<Exit> nearlyReached(double t, double fraction) const;

  /// A function has come within its global band of a level, and has turned back on either side of it.
  struct Graze {
    int row;
    double t;
  };
  /// Those of this step.
  const std::vector<Graze>& grazes() const { return grazes_; }
  /// Where the function of an event was first not a number in this step.
  const std::optional<Graze>& undefined() const { return undefined_; }
  /// Whether a function changed too quickly to be followed.
  bool hasOverrun() const { return overrun_; }

 private:
  /// One end of a cell.
  struct Side {
    double level = infinity;
    double slack = 0;
    double reach = 0;  ///< the largest distance inside
    bool startsOnLevel = false;
    bool hasBeenInside = false;
    bool hasBeenFar = false;
    bool isNear = false;
    /// In the present search.
    std::optional<double> lastInside;
    bool hasLeft = false;
  };
  static constexpr int points = 17;
  using Excesses = std::array<double, points>;

  static int rowOf(int side) { return side / 2; }
  static bool isUp(int side) { return side % 2 == 1; }
  double excess(int side, double g) const;
  double bandOf(int side) const { return bands_.local[rowOf(side)] + sides_[side].slack; }
  Exit exitOf(int side, double g) const;
  std::vector<int> beginSearch(double from, bool atStart);
  void search(double from, const std::vector<int>& sides);
  void examine(double a, double b, const std::vector<int>& sides);
  /// Whether the function stays inside, or is simple enough for its samples to show each crossing.
  bool isDecided(int side, const Excesses& e) const;
  void pass(int side, double t, double e);
  void leave(int side, double t);
  std::pair<double, double> root(int side, double inside, double outside) const;
  /// The derivatives of all functions by the time, if they are simple on this length.
  std::vector<double> slopesAt(double t, double scale) const;

  Gauges gauges_;
  std::vector<Side> sides_;
  const Stride* stride_ = nullptr;
  double span_ = 0;
  Bands bands_;
  std::vector<Graze> grazes_;
  std::optional<Graze> undefined_;
  bool overrun_ = false;

  // Of the present search.
  bool atStart_ = false;
  double from_ = 0;
  std::vector<double> atFrom_;
  long long pieces_ = 0;
  double first_ = infinity;  ///< the earliest exit so far
  int firstSide_ = 0;
  double firstRise_ = 0;
  double firstScale_ = 0;  ///< the length on which its function is simple
};

}  // namespace LSCM::Details
