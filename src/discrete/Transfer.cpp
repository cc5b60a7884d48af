#include "discrete/Transfer.hpp"

#include <algorithm>

#include "base/Noise.hpp"
#include "polynomial/Legendre.hpp"
#include "polynomial/Nodes.hpp"

namespace LSCM::Details {

Projector::Projector(int degree) : algebraic_(degree, degree + 1), slopes_(degree, degree + 1) {
  const Rule gauss = makeRule(NodeFamily::Gauss, degree + 1);
  nodes_.assign(gauss.nodes.begin(), gauss.nodes.end());
  for (int i = 0; i <= degree; ++i) {
    // The derivative of P_n is the sum of (4l + 2) P_l over l = n - 1, n - 3, ...
    const std::vector<Extended> p = legendreValues(gauss.nodes[i], degree);
    const auto coefficient = [&](int l) { return (2 * l + 1) * gauss.weights[i] * p[l]; };
    for (int l = 0; l < degree; ++l) {
      Extended sum = 0;
      for (int n = l + 1; n <= degree; n += 2) sum += coefficient(n);
      algebraic_(l, i) = static_cast<double>(coefficient(l));
      slopes_(l, i) = static_cast<double>((4 * l + 2) * sum);
    }
  }
}

void Projector::fit(const std::function<void(double, double*)>& values, Piecewise& x) const {
  const Space& space = x.space();
  const int count = length(nodes_);
  Matrix samples(space.unknowns(), count + 2);
  for (int i = x.range().first; i < x.range().end(); ++i) {
    for (int node = 0; node < count; ++node)
      values(x.mesh().points[i] + nodes_[node] * x.mesh().width(i), &samples(0, node));
    values(x.mesh().points[i], &samples(0, count));
    values(x.mesh().points[i + 1], &samples(0, count + 1));
    for (int j = 0; j < space.unknowns(); ++j) {
      // Taking off one sample keeps a constant free of rounding noise.
      const Matrix& transform = space.isDifferentiated(j) ? slopes_ : algebraic_;
      for (int l = space.lowest(j); l < space.degree(); ++l) {
        double sum = 0;
        for (int node = 0; node < count; ++node)
          sum += transform(l, node) * (samples(j, node) - samples(j, 0));
        x.set(i, space.column(j, l), l == 0 ? sum + samples(j, 0) : sum);
      }
      if (!space.isDifferentiated(j)) continue;
      x.set(i, space.left(j), samples(j, count));
      x.set(i, space.right(j), samples(j, count + 1));
    }
  }
}

Piecewise fetch(const Piecewise& x, const Team& team, double begin, double end) {
  const Mesh& mesh = x.mesh();
  const Range wanted = begin > end ? Range() : Range{mesh.find(begin), mesh.find(end) + 1 - mesh.find(begin)};
  const std::vector<double> requests = team.allGather({1.0 * wanted.first, 1.0 * wanted.end()});
  const Range own = shareOf(mesh.intervals(), team.rank(), team.size());
  std::vector<std::vector<double>> parts(team.size());
  for (int rank = 0; rank < team.size(); ++rank) {
    const int first = std::max(own.first, static_cast<int>(requests[2 * rank]));
    const int last = std::min(own.end(), static_cast<int>(requests[2 * rank + 1]));
    if (first < last) parts[rank].assign(x.on(first), x.on(last));
  }
  const std::vector<double> values = team.exchange(parts);
  Piecewise part = x.zeroOn(wanted);
  std::copy(values.begin(), values.end(), part.on(wanted.first));
  return part;
}

Piecewise gathered(const Piecewise& x, const Team& team) {
  return team.any(x.range().count < x.mesh().intervals()) ? fetch(x, team, x.mesh().begin(), x.mesh().end())
                                                          : x;
}

std::vector<double> firstValues(const Piecewise& x) {
  std::vector<double> values(x.space().unknowns());
  x.evaluate<double>(0, 0, values.data(), nullptr);
  return values;
}

void valuesAt(const Piecewise& x, double t, double* out) {
  const Mesh& mesh = x.mesh();
  const int interval = std::clamp(mesh.find(t), x.range().first, x.range().end() - 1);
  x.evaluate<double>(interval, std::clamp(static_cast<double>(mesh.place(interval, t)), 0.0, 1.0), out,
                     nullptr);
}

void changeDegree(const Piecewise& x, Piecewise& to) {
  const Space& from = x.space();
  const Space& space = to.space();
  for (int i = to.range().first; i < to.range().end(); ++i) {
    for (int j = 0; j < space.unknowns(); ++j) {
      for (int l = space.lowest(j); l < space.degree(); ++l)
        to.set(i, space.column(j, l), l < from.degree() ? x.coefficient<Extended>(i, from.column(j, l)) : 0);
      if (!space.isDifferentiated(j)) continue;
      to.set(i, space.left(j), x.coefficient<Extended>(i, from.left(j)));
      to.set(i, space.right(j), x.coefficient<Extended>(i, from.right(j)));
    }
  }
}

void shake(Piecewise& x, double unit) {
  // Enough to change the values at the nodes, of which the term with b_1 reaches a quarter of b_1.
  constexpr double roundings = 64;
  const Space& s = x.space();
  for (int i = x.range().first; i < x.range().end(); ++i) {
    for (const int j : s.differentiated()) {
      const double shift = roundings * unit * s.magnitude(x.on(i), j) * noise(1LL * i * s.unknowns() + j);
      x.set(i, s.column(j, 1), x.coefficient<Extended>(i, s.column(j, 1)) + shift);
    }
  }
}

Piecewise detached(const Piecewise& x) {
  Piecewise copy(x.sharedSpace(), std::make_shared<Mesh>(x.mesh()), x.range());
  changeDegree(x, copy);
  return copy;
}

void transfer(const Piecewise& x, const Team& team, Piecewise& to) {
  if (x.mesh().points == to.mesh().points) return changeDegree(x, to);
  const MeshPoints& points = to.mesh().points;
  const Piecewise part =
      fetch(x, team, to.range().count > 0 ? points[to.range().first] : infinity, points[to.range().end()]);
  Projector(to.space().degree()).fit([&part](double t, double* out) { valuesAt(part, t, out); }, to);
}

}  // namespace LSCM::Details
