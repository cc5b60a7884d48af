#include "problem/Application.hpp"

#include <algorithm>
#include <stdexcept>

namespace LSCM::Details {

Application::Application(std::shared_ptr<const HostSystem> system) : system_(std::move(system)) {
  if (system_->isMatrixFree()) {
    throw std::invalid_argument(
        "A matrix-free model is solved only as an initial-value problem, through shifted systems. Give it "
        "its W, or leave out its inverse.");
  }
  const Pattern& part = system_->pattern();
  std::vector<double> places;
  for (int pair = 0; pair < part.count(); ++pair)
    places.insert(places.end(),
                  {1.0 * own()[part.rows[pair]], 1.0 * system_->halo().place(part.columns[pair])});
  const std::vector<double> all = team().allGather(places);
  Pairs pairs;
  for (std::size_t i = 0; i < all.size(); i += 2) pairs.emplace_back(all[i], all[i + 1]);
  pattern_ = Pattern(system_->share()->total(), std::move(pairs));
  for (std::size_t i = 0; i < places.size(); i += 2)
    targets_.push_back(pattern_.find(static_cast<int>(places[i]), static_cast<int>(places[i + 1])));
}

std::vector<double> Application::ownPart(const double* all, int count) const {
  std::vector<double> part;
  part.reserve(own().size() * count);
  for (int p = 0; p < count; ++p)
    for (const std::size_t place : own()) part.push_back(all[place * count + p]);
  return part;
}

void Application::residual(const Points<double>& at, double* f) const {
  const std::size_t n = own().size();
  const std::size_t count = at.count;
  std::vector<double> part(n * count);
  system_->residual({at.t, at.t + count}, ownPart(at.x, at.count).data(), ownPart(at.dx, at.count).data(),
                    part.data());
  std::vector<double> all(pattern_.size() * count);
  for (std::size_t p = 0; p < count; ++p)
    for (std::size_t i = 0; i < n; ++i) all[own()[i] * count + p] = part[p * n + i];
  team().sum(all);
  std::copy(all.begin(), all.end(), f);
}

void Application::lineariseSparse(const Points<double>& at, double* f, double* dfdx, double* dfddx) const {
  const std::size_t n = own().size();
  const std::size_t count = at.count;
  const std::size_t entries = pattern_.count() * count;
  const std::vector<double> x = ownPart(at.x, at.count);
  const std::vector<double> dx = ownPart(at.dx, at.count);
  std::vector<double> all(2 * entries + pattern_.size() * count);
  std::vector<double> r(n);
  for (std::size_t p = 0; p < count; ++p) {
    const SparseJacobians part = system_->linearise(at.t[p], x.data() + p * n, dx.data() + p * n, r.data());
    for (std::size_t pair = 0; pair < targets_.size(); ++pair) {
      all[targets_[pair] * count + p] = part.byValue[pair];
      all[entries + targets_[pair] * count + p] = part.bySlope[pair];
    }
    for (std::size_t i = 0; i < n; ++i) all[2 * entries + own()[i] * count + p] = r[i];
  }
  team().sum(all);
  std::copy_n(all.data(), entries, dfdx);
  std::copy_n(all.data() + entries, entries, dfddx);
  std::copy_n(all.data() + 2 * entries, pattern_.size() * count, f);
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

ProblemData gathered(const ProblemData& problem) {
  ProblemData result = problem;
  if (!problem.host || problem.application) return result;
  const HostSystem& host = *problem.host;
  result.model = result.application = std::make_shared<Application>(problem.host);
  result.makeNames();
  result.initialValues = host.share()->gather(host.initialValues().data());
  const std::vector<double> mask = host.share()->gather(host.differentiated().data());
  for (int j = 0; j < result.size(); ++j) {
    if (!result.guesses[j].given) result.guesses[j] = {nullptr, nullptr, result.initialValues[j], true};
    if (!problem.knowsDifferentiated && mask[j] != 0) result.differentiated.push_back(j);
  }
  result.knowsDifferentiated = true;
  return result;
}

}  // namespace LSCM::Details
