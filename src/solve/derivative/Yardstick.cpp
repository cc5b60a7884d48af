#include "solve/derivative/Yardstick.hpp"

#include <algorithm>
#include <cmath>

#include "solve/estimate/GlobalError.hpp"
#include "solve/estimate/Indicators.hpp"

namespace LSCM::Details {

Yardstick::Yardstick(const Subject& subject, const std::vector<Segment>& segments, const Tangents& tangents,
                     const std::vector<double>& sizes)
    : subject_(subject), segments_(segments), tangents_(tangents), rates_(sizes.size() + 1, 1) {
  for (int k = 1; k < length(rates_); ++k)
    rates_[k] = sizes[k - 1] != 0 ? 1 / sizes[k - 1]
                                  : std::max(effectOf(k), std::sqrt(std::numeric_limits<double>::min()));
}

double Yardstick::effectOf(int direction) const {
  double effect = 0;
  for (int s = 0; s < length(segments_); ++s)
    effect = std::max(effect,
                      relativeSize(tangents_.parts[s].columns[direction], segments_[s].x, subject_.floors));
  return subject_.share->team().max(effect);
}

std::vector<double> Yardstick::floorsOn(int segment, int interval, int direction) const {
  const Piecewise& x = segments_[segment].x;
  std::vector<double> floors = subject_.floors;
  for (int j = 0; j < length(floors); ++j)
    floors[j] = (floors[j] + x.space().magnitude(x.on(interval), j)) * rates_[direction];
  return floors;
}

std::vector<std::vector<double>> Yardstick::distanceTo(const Tangents& lower) const {
  std::vector<std::vector<double>> errors(rates_.size() - 1, std::vector<double>(subject_.unknowns()));
  for (int s = 0; s < length(segments_); ++s) {
    for (int k = 1; k < length(rates_); ++k) {
      const Piecewise& high = tangents_.parts[s].columns[k];
      const Piecewise& low = lower.parts[s].columns[k];
      for (int i = 0; i < high.mesh().intervals(); ++i)
        compareInterval(low.space(), low.on(i), high.space(), high.on(i), floorsOn(s, i, k), errors[k - 1]);
    }
  }
  return errors;
}

std::vector<double> Yardstick::tails(int segment) const {
  std::vector<double> tails(segments_[segment].x.mesh().intervals());
  for (int k = 1; k < length(rates_); ++k) {
    const Piecewise& column = tangents_.parts[segment].columns[k];
    for (int i = 0; i < length(tails); ++i)
      tails[i] =
          worst(tails[i], tailOn(column.space(), column.on(i), subject_.index, floorsOn(segment, i, k)));
  }
  subject_.share->team().max(tails);
  return tails;
}

Yardstick::Miss Yardstick::largestMiss() const {
  Miss miss;
  // The steps of a sparse system start from their rows.
  for (int s = 0; s < length(segments_) && !subject_.isSparse; ++s) {
    const Tangents::Part& part = tangents_.parts[s];
    for (int k = 1; k < length(rates_); ++k) {
      const Piecewise& column = part.columns[k];
      double time = infinity;
      Local state(0, 0);
      std::vector<double> floors;
      for (int r = 0; r < length(part.rows); ++r) {
        const LinearRow& row = part.rows[r];
        double gap = part.rights(r, k);
        double terms = std::abs(gap);
        for (int i = 0; i < length(row.readings); ++i) {
          const auto [j, t, derivative] = row.readings[i];
          const int interval = column.mesh().find(t);
          if (std::exchange(time, t) != t) {
            state = stateOf(column, t, 0);
            floors = floorsOn(s, interval, k);
          }
          gap -= row.factors[i] * (derivative ? state.slope : state.value)[j];
          terms += std::abs(row.factors[i]) * (column.space().magnitude(column.on(interval), j) + floors[j]) /
                   (derivative ? column.mesh().width(interval) : 1);
        }
        if (std::abs(gap) > miss.size * terms) miss = {std::abs(gap) / terms, s, row.text};
      }
    }
  }
  return miss;
}

}  // namespace LSCM::Details
