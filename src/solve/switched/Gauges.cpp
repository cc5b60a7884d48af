#include "solve/switched/Gauges.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "problem/HostSystem.hpp"
#include "problem/Points.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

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

Values Gauges::at(const Probes& probes) const {
  const Switching& switching = *course_.switching;
  const std::size_t count = probes.t.size();
  Values g = switchFunctions(switching, probes.points(), course_.unknowns());
  // On a slide a switch matters if it does on either side.
  if (!slides_.empty() && std::any_of(g.begin(), g.end(), [](double value) { return std::isnan(value); })) {
    for (const Slide& slide : slides_) holdSide(switching, slide, true);
    const Values other = switchFunctions(switching, probes.points(), course_.unknowns());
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
    const Values x = ofPoint(probes.x.data(), m, count, p);
    const Values dx = ofPoint(probes.dx.data(), m, count, p);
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
