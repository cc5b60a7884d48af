#include "problem/ModelEquations.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "LSCM_Interval.hpp"
#include "base/Text.hpp"
#include "problem/TrialPoint.hpp"
#include "problem/WrappedModel.hpp"

namespace LSCM::Details {
namespace {

/// Times as fractions of the interval, and shifts of x as multiples of its size.
constexpr std::pair<double, double> trials[] = {
    {0.07, 1e-6}, {0.29, 1e-2}, {0.53, 1}, {0.71, 100}, {0.94, 1e-2}};

/// Lays the points side by side in `points`, as a model takes them, and its results one after another in f.
/// valueOf(j, x_j) is what the model gets for an unknown. Returns false if it lacks the precision.
template <class Real, class ValueOf>
bool residualByPoints(const Model& model, std::size_t m, const std::vector<Real>& times,
                      const ValueOf& valueOf, const double* x, const double* dx, double* f,
                      std::vector<Real>& points) {
  const std::size_t count = times.size();
  points.resize(3 * m * count);
  Real* const slopes = points.data() + m * count;
  Real* const results = slopes + m * count;
  for (std::size_t j = 0; j < m; ++j) {
    for (std::size_t p = 0; p < count; ++p) {
      points[j * count + p] = valueOf(j, x[p * m + j]);
      slopes[j * count + p] = dx[p * m + j];
    }
  }
  if (!residualOf(model, Points<Real>{length(times), times.data(), points.data(), slopes}, results))
    return false;
  for (std::size_t i = 0; i < m; ++i)
    for (std::size_t p = 0; p < count; ++p) f[p * m + i] = nearestDouble(results[i * count + p]);
  return true;
}

}  // namespace

ModelEquations::ModelEquations(const ProblemData& problem, const Team& team, const std::vector<double>& guess)
    : model_(problem.model),
      names_(problem.names),
      share_(std::make_shared<Share>(Share::whole(team, problem.size()))),
      halo_(std::make_shared<Halo>(share_, std::vector<int>())),
      differentiated_(problem.size()),
      pattern_(std::make_shared<Pattern>(problem.size(), Pairs())) {
  for (const int j : problem.differentiated) differentiated_[j] = 1;
  if (problem.knowsDifferentiated) return;
  const double span = Interval{problem.begin, problem.end}.hasEnd() ? problem.end - problem.begin : 0;
  long long draw = 0;
  for (const auto& [time, reach] : trials) {
    std::vector<double> x = guess;
    std::vector<double> dx(x.size());
    moveToTrialPoint(reach, x.size(), x.data(), dx.data(), draw);
    try {
      findPartials(problem.begin + time * span, x.data(), dx.data());
    } catch (const std::domain_error&) {
      continue;
    }
    for (const Partials& entry : partials_) {
      if (entry.dfddx != 0 && std::isfinite(entry.dfddx)) differentiated_[entry.unknown] = 1;
    }
  }
}

void ModelEquations::residual(const std::vector<double>& times, const double* x, const double* dx,
                              double* f) const {
  const auto same = [](std::size_t /*unknown*/, double value) { return value; };
  residualByPoints(*model_, names_.size(), times, same, x, dx, f, points_);
}

bool ModelEquations::extendedResidual(const std::vector<double>& times, const double* origin, const double* x,
                                      const double* dx, double* f) const {
  const std::vector<Extended> t(times.begin(), times.end());
  const auto shifted = [origin](std::size_t j, double value) { return Extended(origin[j]) + value; };
  std::vector<Extended> points;
  return residualByPoints(*model_, names_.size(), t, shifted, x, dx, f, points);
}

void ModelEquations::findPartials(double t, const double* x, const double* dx) const {
  const int m = length(names_);
  partials_.clear();
  if (model_->sparseDerivatives(t, x, dx, partials_)) {
    for (const Partials& entry : partials_) {
      if (std::min(entry.equation, entry.unknown) >= 0 && std::max(entry.equation, entry.unknown) < m)
        continue;
      throw std::out_of_range(concat("The model gives a derivative of equation ", entry.equation,
                                     " by unknown ", entry.unknown, ", but both count from 0 to ", m - 1,
                                     "."));
    }
    return;
  }
  const std::size_t entries = names_.size() * names_.size();
  if (2.0 * sizeof(double) * static_cast<double>(entries) > share_->team().memory()) {
    throw std::length_error(concat("The dense derivatives of ", m,
                                   " unknowns do not fit in memory. Give the model sparseDerivatives."));
  }
  std::vector<double> dense(2 * entries + m);
  model_->linearise({1, &t, x, dx}, &dense[2 * entries], dense.data(), &dense[entries]);
  for (std::size_t e = 0; e < entries; ++e) {
    if (dense[e] != 0 || dense[entries + e] != 0)
      partials_.push_back({static_cast<int>(e / m), static_cast<int>(e % m), dense[e], dense[entries + e]});
  }
}

bool ModelEquations::placePartials(SparseJacobians& jacobians) const {
  const Pattern& pattern = *pattern_;
  jacobians = {pattern_, halo_, std::vector<double>(pattern.count()), std::vector<double>(pattern.count())};
  int pair = -1;
  for (const Partials& entry : partials_) {
    ++pair;
    if (pair == pattern.count() || pattern.rows[pair] != entry.equation ||
        pattern.columns[pair] != entry.unknown)
      pair = pattern.find(entry.equation, entry.unknown);
    if (pair < 0) return false;
    jacobians.byValue[pair] += entry.dfdx;
    jacobians.bySlope[pair] += entry.dfddx;
  }
  return true;
}

std::optional<SparseJacobians> ModelEquations::jacobians(double t, const double* x, const double* dx) const {
  findPartials(t, x, dx);
  SparseJacobians result;
  if (placePartials(result)) return result;
  Pairs pairs;
  for (int pair = 0; pair < pattern_->count(); ++pair)
    pairs.emplace_back(pattern_->rows[pair], pattern_->columns[pair]);
  for (const Partials& entry : partials_) pairs.emplace_back(entry.equation, entry.unknown);
  pattern_ = std::make_shared<Pattern>(length(names_), std::move(pairs));
  placePartials(result);
  return result;
}

}  // namespace LSCM::Details
