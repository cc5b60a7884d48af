#include "problem/HostSystem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "LSCM_Problem.hpp"
#include "base/Access.hpp"
#include "base/Text.hpp"
#include "problem/Parametric.hpp"

namespace LSCM::Details {

HostSystem::HostSystem(InspectedHost model) : model_(std::move(model)), share_(layout().share()) {
  std::vector<long long> places;
  for (int j = 0; j < layout().count(); ++j) {
    if (!model_.reads[2][j]) continue;
    secondOrder_.push_back(j);
    places.push_back(share_->places()[j]);
  }
  velocities_ = IndexSet(places, team());
  if (velocities_.size() > 0) addVelocities();
  const std::vector<double> mask = differentiated();
  differentiatedCount_ = static_cast<int>(team().sum(std::accumulate(mask.begin(), mask.end(), 0.0)));
  pairCount_ = team().sum(pattern().count());
}

void HostSystem::addVelocities() {
  const auto velocityOf = [this](int place) {
    const int among = velocities_.place(place);
    return among < 0 ? -1 : host().size() + among;
  };
  std::vector<int> places = share_->places();
  for (const int j : secondOrder_) places.push_back(velocityOf(places[j]));
  share_ = std::make_shared<Share>(team(), host().size() + velocities_.size(), places);

  const HostEquations& own = model_.equations;
  std::vector<int> needed;
  for (int j = 0; j < own.halo.size(); ++j) {
    needed.push_back(own.halo.place(j));
    if (velocityOf(needed.back()) >= 0) needed.push_back(velocityOf(needed.back()));
  }
  halo_ = Halo(share_, needed);
  const auto columnsOf = [&](int pair) {
    const int place = own.halo.place(own.pattern.columns[pair]);
    return std::pair(halo_.find(place), velocityOf(place) < 0 ? -1 : halo_.find(velocityOf(place)));
  };
  Pairs pairs;
  for (int pair = 0; pair < own.pattern.count(); ++pair) {
    const auto [same, velocity] = columnsOf(pair);
    pairs.emplace_back(own.pattern.rows[pair], same);
    if (velocity >= 0) pairs.emplace_back(own.pattern.rows[pair], velocity);
  }
  for (int s = 0, row = own.count(); s < length(secondOrder_); ++s, ++row)
    pairs.insert(pairs.end(), {{row, secondOrder_[s]}, {row, row}});
  pattern_.emplace(share_->count(), std::move(pairs));
  for (int pair = 0; pair < own.pattern.count(); ++pair) {
    const auto [same, velocity] = columnsOf(pair);
    targets_.emplace_back(pattern_->find(own.pattern.rows[pair], same),
                          pattern_->find(own.pattern.rows[pair], velocity));
  }
}

std::string HostSystem::nameOf(int place) const {
  if (place < host().size()) return host().nameOf(place);
  return host().nameOf(static_cast<int>(velocities_.index(place - host().size())), 1);
}

const std::vector<std::string>& HostSystem::names() const {
  std::call_once(named_, [this] {
    for (int place = 0; place < share_->total(); ++place) names_.push_back(nameOf(place));
  });
  return names_;
}

bool HostSystem::isExplicit(int i) const {
  return model_.equations.order == 0 && model_.equations.kinds[i] != RowKind::Written;
}

std::vector<double> HostSystem::differentiated() const {
  std::vector<double> mask(share_->count(), 1);
  for (int j = 0; j < layout().count(); ++j)
    mask[j] = isExplicit(j) || model_.reads[1][j] || model_.reads[2][j] ? 1 : 0;
  return mask;
}

std::vector<double> HostSystem::initialValues() const {
  std::vector<double> values = model_.initial.x[0];
  for (const int j : secondOrder_) values.push_back(model_.initial.x[1][j]);
  return values;
}

const HostPoint& HostSystem::hostPoint(double t, const double* x, const double* dx) const {
  const int n = layout().count();
  host().hold(parameters_);
  HostPoint& point = point_;
  point.t = t;
  point.x[0].assign(x, x + n);
  point.x[1].assign(dx, dx + n);
  point.x[2].resize(host().order() == 2 ? n : 0);
  for (int s = 0; s < length(secondOrder_); ++s) {
    point.x[1][secondOrder_[s]] = x[n + s];
    point.x[2][secondOrder_[s]] = dx[n + s];
  }
  return point;
}

void HostSystem::setResidual(const double* x, const double* dx, const std::vector<double>& r,
                             double* f) const {
  const int n = length(r);
  std::copy(r.begin(), r.end(), f);
  for (int i = 0; i < n && model_.equations.order == 0; ++i) f[i] = isExplicit(i) ? dx[i] - r[i] : r[i];
  for (int s = 0; s < length(secondOrder_); ++s) f[n + s] = dx[secondOrder_[s]] - x[n + s];
}

void HostSystem::residual(const std::vector<double>& times, const double* x, const double* dx,
                          double* f) const {
  for (std::size_t p = 0, first = 0; p < times.size(); ++p, first += share_->count()) {
    model_.equations.residual(hostPoint(times[p], x + first, dx + first), nullptr, residual_);
    setResidual(x + first, dx + first, residual_, f + first);
  }
}

/// The model gets 0 for the second derivatives that did not occur, which is right only while it ignores them.
void HostSystem::refuseNewSecondDerivative(const HostPoint& at, const Linearisation& linear) const {
  if (host().order() < 2 || velocities_.size() == host().size()) return;
  std::vector<int> lowerOrder;
  for (int j = 0; j < layout().count(); ++j) {
    if (!model_.reads[2][j]) lowerOrder.push_back(j);
  }
  const HostEquations& own = model_.equations;
  const std::vector<bool> rows = own.rowsReading(at, 2, lowerOrder, linear.r, own.termsOf(at, linear));
  const auto found = std::find(rows.begin(), rows.end(), true);
  own.refuse<std::invalid_argument>(
      found == rows.end()
          ? ""
          : concat("At t = ", at.t, " row ", own.indexOfRow(static_cast<int>(found - rows.begin())),
                   " of f depends on an entry of x_dot_dot that did not occur at the start. Solve the times "
                   "before and after separately."));
}

SparseJacobians HostSystem::linearise(double t, const double* x, const double* dx, double* f) const {
  const HostPoint& point = hostPoint(t, x, dx);
  Linearisation linear = model_.linearise(point);
  refuseNewSecondDerivative(point, linear);
  if (f != nullptr) setResidual(x, dx, linear.r, f);
  const Pattern& all = pattern();
  SparseJacobians result{{shared_from_this(), &all}, {shared_from_this(), &halo()}, {}, {}};
  if (!pattern_) {
    result.byValue = std::move(linear.by[0]);
    result.bySlope = std::move(linear.by[1]);
    result.bySlope.resize(all.count());
    for (int pair = 0; pair < all.count() && model_.equations.order == 0; ++pair) {
      if (!isExplicit(all.rows[pair])) continue;
      result.byValue[pair] *= -1;
      result.bySlope[pair] = all.rows[pair] == all.columns[pair] ? 1 : 0;
    }
    return result;
  }
  result.byValue.resize(all.count());
  result.bySlope.resize(all.count());
  for (int pair = 0; pair < length(targets_); ++pair) {
    const auto [same, velocity] = targets_[pair];
    result.byValue[same] = linear.by[0][pair];
    (velocity >= 0 ? result.byValue[velocity] : result.bySlope[same]) = linear.by[1][pair];
    if (velocity >= 0) result.bySlope[velocity] = linear.by[2][pair];
  }
  for (int s = 0, row = layout().count(); s < length(secondOrder_); ++s, ++row) {
    result.bySlope[all.find(row, secondOrder_[s])] = 1;
    result.byValue[all.find(row, row)] = -1;
  }
  return result;
}

std::optional<SparseJacobians> HostSystem::jacobians(double t, const double* x, const double* dx) const {
  if (isMatrixFree()) return std::nullopt;
  return linearise(t, x, dx, nullptr);
}

Host::Solver HostSystem::solver() const {
  return model_.equations.order == 1 ? host().solver() : Host::Solver::None;
}

HostInverse HostSystem::inverse(double t, const double* x, const double* dx, double shift) const {
  return [self = shared_from_this(), own = host().inverse(hostPoint(t, x, dx), {1, shift, 0})](
             const std::vector<double>& right, bool transposed) {
    const HostEquations& equations = self->model_.equations;
    return transposed ? equations.fromHostRows(own(right, true)) : own(equations.toHostRows(right), false);
  };
}

Problem problemOf(const std::shared_ptr<const Host>& host, const HostPoint& initial, Interval interval) {
  if (host->equations().size() != host->size()) {
    throw std::invalid_argument(concat("The model has ", counted(host->equations().size(), "equation"),
                                       " for ", counted(host->size(), "unknown"), "."));
  }
  std::string fault;
  for (int j = 0; j < host->unknowns().count() && fault.empty(); ++j) {
    for (int k = 0; k < length(initial.x) && fault.empty(); ++k) {
      if (std::isfinite(initial.x[k][j])) continue;
      fault = concat("The initial ", host->nameOf(host->unknowns().share()->places()[j], k), " is ",
                     initial.x[k][j], ".");
    }
  }
  if (fault = host->team().firstText(fault); !fault.empty()) throw std::invalid_argument(fault);
  const std::shared_ptr<ProblemData> data = startProblem(host->size(), interval);
  if (data->backward) {
    throw std::invalid_argument(concat(
        "The interval [", interval.begin, ", ", interval.end,
        "] of an application's model must begin before it ends. To go backward, state the model in -t."));
  }
  data->host = std::make_shared<HostSystem>(inspect(host, initial, interval));
  data->unknowns = data->host->share()->total();
  data->warnings = data->host->warnings();
  if (std::vector<Parameter> parameters = host->parameters();
      !parameters.empty() || !host->responses().empty()) {
    const auto parametric = std::make_shared<Parametric>(std::move(parameters));
    for (const std::string& name : host->responses()) parametric->outputs.push_back({name, nullptr});
    data->parametric = parametric;
  }
  return Access::make<Problem>(data);
}

}  // namespace LSCM::Details
