#include "solve/derivative/Forcing.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/Difference.hpp"
#include "problem/HostSystem.hpp"
#include "problem/Points.hpp"
#include "problem/WideModel.hpp"

namespace LSCM::Details {
namespace {

std::vector<double> partOfRow(const Matrix& a, int row, int first, int end) {
  std::vector<double> values;
  for (int column = first; column < end; ++column) values.push_back(a(row, column));
  return values;
}

}  // namespace

Forcing::Forcing(const Subject& subject, const Turn* turn, double step)
    : subject_(subject),
      turn_(turn),
      step_(step),
      tape_(subject.stated.host ? 0 : subject.stated.size(), subject.parameters),
      gradient_(subject.constants()) {
  const ProblemData& stated = subject.stated;
  if (stated.host) return;
  const Parametric& parametric = *stated.parametric;
  const int m = stated.size();
  const bool isFrozen = turn != nullptr && stated.switching->equations;
  parts_.push_back(
      {isFrozen ? wideFunction(stated.switching->equations, m, parametric.count(), m) : parametric.equations,
       0, m, 1});
  for (int i = 0; i < length(parametric.integrals); ++i)
    parts_.push_back(
        {parametric.integrals[i].function, m + length(parametric.free) + i, 1, -integralSign(stated)});
}

void Forcing::setDirections(const Matrix& directions) {
  directions_ = directions;
  tape_.setDirections(directions);
}

/// Without turns, a residual that reads its switches has to be told the branch of each point.
void Forcing::holdAt(const Points<double>& at, int point) const {
  const Switching* const stated = subject_.stated.switching.get();
  if (turn_ != nullptr || stated == nullptr || stated->switches.empty() || stated->equations) return;
  const int m = subject_.unknowns();
  modeAt(*subject_.problem.switching, at.t[point], ofPoint(at.x, m, at.count, point),
         ofPoint(at.dx, m, at.count, point))
      .hold(*stated);
}

/// In the subject's lists of unknowns, which may be whole on every rank.
ParameterMap Forcing::hostMapAt(const Points<double>& at, int point) const {
  const HostSystem& host = *subject_.problem.host;
  const bool gathers = !subject_.isSparse;
  const auto own = [&host, gathers](const std::vector<double>& list) {
    return gathers ? host.share()->pick(list.data()) : list;
  };
  const ParameterMap map =
      host.byParameters(at.t[point], own(ofPoint(at.x, subject_.unknowns(), at.count, point)).data(),
                        own(ofPoint(at.dx, subject_.unknowns(), at.count, point)).data(), step_);
  return [&host, gathers, own, map](const std::vector<double>& v, bool transposed) {
    return transposed ? map(own(v), true)
           : gathers  ? host.share()->gather(map(v, false).data())
                      : map(v, false);
  };
}

std::vector<double> Forcing::byDiscrete(const Points<double>& at, const std::vector<double>& change) const {
  double rate = 0;
  for (int i = 0; i < length(change) && turn_ != nullptr; ++i)
    rate = std::max(rate, std::abs(change[i]) / naturalSize(turn_->discrete[i]));
  if (rate == 0) return {};
  const ProblemData& problem = subject_.problem;
  const auto moved = [&](double by) {
    problem.switching->hold(sum(turn_->discrete, change, by));
    std::vector<double> f(static_cast<std::size_t>(subject_.unknowns()) * at.count);
    // Sparse systems ask for one point at a time.
    problem.model ? problem.model->residual(at, f.data())
                  : problem.host->residual({at.t[0]}, at.x, at.dx, f.data());
    return f;
  };
  std::vector<double> slopes = slopeAtZero(moved, step_ / rate);
  subject_.hold(turn_);
  return slopes;
}

void Forcing::push(const Points<double>& at, double* out) {
  const int m = subject_.unknowns();
  const int parameters = length(subject_.parameters);
  const std::size_t size = static_cast<std::size_t>(m) * at.count;
  std::fill_n(out, directions_.rows() * size, 0.0);
  for (int p = 0; p < at.count; ++p) {
    holdAt(at, p);
    for (const Part& part : parts_) {
      tape_.record(*part.function, at, p);
      tape_.push();
      for (int e = 0; e < part.rows; ++e)
        for (int k = 0; k < directions_.rows(); ++k)
          out[k * size + (part.first + e) * at.count + p] = part.factor * tape_.slopesOf(e)[k];
    }
    const ParameterMap host = parts_.empty() ? hostMapAt(at, p) : nullptr;
    for (int k = 0; k < directions_.rows() && host; ++k) {
      const std::vector<double> change = partOfRow(directions_, k, 0, parameters);
      if (std::count(change.begin(), change.end(), 0.0) == parameters) continue;
      const std::vector<double> rows = host(change, false);
      for (int e = 0; e < m; ++e) out[k * size + e * at.count + p] = rows[e];
    }
  }
  for (int k = 0; k < directions_.rows(); ++k) {
    const std::vector<double> slopes =
        byDiscrete(at, partOfRow(directions_, k, parameters, directions_.columns()));
    for (std::size_t i = 0; i < slopes.size(); ++i) out[k * size + i] += slopes[i];
  }
}

void Forcing::pull(const Points<double>& at, const double* weights) {
  const int parameters = length(subject_.parameters);
  for (int p = 0; p < at.count; ++p) {
    holdAt(at, p);
    std::vector<double> own = ofPoint(weights, subject_.unknowns(), at.count, p);
    for (const Part& part : parts_) {
      tape_.record(*part.function, at, p);
      own[part.first] *= part.factor;
      tape_.pull(&own[part.first], part.rows, 1);
    }
    const std::vector<double> ofHost = parts_.empty() ? hostMapAt(at, p)(own, true) : std::vector<double>();
    for (int k = 0; k < length(ofHost); ++k) gradient_[k] += ofHost[k];
  }
  for (int i = parameters; i < length(gradient_); ++i) {
    std::vector<double> unit(gradient_.size() - parameters);
    unit[i - parameters] = 1;
    const std::vector<double> slopes = byDiscrete(at, unit);
    gradient_[i] +=
        subject_.share->team().sum(std::inner_product(slopes.begin(), slopes.end(), weights, 0.0));
  }
}

std::vector<double> Forcing::gradient() {
  tape_.takeGradient(gradient_.data());
  return gradient_;
}

}  // namespace LSCM::Details
