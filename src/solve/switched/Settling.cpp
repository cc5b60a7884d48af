#include "solve/switched/Settling.hpp"

#include <algorithm>
#include <cmath>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// All modes of six switches. A start through shifted systems is dear.
constexpr int mostTrials = 64;
constexpr int mostShiftedTrials = 16;
/// A start that moves the values by so many local tolerances, and beyond rounding, is a jump.
constexpr double jumpInTolerances = 100;
constexpr double leastJump = 1e-10;
/// A guess is moved off a surface by this fraction of its size.
constexpr double guessDepth = 1e-3;
/// Two surfaces are one if the cosine between their gradients is within this of 1.
constexpr double parallel = 1e-12;

/// 1 or -1 if two gradients are parallel, and else 0.
int alignment(const std::vector<Partials>& a, const std::vector<Partials>& b) {
  const auto dot = [](const std::vector<Partials>& u, const std::vector<Partials>& v) {
    double sum = 0;
    for (const Partials& p : u)
      for (const Partials& q : v) sum += p.unknown == q.unknown ? p.dfdx * q.dfdx + p.dfddx * q.dfddx : 0;
    return sum;
  };
  const double cosine = dot(a, b) / std::sqrt(dot(a, a)) / std::sqrt(dot(b, b));
  return std::abs(cosine) >= 1 - parallel ? static_cast<int>(signOf(cosine)) : 0;
}

bool slides(const Mode& mode, int index) {
  const auto isIt = [index](const Slide::Member& member) { return member.index == index; };
  return std::any_of(mode.slides.begin(), mode.slides.end(), [&](const Slide& slide) {
    return std::any_of(slide.members.begin(), slide.members.end(), isIt);
  });
}

Verdict beyondKnots(const Switch& which, double t) {
  return {Status::NotConverged,
          concat("At t = ", t, " the argument of \"", which.text, "\" leaves the range of its knots, [",
                 which.knots.front(), ", ", which.knots.back(), "]. Extend them, or limit the argument.")};
}

}  // namespace

Mode modeAfter(const Course& course, Mode mode, const std::vector<Exit>& exits) {
  const int firstShare = course.switches() + course.events();
  // The rows rise, and a slide that ends renumbers the later ones.
  for (auto exit = exits.rbegin(); exit != exits.rend(); ++exit) {
    if (exit->row >= firstShare) mode.release(exit->row - firstShare, exit->up);
    if (exit->row >= course.switches()) continue;
    const Switch& which = course.switching->switches[exit->row];
    double& value = mode.values[exit->row];
    const double literal = exit->jumps ? valueFor(which, exit->value) : value;
    value = literal != value ? literal : valueAfter(which, value, exit->up);
  }
  return mode;
}

void moveInside(const Course& course, const Mode& mode, int k, double depth, const std::vector<int>& kept,
                Outset& outset) {
  const Switching& switching = *course.switching;
  const double g =
      switchFunctions(switching, {1, &outset.t, outset.x.data(), outset.dx.data()}, course.unknowns())[k];
  const Cell cell = cellOf(switching.switches[k], mode.values[k]);
  const double move = std::min(std::max(g, cell.low + depth), cell.high - depth) - g;
  std::vector<Partials> gradient = gradientOf(switching, k, outset.t, outset.x.data(), outset.dx.data());
  double squares = 0;
  for (Partials& entry : gradient) {
    if (std::binary_search(kept.begin(), kept.end(), entry.unknown)) entry.dfdx = 0;
    squares += entry.dfdx * entry.dfdx;
  }
  if (!std::isfinite(move / squares)) return;
  for (const Partials& entry : gradient) outset.x[entry.unknown] += move * entry.dfdx / squares;
}

Settling::Settling(const Course& course, const Outset& outset, const Nearness& nearness,
                   const Horizon& horizon, const Stepping& stepping)
    : course_(course),
      switches_(course.switching->switches),
      outset_(outset),
      nearness_(nearness),
      horizon_(horizon),
      stepping_(stepping) {}

Probes Settling::point() const {
  if (outset_.isStated) return {outset_.t, course_.guess, Values(course_.guess.size())};
  return {outset_.t, outset_.x, outset_.dx};
}

std::optional<Opening> Settling::from(const Mode& mode) {
  std::optional<Opening> found = search(outset_.isStated ? mode : refreshed(mode));
  if (!found && !switches_.empty() && !afterImpulse_.empty()) {
    // A diode may pass an impulse, and block at once.
    outset_.x = afterImpulse_;
    found = search(refreshed(mode));
    if (found) found->jumped = true;
  }
  if (found) found->mode.hold(*course_.switching);
  return found;
}

/// A reset, or another switch, may have put a function plainly outside its cell. That shows without a step.
Mode Settling::refreshed(Mode mode) const {
  for (int round = 0; round < length(switches_); ++round) {
    mode.hold(*course_.switching);
    const Values g = switchFunctions(*course_.switching, point().points(), course_.unknowns());
    std::vector<Exit> exits;
    const auto check = [&](int k, Cell cell, int row) {
      if (g[k] > cell.high + nearness_.slack[k] || g[k] < cell.low - nearness_.slack[k])
        exits.push_back({row, g[k] > cell.high, 0, g[k], 0, 0, true});
    };
    for (int k = 0; k < length(switches_); ++k) {
      if (!isDefined(switches_[k], mode.values[k])) return mode;
      if (!slides(mode, k)) check(k, cellOf(switches_[k], mode.values[k]), k);
    }
    for (int s = 0; s < length(mode.slides); ++s) {
      const Slide::Member& first = mode.slides[s].members[0];
      const double level = cellOf(switches_[first.index], first.off).high;
      check(first.index, {level, level}, course_.switches() + course_.events() + s);
    }
    if (exits.empty()) break;
    mode = modeAfter(course_, std::move(mode), exits);
  }
  return mode;
}

std::optional<Opening> Settling::search(const Mode& first) {
  queue_ = {first};
  tried_.clear();
  std::optional<Opening> withJump;
  while (!queue_.empty() && length(tried_) < (course_.shifted ? mostShiftedTrials : mostTrials)) {
    const Mode mode = std::move(queue_.front());
    queue_.pop_front();
    if (!tried_.insert(mode).second) continue;
    std::optional<Opening> opening = open(mode);
    if (!opening) {
      addNeighbours(mode);
      continue;
    }
    const std::vector<Exit> exits = opening->crossings->exitsAtStart();
    if (exits.empty() && !opening->jumped) return withTies(std::move(*opening));
    if (opening->jumped && afterImpulse_.empty()) {
      afterImpulse_ = Probes(opening->leg->last().step, {outset_.t}).x;
      afterImpulse_.resize(course_.unknowns());
    }
    if (!exits.empty()) followExits(*opening, exits);
    if (!exits.empty() || withJump) continue;
    // It stands unless a mode near it needs no jump.
    addNeighbours(mode);
    withJump = std::move(opening);
  }
  return withJump;
}

std::optional<Opening> Settling::open(const Mode& mode) {
  for (int k = 0; k < length(switches_); ++k) {
    if (isDefined(switches_[k], mode.values[k])) continue;
    failure_ = failure_.value_or(beyondKnots(switches_[k], outset_.t));
    return std::nullopt;
  }
  mode.hold(*course_.switching);
  Opening opening{
      mode, (course_.shifted ? shiftedLeg : denseLeg)(course_, mode, outsetFor(mode), horizon_, stepping_),
      std::make_unique<Crossings>(Gauges(course_, mode.slides))};
  if (const std::optional<Verdict> failure = opening.leg->advance(horizon_)) {
    failure_ = failure_.value_or(*failure);
    return std::nullopt;
  }
  opening.jumped = hasJumped(opening.leg->last());
  Crossings& crossings = *opening.crossings;
  for (int k = 0; k < length(switches_); ++k) {
    if (!slides(mode, k)) crossings.watch(k, cellOf(switches_[k], mode.values[k]), nearness_.slack[k]);
  }
  for (int s = 0; s < length(mode.slides); ++s) crossings.watch(crossings.gauges().rowOfShare(s), {0, 1}, 0);
  crossings.follow(opening.leg->last(), horizon_.span, stepping_.tolerance);
  return opening;
}

/// A guess that lies on a surface, as one of 0 often does, is moved to the side of the mode.
Outset Settling::outsetFor(const Mode& mode) const {
  Outset outset = outset_;
  if (!outset.isStated || switches_.empty()) return outset;
  const Probes guess = point();
  const Values g = switchFunctions(*course_.switching, guess.points(), course_.unknowns());
  outset.x = guess.x;
  outset.dx = guess.dx;
  for (int k = 0; k < length(switches_) && !course_.shifted; ++k) {
    if (switches_[k].kind != Switch::Kind::Sign || g[k] != 0 || mode.values[k] == 0) continue;
    double size = 0;
    for (const Partials& entry : gradientOf(*course_.switching, k, outset.t, guess.x.data(), guess.dx.data()))
      size += std::abs(entry.dfdx) * (std::abs(guess.x[entry.unknown]) + course_.floors[entry.unknown]);
    moveInside(course_, mode, k, guessDepth * size, {}, outset);
  }
  return outset;
}

bool Settling::hasJumped(const Stride& stride) const {
  if (outset_.isStated) return false;
  const Step& step = stride.step;
  double move = 0;
  for (const int j : step.space->differentiated()) {
    const double value = step.coefficients[step.space->left(j)];
    const double size = step.space->magnitude(step.coefficients.data(), j) + stride.floors[j];
    move = std::max(move, std::abs(value - outset_.x[j]) / size);
  }
  return course_.largest(move) > std::max(jumpInTolerances * stepping_.tolerance, leastJump);
}

/// A function that comes to rest at 0 has the sign 0, if the equations with that sign keep it there.
Opening Settling::withTies(Opening opening) {
  Mode tied = opening.mode;
  const Values g =
      switches_.empty() ? Values() : opening.crossings->gauges().at(opening.leg->last().step, outset_.t);
  const std::vector<int>& crossed = nearness_.crossed;
  for (int k = 0; k < length(switches_); ++k) {
    const Switch& which = switches_[k];
    if (which.kind == Switch::Kind::Sign && !std::isnan(g[k]) && opening.crossings->lingers(k) &&
        (signOf(g[k]) != tied.values[k] || std::count(crossed.begin(), crossed.end(), k) > 0))
      tied.values[k] = 0;
  }
  if (!tried_.insert(tied).second) return opening;
  std::optional<Opening> other = open(tied);
  return std::move(other && !other->jumped && other->crossings->exitsAtStart().empty() ? *other : opening);
}

void Settling::followExits(const Opening& opening, const std::vector<Exit>& exits) {
  std::vector<Exit> both;
  for (const Exit& exit : exits) {
    if (exit.row >= length(switches_)) continue;
    std::array<bool, 2>& heading = headings_[{exit.row, exit.level}];
    heading[exit.up ? 1 : 0] = true;
    if (heading[0] && heading[1] && !switches_[exit.row].inTime) both.push_back(exit);
  }
  const Mode asked = modeAfter(course_, opening.mode, exits);
  if (tried_.count(asked) == 0) return queue_.push_front(asked);
  // The modes ask for each other.
  for (const Exit& exit : exits) queue_.push_back(modeAfter(course_, opening.mode, {exit}));
  const Mode sliding = withSlides(opening.mode, Probes(opening.leg->last().step, {outset_.t}), both);
  sliding.slides.size() == opening.mode.slides.size() + 1 ? queue_.push_front(sliding)
                                                          : queue_.push_back(sliding);
  Mode tied = opening.mode;
  for (const Exit& exit : both) {
    if (switches_[exit.row].kind == Switch::Kind::Sign) tied.values[exit.row] = 0;
  }
  queue_.push_back(tied);
  addNeighbours(opening.mode);
}

Mode Settling::withSlides(Mode mode, const Probes& at, const std::vector<Exit>& exits) const {
  const auto gradient = [&](int k) {
    return gradientOf(*course_.switching, k, outset_.t, at.x.data(), at.dx.data());
  };
  for (const Exit& exit : exits) {
    const Switch& which = switches_[exit.row];
    if (which.continuous) continue;
    const double beyond = valueAfter(which, mode.values[exit.row], exit.up);
    const double within = valueAfter(which, beyond, !exit.up);
    Slide::Member member{exit.row, std::min(beyond, within), std::max(beyond, within)};
    if (!isDefined(which, beyond)) continue;
    int way = 0;
    auto slide = std::find_if(mode.slides.begin(), mode.slides.end(), [&](const Slide& other) {
      return (way = alignment(gradient(other.members[0].index), gradient(exit.row))) != 0;
    });
    if (slide == mode.slides.end()) slide = mode.slides.emplace(slide);
    if (way < 0) std::swap(member.off, member.on);
    slide->members.push_back(member);
    mode.values[exit.row] = member.off;
  }
  std::sort(mode.slides.begin(), mode.slides.end());
  return mode;
}

/// Those that differ in one sign or one slide. Switches that are at their levels come first.
void Settling::addNeighbours(const Mode& mode) {
  if (switches_.empty()) return;
  for (int k = 0; k < length(switches_); ++k) {
    if (isDefined(switches_[k], mode.values[k])) continue;
    // The argument of a table may stay at its last knot.
    queue_.emplace_front(mode).values[k] += mode.values[k] < 1 ? 1 : -1;
    return;
  }
  for (int s = 0; s < length(mode.slides); ++s) {
    for (const bool up : {false, true}) queue_.emplace_back(mode).release(s, up);
  }
  mode.hold(*course_.switching);
  const Values g = switchFunctions(*course_.switching, point().points(), course_.unknowns());
  std::vector<int> free;
  for (int k = 0; k < length(switches_); ++k) {
    const Switch& which = switches_[k];
    if (which.kind == Switch::Kind::Sign && !std::isnan(g[k]) && !slides(mode, k) &&
        (!which.inTime || mode.values[k] == 0))
      free.push_back(k);
  }
  const auto isAtLevel = [&](int k) { return nearness_.slack[k] > 0 || g[k] == 0; };
  std::stable_partition(free.begin(), free.end(), isAtLevel);
  free.resize(std::min<std::size_t>(free.size(), mostTrials));
  // A guess of 0 ties many at once.
  for (const double sign : {1, -1}) {
    Mode& untied = queue_.emplace_back(mode);
    for (const int k : free) untied.values[k] = mode.values[k] == 0 ? sign : mode.values[k];
  }
  for (const int k : free) queue_.emplace_back(mode).values[k] = mode.values[k] == 0 ? 1 : -mode.values[k];
  for (const int k : nearness_.crossed) {
    if (std::count(free.begin(), free.end(), k) > 0) queue_.emplace_back(mode).values[k] = 0;
  }
  // Neither side may have a solution without a jump, as in backlash.
  for (const int k : free) {
    if (isAtLevel(k) && !switches_[k].inTime)
      queue_.push_back(withSlides(mode, point(), {Exit{k, mode.values[k] < 0}}));
  }
}

Verdict Settling::failure() const {
  std::vector<std::string> undecided;
  for (const auto& [key, heading] : headings_) {
    if (heading[0] && heading[1]) undecided.push_back(concat('"', switches_[key.first].text, '"'));
  }
  if (failure_ && undecided.empty()) return *failure_;
  return {Status::Singular,
          concat("No choice of branches is consistent at t = ", outset_.t, ": in each of the ", tried_.size(),
                 " that were tried, the solution does not exist or takes another branch at once",
                 undecided.empty() ? "" : ". Both sides fail of ", join(undecided), ".")};
}

}  // namespace LSCM::Details
