#include "solve/square/Between.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "solve/estimate/Defects.hpp"

namespace LSCM::Details {

Between::Between(const ProblemData& problem, const RadauRule& rule)
    : problem_(problem),
      rule_(rule),
      places_(rule.width),
      t_(rule.width),
      x_(static_cast<std::size_t>(problem.size()) * rule.width),
      dx_(x_),
      f_(x_),
      usual_(problem.size()),
      found_(usual_),
      faint_(problem) {}

void Between::sample(StepSeries& x, double begin, double width, std::vector<double>& largest) try {
  for (int i = 0; i < rule_.width; ++i) t_[i] = begin + places_[i] * width;
  x.evaluate(places_.data(), width, x_.data(), dx_.data());
  problem_.model->residual({rule_.width, t_.data(), x_.data(), dx_.data()}, f_.data());
  const double* f = f_.data();
  for (double& own : largest)
    for (int i = 0; i < rule_.width; ++i) own = std::max(own, std::abs(*f++));
} catch (const std::domain_error&) {
  // Times outside the model's domain show nothing.
}

void Between::stateAt(StepSeries& x, double place, double width, double* state) {
  std::fill(places_.begin(), places_.end(), place);
  x.evaluate(places_.data(), width, x_.data(), dx_.data());
  for (std::size_t j = 0; j < usual_.size(); ++j) {
    state[j] = x_[j * rule_.width];
    state[usual_.size() + j] = dx_[j * rule_.width];
  }
}

void Between::findUsual(StepSeries& x, double begin, double width) {
  std::fill(usual_.begin(), usual_.end(), 0.0);
  std::fill(found_.begin(), found_.end(), 0.0);
  std::copy(rule_.places.begin(), rule_.places.end(), places_.begin());
  places_.back() = places_.front();
  sample(x, begin, width, usual_);
}

double Between::bendAtEnd(StepSeries& x, double begin, double end, const Frozen& frozen) {
  findUsual(x, begin, end - begin);
  std::fill(places_.begin(), places_.end(), 1 - timeShift);
  places_[0] = 1 - 2 * timeShift;
  sample(x, begin, end - begin, found_);
  double slope = 0;
  for (int e = 0; e < problem_.size(); ++e) {
    const double* const f = &f_[static_cast<std::size_t>(e) * rule_.width];
    // Markov's inequality bounds the slope of a smooth residual.
    const double usual = usualSpread * rule_.width * rule_.width * usual_[e] * timeShift;
    slope =
        std::max(slope, ((std::abs(f[1] - f[0]) - usual) * frozen.weights()[e] - defectNoise) / timeShift);
  }
  return slope;
}

double Between::pulse(const Step& step) {
  StepSeries& x = step.x;
  const double begin = step.begin;
  const Frozen& frozen = step.frozen;
  const double spacing = problem_.span() / gridPoints;
  const double width = step.end - begin;
  // The widest gap between the nodes is less than twice the mean.
  if (2 * width < (rule_.stages - 1) * spacing) return 0;
  findUsual(x, begin, width);
  double point = std::floor((begin - problem_.begin) / spacing - gridShift) + 1 + gridShift;
  const auto place = [&] { return (problem_.begin + point * spacing - begin) / width; };
  double highest = 0;
  double suspect = begin;
  while (place() < 1) {
    for (int i = 0; i < rule_.width && place() < 1; ++i, ++point) places_[i] = place();
    sample(x, begin, width, found_);
    for (int e = 0; e < problem_.size(); ++e) {
      if (!(found_[e] * frozen.weights()[e] > highest)) continue;
      highest = found_[e] * frozen.weights()[e];
      for (int i = 0; i < rule_.width; ++i)
        if (std::abs(f_[e * rule_.width + i]) == found_[e]) suspect = t_[i];
    }
  }
  double defect = 0;
  for (int e = 0; e < problem_.size(); ++e)
    defect = std::max(defect, (found_[e] - usualSpread * usual_[e]) * frozen.weights()[e]);
  return highest > 0 ? std::max(defect, faintAt(suspect, step)) : defect;
}

double Between::faintAt(double t, const Step& step) {
  for (int j = 0; j < problem_.size(); ++j)
    faint_.setScales(j, 1 / step.weights[j], step.frozen.weights()[j]);
  const double width = step.end - step.begin;
  const auto path = [&](double time, double* state) {
    stateAt(step.x, (time - step.begin) / width, width, state);
  };
  suspect_[0] = t;
  return faint_.error(std::cref(path), width, suspect_, step.harmless);
}

bool Between::crossesPole(StepSeries& x, double begin, double end, const std::vector<double>& before,
                          const std::vector<double>& magnitudes, const Frozen& frozen) {
  const int m = problem_.size();
  crossing_.clear();
  for (int j = 0; j < m && !problem_.looksLinear; ++j) {
    const double* const c = x.row(j);
    // The mean stands for the middle.
    if (before[j] * c[0] < 0 || before[j] * std::accumulate(c, c + rule_.width, 0.0) < 0)
      crossing_.push_back(j);
  }
  if (crossing_.empty()) return false;
  std::vector<double> state(2 * before.size());
  stateAt(x, 0.5, end - begin, state.data());
  return hasPoleAtZero(problem_, (begin + end) / 2, state, crossing_, magnitudes, frozen.weights());
}

}  // namespace LSCM::Details
