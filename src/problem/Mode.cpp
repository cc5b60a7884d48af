#include "problem/Mode.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "problem/Points.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// A model that refuses one point must not hide the others.
Values rowsOf(const Switching::Group& group, const Points<double>& at, std::size_t m) {
  const std::size_t count = at.count;
  Values g(std::max<std::size_t>(m, group.count) * count);
  try {
    group.functions->residual(at, g.data());
  } catch (const std::domain_error&) {
    std::fill(g.begin(), g.end(), std::numeric_limits<double>::quiet_NaN());
    for (std::size_t p = 0; p < count && count > 1; ++p) {
      const Values x = ofPoint(at.x, m, count, p);
      const Values dx = ofPoint(at.dx, m, count, p);
      const Values own = rowsOf(group, {1, at.t + p, x.data(), dx.data()}, m);
      for (int k = 0; k < group.count; ++k) g[k * count + p] = own[k];
    }
  }
  g.resize(group.count * count);
  return g;
}

}  // namespace

void Mode::hold(const Switching& switching) const {
  for (int k = 0; k < length(values); ++k) switching.switches[k].value.set(values[k]);
}

void Mode::release(int slide, bool up) {
  for (const Slide::Member& member : slides[slide].members)
    values[member.index] = up ? member.on : member.off;
  slides.erase(slides.begin() + slide);
}

void holdSide(const Switching& switching, const Slide& slide, bool on) {
  for (const Slide::Member& member : slide.members)
    switching.switches[member.index].value.set(on ? member.on : member.off);
}

Values switchFunctions(const Switching& switching, const Points<double>& at, int unknowns) {
  Values g;
  for (const Switching::Group& group : switching.groups) {
    const Values own = rowsOf(group, at, unknowns);
    g.insert(g.end(), own.begin(), own.end());
  }
  return g;
}

Mode modeAt(const Switching& switching, double t, const Values& x, const Values& dx) {
  Mode mode;
  for (const Switch& which : switching.switches) mode.values.push_back(valueFor(which, 1));
  // A function reads only earlier switches, so each round settles one more level of them.
  for (std::size_t round = 0; round <= mode.values.size(); ++round) {
    mode.hold(switching);
    const Values g = switchFunctions(switching, {1, &t, x.data(), dx.data()}, length(x));
    const Values before = mode.values;
    for (std::size_t k = 0; k < g.size(); ++k) {
      const Switch& which = switching.switches[k];
      const bool eitherBranch = g[k] == 0 && which.continuous && which.kind == Switch::Kind::Sign;
      if (!std::isnan(g[k]) && !eitherBranch) mode.values[k] = valueFor(which, g[k]);
    }
    if (mode.values == before) break;
  }
  mode.hold(switching);
  return mode;
}

const Switching::Group& groupOf(const Switching& switching, int index) {
  return *std::partition_point(switching.groups.begin(), switching.groups.end(),
                               [index](const Switching::Group& g) { return g.first + g.count <= index; });
}

std::vector<Partials> gradientOf(const Switching& switching, int index, double t, const double* x,
                                 const double* dx) {
  const Switching::Group& group = groupOf(switching, index);
  std::vector<Partials> all;
  if (!group.functions->sparseDerivatives(t, x, dx, all))
    throw std::invalid_argument("The functions of switches need sparseDerivatives.");
  std::vector<Partials> own;
  for (const Partials& entry : all) {
    if (entry.equation == index - group.first) own.push_back({0, entry.unknown, entry.dfdx, entry.dfddx});
  }
  return own;
}

}  // namespace LSCM::Details
