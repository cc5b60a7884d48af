#include "solve/step/Step.hpp"

#include <algorithm>

#include "discrete/Transfer.hpp"

namespace LSCM::Details {

void Step::evaluate(double t, double* x, double* dx) const {
  space->evaluate([this](int column) { return coefficients[column]; }, (t - begin) / width(), width(), x, dx);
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

Step truncated(const Step& step, double end) {
  Piecewise part(step.space, std::make_shared<Mesh>(Mesh{{step.begin, end}}), {0, 1});
  Projector(step.degree).fit([&step](double t, double* out) { step.evaluate(t, out, nullptr); }, part);
  return {step.begin, end, step.space, step.degree, {part.on(0), part.on(1)}};
}

}  // namespace LSCM::Details
