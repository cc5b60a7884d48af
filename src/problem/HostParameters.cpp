// The calls of HostSystem that concern parameters and responses.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/Difference.hpp"
#include "problem/HostSystem.hpp"

namespace LSCM::Details {
namespace {

std::vector<double> unitVector(int size, int place) {
  std::vector<double> unit(size);
  unit[place] = 1;
  return unit;
}

}  // namespace

std::shared_ptr<const HostSystem> HostSystem::withParameters(std::vector<double> values) const {
  const auto other = std::make_shared<HostSystem>(model_);
  other->parameters_ = std::move(values);
  return other;
}

template <class Function>
std::vector<double> HostSystem::slopeAlong(const std::vector<double>& change, double step,
                                           const Function& f) const {
  double rate = 0;
  for (int k = 0; k < length(change); ++k)
    rate = std::max(rate, std::abs(change[k] / (parameters_[k] != 0 ? parameters_[k] : 1)));
  const auto moved = [&](double by) {
    host().hold(sum(parameters_, change, by));
    return f();
  };
  std::vector<double> slopes = slopeAtZero(moved, rate > 0 ? step / rate : 1);
  host().hold(parameters_);
  return slopes;
}

ParameterMap HostSystem::byParameters(double t, const double* x, const double* dx, double step) const {
  const HostEquations& equations = model_.equations;
  const HostPoint& at = hostPoint(t, x, dx);
  // The model's own derivative knows nothing of a value that it writes into x.
  const bool writes =
      team().any(std::count(equations.kinds.begin(), equations.kinds.end(), RowKind::Written) > 0);
  const ParameterMap own = writes ? nullptr : host().byParameters(at);
  const auto asRows = [this](std::vector<double> r, int count) {
    r.resize(count);
    for (int i = 0; i < layout().count(); ++i) r[i] *= isExplicit(i) ? -1 : 1;
    return r;
  };
  const auto push = [this, &equations, &at, own, asRows, step](const std::vector<double>& change) {
    return asRows(own ? equations.fromHostRows(own(change, false))
                      : slopeAlong(change, step, [&] { return equations.residual(at); }),
                  share_->count());
  };
  return [this, &equations, own, asRows, push](const std::vector<double>& v, bool transposed) {
    if (!transposed) return push(v);
    if (own) return own(equations.toHostRows(asRows(v, layout().count())), true);
    std::vector<double> gradient(parameters_.size());
    for (int k = 0; k < length(gradient); ++k)
      gradient[k] =
          std::inner_product(v.begin(), v.end(), push(unitVector(length(gradient), k)).begin(), 0.0);
    team().sum(gradient);
    return gradient;
  };
}

double HostSystem::response(int which, double t, const double* x, const double* dx) const {
  return host().response(which, hostPoint(t, x, dx));
}

std::vector<double> HostSystem::responseByUnknowns(int which, const HostPoint& at, int order,
                                                   double step) const {
  if (std::optional<std::vector<double>> own = host().responseByUnknowns(which, at, order)) return *own;
  std::vector<double> slopes(layout().count());
  HostPoint moved = at;
  for (int place = 0; place < layout().size() && order <= host().order(); ++place) {
    const int j = layout().share()->find(place);
    const auto along = [&](double by) {
      if (j >= 0) moved.x[order][j] = at.x[order][j] + by;
      return std::vector{host().response(which, moved)};
    };
    const double slope =
        slopeAtZero(along, step * team().max(j < 0 ? 0 : model_.equations.scaleAt(at, order, j)))[0];
    if (j < 0) continue;
    slopes[j] = slope;
    moved.x[order][j] = at.x[order][j];
  }
  return slopes;
}

std::array<std::vector<double>, 3> HostSystem::responseGradient(int which, double t, const double* x,
                                                                const double* dx, double step) const {
  const HostPoint& at = hostPoint(t, x, dx);
  std::vector<double> byValue = responseByUnknowns(which, at, 0, step);
  std::vector<double> bySlope = responseByUnknowns(which, at, 1, step);
  const std::vector<double> bySecond = responseByUnknowns(which, at, 2, step);
  for (const int j : secondOrder_) {
    byValue.push_back(std::exchange(bySlope[j], 0));
    bySlope.push_back(bySecond[j]);
  }
  std::optional<std::vector<double>> byParameter = host().responseByParameters(which, at);
  if (!byParameter) {
    byParameter.emplace(parameters_.size());
    for (int k = 0; k < length(parameters_); ++k)
      (*byParameter)[k] = slopeAlong(unitVector(length(parameters_), k), step,
                                     [&] { return std::vector{host().response(which, at)}; })[0];
  }
  return {byValue, bySlope, *byParameter};
}

}  // namespace LSCM::Details
