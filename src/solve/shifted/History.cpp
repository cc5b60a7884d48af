#include "solve/shifted/History.hpp"

namespace LSCM::Details {

void History::append(const SparseContext& context, const Piece& step) {
  context.budget().require(1.0 * sizeof(double) * step.z.count() * share_->count(),
                           "The steps, which a Monitor or an Integrator would not keep,");
  if (empty()) mesh_.points = {step.begin};
  mesh_.points.push_back(step.end);
  steps_.push_back(step.z.copy().add(1, step.origin).values());
  differentiated_ = context.differentiated().values();
}

std::vector<double> History::at(double t, bool derivative) const {
  const int interval = mesh_.find(t);
  const std::vector<double> place{static_cast<double>(mesh_.place(interval, t))};
  const Tableau& tableau = Tableau::of(degree_);
  const Matrix weights =
      derivative ? scaled(tableau.slopesAt(place), 1 / mesh_.width(interval)) : tableau.valuesAt(place);
  const std::size_t count = share_->count();
  const double* const first = steps_[interval].data();
  std::vector<double> values(count);
  // Differences from the start round less, and keep a constant exactly.
  for (int k = 1; k <= degree_; ++k)
    for (std::size_t i = 0; i < count; ++i) values[i] += weights(k, 0) * (first[k * count + i] - first[i]);
  for (std::size_t i = 0; i < count && !derivative; ++i) values[i] += first[i];
  return values;
}

History History::gathered() const {
  History whole(std::make_shared<Share>(Share::whole(share_->team(), share_->total())), degree_);
  whole.differentiated_ = share_->gather(differentiated_.data());
  whole.mesh_ = mesh_;
  for (const std::vector<double>& step : steps_) {
    std::vector<double>& all = whole.steps_.emplace_back();
    for (std::size_t k = 0; k <= static_cast<std::size_t>(degree_); ++k) {
      const std::vector<double> values = share_->gather(step.data() + k * share_->count());
      all.insert(all.end(), values.begin(), values.end());
    }
  }
  return whole;
}

Piecewise History::asPiecewise() const {
  const History whole = gathered();
  const std::size_t m = share_->total();
  std::vector<int> differentiated;
  for (int j = 0; j < share_->total(); ++j) {
    if (whole.differentiated_[j] != 0) differentiated.push_back(j);
  }
  const auto space = std::make_shared<Space>(share_->total(), differentiated, degree_, std::vector<int>());
  Piecewise x(space, std::make_shared<Mesh>(mesh_), {0, mesh_.intervals()});
  // A differentiated unknown is held by the Legendre coefficients of its derivative.
  const Tableau& tableau = Tableau::of(degree_);
  const Matrix ofSlope = tableau.slopesAt(tableau.points()) * tableau.legendre();
  for (int i = 0; i < mesh_.intervals(); ++i) {
    for (int j = 0; j < share_->total(); ++j) {
      const double* const values = &whole.steps_[i][j];
      const Matrix& transform = space->isDifferentiated(j) ? ofSlope : tableau.legendre();
      for (int l = space->lowest(j); l < degree_; ++l) {
        double sum = l == 0 ? values[0] : 0;
        for (int k = 1; k <= degree_; ++k) sum += transform(k, l) * (values[k * m] - values[0]);
        x.set(i, space->column(j, l), sum);
      }
      if (!space->isDifferentiated(j)) continue;
      x.set(i, space->left(j), values[0]);
      x.set(i, space->right(j), values[degree_ * m]);
    }
  }
  return x;
}

}  // namespace LSCM::Details
