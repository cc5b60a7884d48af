#include "problem/Application.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "LSCM_Problem.hpp"
#include "base/Access.hpp"
#include "base/Text.hpp"
#include "base/Tpetra.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

Application::Application(InspectedHost model)
    : model_(std::move(model)), unknowns_(host().unknowns()), equations_(host().equations()) {
  const int n = host().size();
  const std::vector<bool> accelerates = occurring(2);
  std::vector<int> velocityOf(n, -1);
  Pairs pairs;
  for (int j = 0; j < n; ++j) {
    if (isExplicit(j)) pairs.emplace_back(j, j);
    if (accelerates[j]) {
      velocityOf[j] = n + length(secondOrder_);
      pairs.insert(pairs.end(), {{velocityOf[j], j}, {velocityOf[j], velocityOf[j]}});
    }
    (accelerates[j] ? secondOrder_ : lowerOrder_).push_back(j);
  }
  unknowns_.append(secondOrder_, host().unknowns());
  equations_.append(secondOrder_, host().unknowns());

  const Pattern& own = model_.equations.pattern;
  for (int pair = 0; pair < own.count(); ++pair) {
    pairs.emplace_back(own.rows[pair], own.columns[pair]);
    if (accelerates[own.columns[pair]]) pairs.emplace_back(own.rows[pair], velocityOf[own.columns[pair]]);
  }
  pattern_ = Pattern(n + length(secondOrder_), std::move(pairs));
  for (int pair = 0; pair < own.count(); ++pair) {
    targets_.emplace_back(pattern_.find(own.rows[pair], own.columns[pair]),
                          pattern_.find(own.rows[pair], velocityOf[own.columns[pair]]));
  }
}

bool Application::isExplicit(int i) const {
  return model_.equations.order == 0 && model_.equations.kinds[i] != RowKind::Written;
}

std::vector<bool> Application::occurring(int k) const {
  const Pattern& own = model_.equations.pattern;
  std::vector<bool> occurs(host().size());
  for (int pair = 0; pair < own.count(); ++pair) {
    if (model_.occurs[k][pair]) occurs[own.columns[pair]] = true;
  }
  return occurs;
}

std::vector<int> Application::differentiated() const {
  const std::vector<bool> moves = occurring(1);
  const std::vector<bool> accelerates = occurring(2);
  std::vector<int> result;
  for (int j = 0; j < pattern_.size(); ++j) {
    if (j >= host().size() || isExplicit(j) || moves[j] || accelerates[j]) result.push_back(j);
  }
  return result;
}

HostPoint Application::hostPoint(const Points<double>& at, int p) const {
  const int n = host().size();
  const std::size_t count = at.count;
  HostPoint point{at.t[p], {}};
  point.x.fill(std::vector<double>(n));
  for (int j = 0; j < n; ++j) {
    point.x[0][j] = at.x[j * count + p];
    point.x[1][j] = at.dx[j * count + p];
  }
  for (int s = 0; s < length(secondOrder_); ++s) {
    point.x[1][secondOrder_[s]] = at.x[(n + s) * count + p];
    point.x[2][secondOrder_[s]] = at.dx[(n + s) * count + p];
  }
  return point;
}

void Application::setResidual(const Points<double>& at, int p, const std::vector<double>& r,
                              double* f) const {
  const int n = host().size();
  const std::size_t count = at.count;
  for (int i = 0; i < n; ++i) f[i * count + p] = isExplicit(i) ? at.dx[i * count + p] - r[i] : r[i];
  for (int s = 0; s < length(secondOrder_); ++s)
    f[(n + s) * count + p] = at.dx[secondOrder_[s] * count + p] - at.x[(n + s) * count + p];
}

void Application::residual(const Points<double>& at, double* f) const {
  for (int p = 0; p < at.count; ++p) setResidual(at, p, model_.equations.residual(hostPoint(at, p)), f);
}

/// The model gets 0 for the second derivatives that did not occur, which is right only while it ignores them.
void Application::refuseNewSecondDerivative(const HostPoint& at, const Linearisation& linear) const {
  if (host().order() < 2 || lowerOrder_.empty()) return;
  const HostEquations& own = model_.equations;
  const std::vector<bool> rows = own.rowsReading(at, 2, lowerOrder_, linear.r, own.termsOf(at, linear));
  const auto found = std::find(rows.begin(), rows.end(), true);
  if (found == rows.end()) return;
  throw std::invalid_argument(concat(
      "At t = ", at.t, " row ", own.indexOfRow(static_cast<int>(found - rows.begin())),
      " of f depends on an entry of x_dot_dot that did not occur at the start. Solve the times before and "
      "after separately."));
}

void Application::lineariseSparse(const Points<double>& at, double* f, double* dfdx, double* dfddx) const {
  const int n = host().size();
  const int order = model_.equations.order;
  const std::size_t count = at.count;
  std::fill_n(dfdx, pattern_.count() * count, 0.0);
  std::fill_n(dfddx, pattern_.count() * count, 0.0);
  for (int p = 0; p < at.count; ++p) {
    const HostPoint point = hostPoint(at, p);
    const Linearisation linear = model_.linearise(point);
    refuseNewSecondDerivative(point, linear);
    setResidual(at, p, linear.r, f);
    for (int pair = 0; pair < length(targets_); ++pair) {
      const auto [same, velocity] = targets_[pair];
      dfdx[same * count + p] = isExplicit(pattern_.rows[same]) ? -linear.by[0][pair] : linear.by[0][pair];
      if (velocity >= 0) {
        dfdx[velocity * count + p] = linear.by[1][pair];
        dfddx[velocity * count + p] = linear.by[2][pair];
      } else if (order > 0) {
        dfddx[same * count + p] = linear.by[1][pair];
      }
    }
  }
  for (int i = 0; i < n; ++i) {
    if (isExplicit(i)) std::fill_n(dfddx + pattern_.find(i, i) * count, count, 1.0);
  }
  for (int s = 0; s < length(secondOrder_); ++s) {
    std::fill_n(dfddx + pattern_.find(n + s, secondOrder_[s]) * count, count, 1.0);
    std::fill_n(dfdx + pattern_.find(n + s, n + s) * count, count, -1.0);
  }
}

void Application::linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const {
  const std::size_t m = pattern_.size();
  const std::size_t count = at.count;
  std::vector<double> byValue(pattern_.count() * count);
  std::vector<double> bySlope(byValue.size());
  lineariseSparse(at, f, byValue.data(), bySlope.data());
  for (int pair = 0; pair < pattern_.count(); ++pair) {
    const std::size_t entry = pattern_.rows[pair] * m + pattern_.columns[pair];
    std::copy_n(&byValue[pair * count], count, dfdx + entry * count);
    std::copy_n(&bySlope[pair * count], count, dfddx + entry * count);
  }
}

RCP<Vector> Application::vectorOf(const std::vector<double>& values) const {
  RCP<Vector> x = Teuchos::rcp(new Vector(unknowns_.map()));
  unknowns_.scatter(values.data(), *x);
  return x;
}

void Application::readInto(const Vector& x, std::vector<double>& values) const {
  const std::vector<double> read = unknowns_.gather(x, team());
  std::copy(read.begin(), read.end(), values.begin());
}

Problem Application::problemOf(const std::shared_ptr<const Host>& host, const HostPoint& initial,
                               Interval interval) {
  const int n = host->size();
  if (host->equations().size() != n) {
    throw std::invalid_argument(concat("The model has ", counted(host->equations().size(), "equation"),
                                       " for ", counted(n, "unknown"), "."));
  }
  std::vector<std::string> names(n);
  for (int j = 0; j < n; ++j) {
    names[j] = host->nameOf(j);
    for (int k = 0; k < length(initial.x); ++k) {
      if (!std::isfinite(initial.x[k][j]))
        throw std::invalid_argument(concat("The initial ", host->nameOf(j, k), " is ", initial.x[k][j], "."));
    }
  }

  const auto application = std::make_shared<const Application>(inspect(host, initial, interval));
  const InspectedHost& model = application->model_;
  std::vector<double> start = model.initial.x[0];
  for (const int j : application->secondOrder_) {
    names.push_back(host->nameOf(j, 1));
    start.push_back(model.initial.x[1][j]);
  }

  Problem problem(names, interval, application);
  ProblemData& data = Access::edit(problem);
  for (int j = 0; j < data.size(); ++j) data.guesses[j] = {nullptr, nullptr, start[j], true};
  data.application = application;
  data.differentiated = application->differentiated();
  data.knowsDifferentiated = true;
  data.initialValues = start;
  data.warnings = model.warnings;
  return problem;
}

}  // namespace LSCM::Details
