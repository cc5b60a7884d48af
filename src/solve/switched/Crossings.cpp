#include "solve/switched/Crossings.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// No piece is longer than this fraction of the run, so that a bump of a function of time is seen.
constexpr double longestPiece = 1.0 / 32;
/// A piece spans at least so many roundings of the time.
constexpr double leastRoundings = 64;
/// The interpolant resolves a function if its last terms are below this fraction of all.
constexpr double resolvedTail = 1e-3;
constexpr int tailTerms = 3;
/// A search then goes by the samples alone. That takes about a second.
constexpr long long mostPieces = 200000;
/// A slope is a difference over this fraction of the length on which the function is simple.
constexpr double slopeFraction = 1e-4;
/// A function that changes by so many bands between neighbouring times is not continuous.
constexpr double leastLeap = 1e3;

constexpr int degree = 16;

double reachOfSlope(double t, double scale) {
  return std::max(slopeFraction * scale, leastRoundings * epsilon * std::abs(t));
}

/// cos(pi i / degree), for any i >= 0.
double cosine(int i) {
  static const auto table = [] {
    std::array<double, std::size_t{2} * degree> values{};
    for (int k = 0; k < 2 * degree; ++k) values[k] = static_cast<double>(std::cos(pi * k / degree));
    return values;
  }();
  return table[i % (2 * degree)];
}

/// The Chebyshev coefficients from the values at the extrema, up to the signs of the odd ones.
std::array<double, degree + 1> coefficientsOf(const std::array<double, degree + 1>& values) {
  std::array<double, degree + 1> c{};
  for (int k = 0; k <= degree; ++k) {
    double sum = (values[degree] - values[0]) * cosine(k * degree) / 2;
    for (int p = 1; p < degree; ++p) sum += (values[p] - values[0]) * cosine(k * p);
    c[k] = (k == 0 || k == degree ? 1 : 2) * sum / degree;
  }
  c[0] += values[0];
  return c;
}

}  // namespace

Crossings::Crossings(Gauges gauges)
    : gauges_(std::move(gauges)), sides_(2 * static_cast<std::size_t>(gauges_.rows())) {}

void Crossings::watch(int row, Cell cell, double slack) {
  for (const int side : {2 * row, 2 * row + 1}) {
    sides_[side] = {};
    sides_[side].level = isUp(side) ? cell.high : cell.low;
    sides_[side].slack = slack;
    sides_[side].startsOnLevel = slack > 0;
  }
}

void Crossings::follow(const Stride& stride, double span, double tolerance) {
  stride_ = &stride;
  span_ = span;
  bands_ = Bands(gauges_, stride, tolerance);
  grazes_.clear();
  undefined_.reset();
  for (Side& side : sides_) {
    if (side.hasBeenInside) side.slack = 0;
  }
}

double Crossings::excess(int side, double g) const {
  return isUp(side) ? g - sides_[side].level : sides_[side].level - g;
}

Exit Crossings::exitOf(int side, double g) const {
  return {rowOf(side), isUp(side), sides_[side].level, g, 0, bandOf(side), false};
}

bool Crossings::lingers(int row) const {
  const auto waits = [this](int side) {
    return std::isfinite(sides_[side].level) && !sides_[side].hasBeenInside;
  };
  return waits(2 * row) || waits(2 * row + 1);
}

/// Returns the sides that have to be searched.
std::vector<int> Crossings::beginSearch(double from, bool atStart) {
  atStart_ = atStart;
  from_ = from;
  first_ = infinity;
  pieces_ = 0;
  atFrom_ = gauges_.at(stride_->step, from);
  std::vector<int> sides;
  for (int side = 0; side < length(sides_); ++side) {
    Side& own = sides_[side];
    own.lastInside.reset();
    own.hasLeft = false;
    if (!std::isfinite(own.level)) continue;
    pass(side, from, excess(side, atFrom_[rowOf(side)]));
    if (!own.hasLeft && !(atStart && own.hasBeenInside)) sides.push_back(side);
  }
  return sides;
}

std::vector<Exit> Crossings::exitsAtStart() {
  search(stride_->step.begin, beginSearch(stride_->step.begin, true));
  std::vector<Exit> exits;
  for (int side = 0; side < length(sides_); ++side) {
    if (!sides_[side].hasLeft) continue;
    exits.push_back(exitOf(side, atFrom_[rowOf(side)]));
    exits.back().jumps = excess(side, exits.back().value) > bandOf(side);
  }
  return exits;
}

std::optional<Crossing> Crossings::firstAfter(double from) {
  search(from, beginSearch(from, false));
  if (first_ == infinity) return std::nullopt;
  Values g = gauges_.at(stride_->step, first_);
  Values slopes = slopesAt(first_, firstScale_);
  // Where the function is flat, rounding hides its slope from a narrow difference.
  double& leading = slopes[rowOf(firstSide_)];
  for (double scale = firstScale_;
       leading == 0 && scale > 0 && slopeFraction * scale < stride_->step.width();)
    leading = slopesAt(first_, scale *= 4)[rowOf(firstSide_)];
  Crossing crossing{first_, {}};
  // Where a function has a jump or a pole, the crossing is taken a little later, when its side is beyond
  // doubt.
  const double later = std::min(first_ + sameInstant(first_, span_) / 2, stride_->step.end);
  const Values after = gauges_.at(stride_->step, later);
  const auto leaps = [&](int side) {
    const double least = leastLeap * bands_.local[rowOf(side)];
    if (side != firstSide_) return first_ > from && excess(side, after[rowOf(side)]) > least + bandOf(side);
    return firstRise_ > least && firstRise_ > std::abs(leading) * reachOfSlope(first_, firstScale_);
  };
  for (int side = 0; side < length(sides_); ++side) {
    if (std::isfinite(sides_[side].level) && leaps(side)) crossing.t = later;
  }
  if (crossing.t > first_) g = after;
  for (int side = 0; side < length(sides_); ++side) {
    const Side& own = sides_[side];
    const int row = rowOf(side);
    if (!std::isfinite(own.level)) continue;
    Exit exit = exitOf(side, g[row]);
    exit.jumps = first_ == from && excess(side, g[row]) > exit.band;
    if (own.hasBeenInside && !exit.jumps && std::isfinite(slopes[row])) exit.slope = slopes[row];
    exit.jumps |= crossing.t > first_ && leaps(side) && excess(side, g[row]) > exit.band;
    // Others that head out, and are within their bands, leave at the same instant.
    const double advance = (isUp(side) ? exit.slope : -exit.slope) * firstScale_;
    if (side == firstSide_ || exit.jumps || (excess(side, g[row]) >= -exit.band && advance > exit.band)) {
      exit.band = bands_.local[row];
      crossing.exits.push_back(exit);
    }
  }
  return crossing;
}

void Crossings::search(double from, const std::vector<int>& sides) {
  const double end = stride_->step.end;
  const int count =
      static_cast<int>(std::min(std::ceil((end - from) / (longestPiece * span_)), 1 / longestPiece));
  double a = from;
  for (int i = 1; i <= count && a < first_; ++i) {
    const double b = i == count ? end : from + (end - from) * i / count;
    examine(std::exchange(a, b), b, sides);
  }
}

void Crossings::examine(double a, double b, const std::vector<int>& sides) {
  std::vector<int> open;
  std::copy_if(sides.begin(), sides.end(), std::back_inserter(open), [this](int side) {
    return !sides_[side].hasLeft && !(atStart_ && sides_[side].hasBeenInside);
  });
  if (open.empty() || a >= first_) return;
  Values times(points);
  for (int p = 0; p < points; ++p) times[p] = p == degree ? b : a + (b - a) * (1 - cosine(p)) / 2;
  const Values g = gauges_.at(Probes(stride_->step, times));
  overrun_ |= ++pieces_ > mostPieces;
  const bool isLast = pieces_ > mostPieces ||
                      b - a <= leastRoundings * epsilon *
                                   std::max({std::abs(a), std::abs(b), epsilon * stride_->step.width()});

  std::vector<int> undecided;
  for (const int side : open) {
    Excesses e{};
    for (int p = 0; p < points; ++p) e[p] = excess(side, g[rowOf(side) * points + p]);
    if (!isDecided(side, e) && !isLast) {
      undecided.push_back(side);
      continue;
    }
    for (int p = 1; p < points && !sides_[side].hasLeft && !(atStart_ && sides_[side].hasBeenInside); ++p)
      pass(side, times[p], e[p]);
    if (sides_[side].hasLeft && side == firstSide_) firstScale_ = b - a;
  }
  examine(a, (a + b) / 2, undecided);
  examine((a + b) / 2, b, undecided);
}

bool Crossings::isDecided(int side, const Excesses& e) const {
  static_assert(points == degree + 1);
  const auto defined = std::count_if(e.begin(), e.end(), [](double value) { return std::isfinite(value); });
  if (defined < points) return defined == 0;
  const double band = bandOf(side);
  const double doubt = bands_.global[rowOf(side)];
  const auto [least, most] = std::minmax_element(e.begin(), e.end());
  const double range = *most - *least;
  if (*most + 2 * range < -doubt) return true;
  if (range <= band) return true;

  const Excesses c = coefficientsOf(e);
  const auto addMagnitude = [](double sum, double term) { return sum + std::abs(term); };
  const double variation = std::accumulate(c.begin() + 1, c.end(), 0.0, addMagnitude);
  const double tail = std::accumulate(c.end() - tailTerms, c.end(), 0.0, addMagnitude);
  if (tail > resolvedTail * variation + band) return false;
  if (c[0] + variation + tail < -doubt) return true;
  // |T_k'| is at most k^2. Terms that add up to less than the band do not count.
  double bending = 0;
  for (int k = 2; k <= degree; ++k) bending += k * k * std::max(std::abs(c[k]) - band / degree, 0.0);
  return bending < std::abs(c[1]);
}

/// Takes the excess at the next time, up to which the function has no hidden extremum.
void Crossings::pass(int side, double t, double e) {
  Side& own = sides_[side];
  if (e > bandOf(side)) return leave(side, t);
  if (e < 0) own.lastInside = t;
  own.hasBeenInside |= e < -bandOf(side);
  if (std::isnan(e) && t > from_ && gauges_.isEvent(rowOf(side)) && (!undefined_ || t < undefined_->t))
    undefined_ = {rowOf(side), t};
  if (atStart_ || std::isnan(e)) return;
  own.reach = std::max(own.reach, -e);
  // Errors vary from step to step, so it takes twice the band to have turned back.
  const double doubt = bands_.global[rowOf(side)];
  if (e < -2 * doubt) {
    if (own.isNear) grazes_.push_back({rowOf(side), t});
    own.isNear = false;
    own.hasBeenFar = true;
  } else if (e >= -doubt && own.hasBeenFar) {
    own.isNear = true;
  }
}

void Crossings::leave(int side, double t) {
  Side& own = sides_[side];
  own.hasLeft = true;
  if (atStart_ || own.lastInside >= first_) return;
  const auto [time, rise] = own.lastInside ? root(side, *own.lastInside, t) : std::pair(from_, 0.0);
  if (own.startsOnLevel && own.hasBeenInside && own.reach < bands_.global[rowOf(side)])
    grazes_.push_back({rowOf(side), time});
  if (time >= first_) return;
  first_ = time;
  firstRise_ = rise;
  firstSide_ = side;
  firstScale_ = stride_->step.width();
}

/// The first time at which the excess is not negative, and its rise from the time before, by the Illinois
/// method. Every fourth step bisects.
std::pair<double, double> Crossings::root(int side, double inside, double outside) const {
  const auto at = [&](double t) { return excess(side, gauges_.at(stride_->step, t)[rowOf(side)]); };
  double below = at(inside);
  double above = at(outside);
  int lastMoved = 0;
  const double resolution = epsilon * epsilon * stride_->step.width();
  for (int round = 1; std::nextafter(inside, outside) < outside && outside - inside > resolution; ++round) {
    double t = inside + (outside - inside) * (below / (below - above));
    if (round % 4 == 0 || !std::isfinite(t)) t = inside + (outside - inside) / 2;
    t = std::clamp(t, std::nextafter(inside, outside), std::nextafter(outside, inside));
    const double e = at(t);
    const int moved = e >= 0 ? 1 : -1;
    (moved > 0 ? outside : inside) = t;
    (moved > 0 ? above : below) = e;
    if (std::exchange(lastMoved, moved) == moved) (moved > 0 ? below : above) /= 2;
  }
  below = at(inside);
  above = at(outside);
  // The nearer of the two keeps the times of many events from drifting one way.
  const bool isPlain = gauges_.isEvent(rowOf(side)) && above - below <= bandOf(side);
  return {isPlain && -below < above && inside > from_ ? inside : outside, above - below};
}

Values Crossings::slopesAt(double t, double scale) const {
  const Step& step = stride_->step;
  const double h = reachOfSlope(t, scale);
  const Values times{std::max(t - h, step.begin), std::min(t + h, step.end)};
  const Values g = gauges_.at(Probes(step, times));
  Values slopes(gauges_.rows());
  for (std::size_t k = 0; k < slopes.size(); ++k)
    slopes[k] = (g[2 * k + 1] - g[2 * k]) / (times[1] - times[0]);
  return slopes;
}

std::vector<Exit> Crossings::nearlyReached(double t, double fraction) const {
  const Values g = gauges_.at(stride_->step, t);
  const Values slopes = slopesAt(t, std::min(stride_->step.width(), longestPiece * span_));
  std::vector<Exit> exits;
  for (int side = 0; side < length(sides_); ++side) {
    const int row = rowOf(side);
    if (!std::isfinite(sides_[side].level) ||
        !(-excess(side, g[row]) <= fraction * sides_[side].reach + bandOf(side)))
      continue;
    exits.push_back(exitOf(side, g[row]));
    exits.back().slope = slopes[row];
  }
  return exits;
}

}  // namespace LSCM::Details
