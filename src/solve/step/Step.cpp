#include "solve/step/Step.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace LSCM::Details {

void Step::evaluate(double t, double* x, double* dx) const {
  space->evaluate([this](int column) { return coefficients[column]; }, (t - begin) / width(), width(), x, dx);
}

Step stepOn(const Piecewise& x, int interval) {
  const MeshPoints& points = x.mesh().points;
  return {points[interval],
          points[interval + 1],
          x.sharedSpace(),
          x.space().degree(),
          {x.on(interval), x.on(interval + 1)}};
}

Piecewise joined(const Steps::const_iterator& first, const Steps::const_iterator& end) {
  const auto mesh = std::make_shared<Mesh>(Mesh{{first->begin}});
  for (auto step = first; step != end; ++step) mesh->points.push_back(step->end);
  const auto highest =
      std::max_element(first, end, [](const Step& a, const Step& b) { return a.degree < b.degree; });
  Piecewise x(highest->space, mesh, {0, mesh->intervals()});
  for (int i = 0; i < mesh->intervals(); ++i) {
    const Step& step = first[i];
    if (step.degree == highest->degree) {
      std::copy(step.coefficients.begin(), step.coefficients.end(), x.on(i));
      continue;
    }
    Piecewise own(step.space, mesh, {i, 1});
    std::copy(step.coefficients.begin(), step.coefficients.end(), own.on(i));
    Piecewise raised = x.zeroOn(own.range());
    changeDegree(own, raised);
    std::copy(raised.on(i), raised.on(i + 1), x.on(i));
  }
  return x;
}

void restoreSpace(const Context& context, Step& step) {
  Archive::expect(step.degree > 0 && step.degree <= length(step.coefficients) && step.begin < step.end);
  step.space = context.space(step.degree);
  Archive::expect(step.space->columns() == length(step.coefficients));
}

Step refitted(const Step& step, double end, const std::shared_ptr<const Space>& space,
              const Projector& projector) {
  // The fit goes by the place in the step, since a short step has few distinct times.
  static const auto unit = std::make_shared<const Mesh>(Mesh{{0, 1}});
  const double fraction = (end - step.begin) / step.width();
  std::vector<double> values(step.space->unknowns());
  const auto valuesAt = [&](double tau, double* out) {
    step.space->evaluate([&step](int column) { return step.coefficients[column]; }, fraction * tau, 1.0,
                         values.data(), static_cast<double*>(nullptr));
    std::copy_n(values.begin(), space->unknowns(), out);
  };
  Piecewise part(space, unit, {0, 1});
  projector.fit(std::cref(valuesAt), part);
  return {step.begin, end, space, space->degree(), {part.on(0), part.on(1)}};
}

std::vector<double> residualAtEnd(const Model& model, const Step& step) {
  const std::size_t m = step.space->unknowns();
  // Any point will do, so long as it is the same. The model is known to be defined at this one.
  const double t = std::nextafter(step.end, step.begin);
  std::vector<double> point(2 * m);
  step.evaluate(t, point.data(), &point[m]);
  std::vector<double> f(m);
  try {
    model.residual({1, &t, point.data(), &point[m]}, f.data());
  } catch (const std::domain_error&) {
    f.assign(m, infinity);
  }
  return f;
}

Step truncated(const Step& step, double end) {
  return refitted(step, end, step.space, Projector(step.degree));
}

}  // namespace LSCM::Details
