#include "solve/shifted/History.hpp"
#include <utility>

namespace LSCM::Details {

void setFromPoints(const Space& space, const double* points, double* coefficients) {
  const std::size_t m = space.unknowns();
  const int degree = space.degree();
  // A differentiated unknown is held by the Legendre coefficients of its derivative.
  const Tableau& tableau = Tableau::of(degree);
  const Matrix ofSlope = tableau.slopesAt(tableau.points()) * tableau.legendre();
  for (int j = 0; j < space.unknowns(); ++j) {
    const double* const values = points + j;
    const Matrix& transform = space.isDifferentiated(j) ? ofSlope : tableau.legendre();
    for (int l = space.lowest(j); l < degree; ++l) {
      double sum = l == 0 ? values[0] : 0;
      for (int k = 1; k <= degree; ++k) sum += transform(k, l) * (values[k * m] - values[0]);
      coefficients[space.column(j, l)] = sum;
    }
    if (!space.isDifferentiated(j)) continue;
    coefficients[space.left(j)] = values[0];
    coefficients[space.right(j)] = values[degree * m];
  }
}

History::History(std::shared_ptr<const Share> share, const Piecewise& own)
    : share_(std::move(share)),
      degree_(own.space().degree()),
      differentiated_(share_->count()),
      mesh_(own.mesh()) {
  for (const int j : own.space().differentiated()) differentiated_[j] = 1;
  const std::size_t count = share_->count();
  for (int i = 0; i < mesh_.intervals(); ++i) {
    double* values = steps_.emplace_back((degree_ + 1) * count).data();
    for (const double place : Tableau::of(degree_).points())
      own.evaluate<double>(i, place, std::exchange(values, values + count), nullptr);
  }
}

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

Piecewise History::partOf(const Share& wanted) const {
  const std::size_t count = share_->count();
  std::vector<int> own;
  std::vector<int> differentiated;
  for (const int place : wanted.places()) {
    if (differentiated_[share_->find(place)] != 0) differentiated.push_back(length(own));
    own.push_back(share_->find(place));
  }
  const auto space = std::make_shared<Space>(length(own), differentiated, degree_, std::vector<int>());
  Piecewise x(space, std::make_shared<Mesh>(mesh_), {0, mesh_.intervals()});
  std::vector<double> points;
  for (int i = 0; i < mesh_.intervals(); ++i) {
    points.clear();
    for (int k = 0; k <= degree_; ++k)
      for (const int j : own) points.push_back(steps_[i][k * count + j]);
    setFromPoints(*space, points.data(), x.on(i));
  }
  return x;
}

Piecewise History::asPiecewise() const {
  const History whole = gathered();
  return whole.partOf(whole.share());
}

}  // namespace LSCM::Details
