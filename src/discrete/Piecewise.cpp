#include "discrete/Piecewise.hpp"

#include <mutex>
#include <stdexcept>

#include "base/Quadruple.hpp"

namespace LSCM::Details {

Piecewise::Piecewise(std::shared_ptr<const Space> space, std::shared_ptr<const Mesh> mesh, Range range)
    : space_(std::move(space)), mesh_(std::move(mesh)), range_(range), high_(offset(range.end())) {}

void Piecewise::set(int interval, int column, Extended value) {
  const std::size_t i = offset(interval) + column;
  high_[i] = static_cast<double>(value);
  if (!low_.empty()) low_[i] = static_cast<double>(value - high_[i]);
}

void Piecewise::add(const Piecewise& step, double factor) {
  if (!space_->hasColumnsOf(*step.space_)) throw std::logic_error("Functions of two spaces cannot be added.");
  if (low_.empty()) {
    for (std::size_t i = 0; i < high_.size(); ++i) high_[i] += factor * step.high_[i];
  } else {
    for (std::size_t i = 0; i < high_.size(); ++i) {
      const Quadruple sum = Quadruple(high_[i], low_[i]) + factor * step.high_[i];
      high_[i] = sum.x[0];
      low_[i] = sum.x[1];
    }
  }
}

template <class Real>
void Piecewise::evaluate(int interval, Real tau, Real* x, Real* dx) const {
  space_->evaluate([&](int column) { return coefficient<Real>(interval, column); }, tau,
                   mesh_->width<Real>(interval), x, dx);
}

template void Piecewise::evaluate(int, double, double*, double*) const;
template void Piecewise::evaluate(int, Extended, Extended*, Extended*) const;

double relativeSize(const Piecewise& step, const Piecewise& x, const std::vector<double>& floors,
                    const Threads& threads) {
  const Space& space = x.space();
  double largest = 0;
  std::mutex mutex;
  threads.split(x.range().count, lightGrain, [&](int /*worker*/, int begin, int end) {
    double own = 0;
    for (int i = x.range().first + begin; i < x.range().first + end; ++i) {
      for (int j = 0; j < space.unknowns(); ++j)
        own = worst(own, space.magnitude(step.on(i), j) / (space.magnitude(x.on(i), j) + floors[j]));
    }
    const std::lock_guard lock(mutex);
    largest = worst(largest, own);
  });
  return largest;
}

}  // namespace LSCM::Details
