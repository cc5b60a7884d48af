#include "solve/switched/Gauges.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "problem/HostSystem.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

Values pointOf(const Values& all, std::size_t p, std::size_t count, std::size_t unknowns) {
  Values own(unknowns);
  for (std::size_t j = 0; j < unknowns; ++j) own[j] = all[j * count + p];
  return own;
}

/// A model that refuses one point must not hide the others.
Values rowsOf(const Switching::Group& group, const Probes& probes) {
  const std::size_t count = probes.t.size();
  const std::size_t m = probes.x.size() / count;
  Values g(std::max<std::size_t>(m, group.count) * count);
  try {
    group.functions->residual(probes.points(), g.data());
  } catch (const std::domain_error&) {
    std::fill(g.begin(), g.end(), undefined);
    for (std::size_t p = 0; p < count && count > 1; ++p) {
      const Values own =
          rowsOf(group, {probes.t[p], pointOf(probes.x, p, count, m), pointOf(probes.dx, p, count, m)});
      for (int k = 0; k < group.count; ++k) g[k * count + p] = own[k];
    }
  }
  g.resize(group.count * count);
  return g;
}

}  // namespace

Probes::Probes(const Step& step, Values times) : t(std::move(times)) {
  const std::size_t count = t.size();
  const std::size_t m = step.space->unknowns();
  x.resize(m * count);
  dx.resize(m * count);
  Values point(2 * m);
  for (std::size_t p = 0; p < count; ++p) {
    step.evaluate(t[p], point.data(), point.data() + m);
    for (std::size_t j = 0; j < m; ++j) {
      x[j * count + p] = point[j];
      dx[j * count + p] = point[m + j];
    }
  }
}

Values switchFunctions(const Switching& switching, const Probes& probes) {
  Values g;
  for (const Switching::Group& group : switching.groups) {
    const Values own = rowsOf(group, probes);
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
    const Values g = switchFunctions(switching, {t, x, dx});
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

Values Gauges::at(const Probes& probes) const {
  const Switching& switching = *course_.switching;
  const std::size_t count = probes.t.size();
  Values g = switchFunctions(switching, probes);
  // On a slide a switch matters if it does on either side.
  if (!slides_.empty() && std::any_of(g.begin(), g.end(), [](double value) { return std::isnan(value); })) {
    for (const Slide& slide : slides_) holdSide(switching, slide, true);
    const Values other = switchFunctions(switching, probes);
    for (const Slide& slide : slides_) holdSide(switching, slide, false);
    for (std::size_t i = 0; i < g.size(); ++i) g[i] = std::isnan(g[i]) ? other[i] : g[i];
  }
  g.resize(rows() * count);
  if (course_.problem.host) {
    // All ranks have to decide alike, whatever their sums have rounded to.
    const Team& team = course_.problem.host->team();
    team.together([&] { readEvents(probes, g.data()); });
    team.max(g);
    std::replace(g.begin(), g.end(), infinity, undefined);
  } else {
    readEvents(probes, g.data() + rowOfEvent(0) * count);
  }
  std::copy_n(probes.x.data() + course_.unknowns() * count, slides_.size() * count,
              g.data() + rowOfShare(0) * count);
  return g;
}

void Gauges::readEvents(const Probes& probes, double* g) const {
  const std::size_t count = probes.t.size();
  const int m = course_.unknowns();
  for (std::size_t p = 0; p < count && course_.events() > 0; ++p) {
    const Values x = pointOf(probes.x, p, count, m);
    const Values dx = pointOf(probes.dx, p, count, m);
    for (int e = 0; e < course_.events(); ++e) {
      try {
        g[e * count + p] =
            course_.switching->events[e].function(probes.t[p], {x.data(), m, "x"}, {dx.data(), m, "dx"});
      } catch (const std::domain_error&) {
        g[e * count + p] = undefined;
      }
    }
  }
}

}  // namespace LSCM::Details
