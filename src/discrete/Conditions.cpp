#include "discrete/Conditions.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"

namespace LSCM::Details {

ConditionRows::ConditionRows(const std::vector<Condition>& conditions, Team team)
    : conditions_(&conditions),
      team_(std::move(team)),
      start_{0},
      weights_(count()),
      misfits_(count()),
      terms_(count()) {
  for (const Condition& condition : conditions) start_.push_back(start_.back() + length(condition.readings));
  readings_.resize(2 * static_cast<std::size_t>(start_.back()));
  gradient_.resize(start_.back());
  factors_.resize(start_.back());
}

void ConditionRows::read(const Piecewise& x) {
  if (count() == 0) return;
  std::fill(readings_.begin(), readings_.end(), 0);
  std::vector<Extended> values(x.space().unknowns());
  std::vector<Extended> slopes(values.size());
  double evaluatedAt = infinity;
  int next = 0;
  for (const Condition& condition : *conditions_) {
    for (const Reading& reading : condition.readings) {
      const int place = next++;
      const int interval = x.mesh().find(reading.time);
      if (!x.range().holds(interval)) continue;
      if (reading.time != evaluatedAt)
        x.evaluate(interval, x.mesh().place(interval, reading.time), values.data(), slopes.data());
      evaluatedAt = reading.time;
      readings_[place] = (reading.derivative ? slopes : values)[reading.unknown];
      readings_[start_.back() + place] = x.space().magnitude(x.on(interval), reading.unknown);
    }
  }
  team_.sum(readings_);
  team_.together([this] {
    for (int row = 0; row < count(); ++row) {
      const Condition& condition = (*conditions_)[row];
      const int start = start_[row];
      misfits_[row] =
          static_cast<double>(condition.evaluate(readings_.data() + start, gradient_.data() + start));
      terms_[row] = 0;
      for (int i = start; i < start_[row + 1]; ++i)
        terms_[row] += std::abs(gradient_[i] * static_cast<double>(readings_[i]));
      if (!std::isfinite(misfits_[row] + terms_[row]))
        throw std::domain_error(
            concat("The condition \"", condition.text, "\" or its derivative is not finite."));
    }
  });
}

void ConditionRows::linearise(const Piecewise& x, const Weighting& weighting, std::vector<double>& residual) {
  read(x);
  floors_ = weighting.floors;
  residual.resize(count());
  for (int row = 0; row < count(); ++row) {
    double size = 0;
    for (int i = start_[row]; weighting.automatic && i < start_[row + 1]; ++i) {
      const Reading& reading = (*conditions_)[row].readings[i - start_[row]];
      const double width = reading.derivative ? x.mesh().width(x.mesh().find(reading.time)) : 1;
      const auto magnitude = static_cast<double>(readings_[start_.back() + i]);
      size += std::abs(gradient_[i]) * weighting.size(reading.unknown, magnitude) / width;
    }
    weights_[row] = std::sqrt(weighting.conditionWeight) / (size > 0 ? size : 1);
    for (int i = start_[row]; i < start_[row + 1]; ++i) factors_[i] = weights_[row] * gradient_[i];
    residual[row] = -weights_[row] * misfits_[row];
  }
}

void ConditionRows::evaluate(const Piecewise& x, std::vector<double>& residual) {
  read(x);
  residual.resize(count());
  for (int row = 0; row < count(); ++row) residual[row] = -weights_[row] * misfits_[row];
}

double ConditionRows::relativeMisfit(int row) const {
  double size = terms_[row];
  for (int i = start_[row]; i < start_[row + 1]; ++i)
    size += std::abs(gradient_[i]) * floors_[(*conditions_)[row].readings[i - start_[row]].unknown];
  return misfits_[row] == 0 ? 0 : std::abs(misfits_[row]) / size;
}

std::vector<ConditionEntry> ConditionRows::entries(const Columns& columns, const Mesh& mesh) const {
  std::vector<ConditionEntry> entries;
  std::vector<std::vector<int>> ofUnknown(*std::max_element(columns.unknown.begin(), columns.unknown.end()) +
                                          1);
  for (int column = 0; column < columns.count(); ++column)
    ofUnknown[columns.unknown[column]].push_back(column);
  ShapeValues shapes;
  double evaluatedAt = infinity;
  for (int row = 0; row < count(); ++row) {
    for (int i = start_[row]; i < start_[row + 1]; ++i) {
      const Reading& reading = (*conditions_)[row].readings[i - start_[row]];
      const int interval = mesh.find(reading.time);
      if (reading.time != evaluatedAt) shapes = columns.at(mesh.place(interval, reading.time));
      evaluatedAt = reading.time;
      for (const int column : ofUnknown[reading.unknown]) {
        const int shape = columns.shape[column];
        const double value =
            reading.derivative ? shapes.slope[shape] / mesh.width(interval) : shapes.value[shape];
        if (value * factors_[i] != 0) entries.push_back({row, interval, column, value * factors_[i]});
      }
    }
  }
  return entries;
}

}  // namespace LSCM::Details
