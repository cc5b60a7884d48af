#include "support/RandomProblem.hpp"

#include <Eigen/LU>
#include <array>

#include "polynomial/Nodes.hpp"

namespace Support {
namespace {

using Real = long double;
using Full = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;
using LSCM::Details::length;

/// The matrix L of the functional: the mass matrix of the Lagrange polynomials, or a diagonal one.
Full functionalMatrix(const std::vector<Real>& nodes, int functional) {
  const int count = length(nodes);
  Full powers(count, count);
  Full hilbert(count, count);
  for (int i = 0; i < count; ++i) {
    for (int l = 0; l < count; ++l) {
      powers(i, l) = std::pow(nodes[i], l);
      hilbert(i, l) = 1.0L / (i + l + 1);
    }
  }
  const Full lagrange = powers.inverse();
  if (functional == 0) return lagrange.transpose() * hilbert * lagrange;
  Full diagonal = Full::Identity(count, count) / count;
  if (functional == 1) diagonal.diagonal() = (hilbert * lagrange).row(0).transpose();
  return diagonal;
}

}  // namespace

RandomProblem::RandomProblem(unsigned seed) {
  Random random(seed);
  m = random.integer(1, 4);
  for (int j = 0; j < m; ++j) {
    if (random.real() > -0.4)
      differentiated.insert(random.real() > 0 ? differentiated.begin() : differentiated.end(), j);
  }
  const int k = length(differentiated);
  a0 = random.matrix(m, k);
  a1 = random.matrix(m, k);
  b0 = random.matrix(m, m);
  b1 = random.matrix(m, m);
  q0 = random.matrix(m, 2);
  for (int j = 0; j < m; ++j) b0(j, j) += 3;
  for (int s = 0; s < k; ++s) a0(differentiated[s], s) += 3;
  ga = random.matrix(m, m);
  gb = random.matrix(m, m);
  d = random.matrix(m + 1, 1);
  mesh = {random.real()};
  for (int i = random.integer(1, 11); i > 0; --i) mesh.push_back(mesh.back() + random.real(0.05, 0.25));
  innerTime = seed % 2 == 0 ? mesh[mesh.size() / 2] : random.real(mesh.front(), mesh.back());
  degree = random.integer(1, 4);
  points = degree + random.integer(1, 2);
  nodes = random.integer(0, 2);
  functional = random.integer(0, 2);
  alpha = random.real(0.1, 10);
}

LSCM::Problem RandomProblem::problem() const {
  std::vector<std::string> names;
  std::vector<std::vector<double>> left(m, std::vector<double>(m));
  auto right = left;
  for (int i = 0; i < m; ++i) {
    names.push_back("x" + std::to_string(i));
    for (int j = 0; j < m; ++j) {
      left[i][j] = ga(i, j);
      right[i][j] = gb(i, j);
    }
  }
  const auto sum = [](const Matrix& first, auto factor, const Matrix& second, auto out) {
    for (int i = 0; i < out.rows(); ++i)
      for (int j = 0; j < out.columns(); ++j) out(i, j) = first(i, j) + factor * second(i, j);
  };
  LSCM::Problem result = LSCM::Problem::linear(
      names, {mesh.front(), mesh.back()}, differentiated, [=, *this](auto t, auto a) { sum(a0, t, a1, a); },
      [=, *this](auto t, auto b) { sum(b0, std::sin(t), b1, b); },
      [*this](auto t, auto q) {
        for (int i = 0; i < m; ++i) q[i] = q0(i, 0) + q0(i, 1) * std::cos(3 * t);
      });
  return result.boundaryConditions(left, right, {d.data(), d.data() + m})
      .fix(names.back(), innerTime, d(m, 0));
}

ParameterList RandomProblem::parameters() const {
  return ParameterList()
      .set("Degree", degree)
      .set("Mesh", Teuchos::Array<double>(mesh))
      .set("Collocation Points", points)
      .set("Nodes", std::array{"Gauss", "Radau", "Lobatto"}[nodes])
      .set("Functional", std::array{"Interpolation", "Quadrature", "Collocation"}[functional])
      .set("Condition Weight", alpha)
      .set("Scaling", "None")
      .set("Checks", false);
}

std::vector<double> RandomProblem::referenceAt(const std::vector<double>& times) const {
  const int n = length(mesh) - 1;
  const int k = length(differentiated);
  const int block = m * degree + k;
  const int size = n * block;
  // The rows that give all unknowns, or their derivatives, at a time in an interval.
  const auto rows = [&](int interval, Real t, bool derivative) {
    const Real h = Real(mesh[interval + 1]) - mesh[interval];
    const Real s = (t - mesh[interval]) / h - 0.5L;
    Full result = Full::Zero(m, size);
    for (int j = 0, column = interval * block; j < m; ++j) {
      const auto count = degree + std::count(differentiated.begin(), differentiated.end(), j);
      for (int l = 0; l < count; ++l)
        result(j, column++) = !derivative ? std::pow(s, l) : l == 0 ? 0 : l * std::pow(s, l - 1) / h;
    }
    return result;
  };
  const auto at = [&](double t) {
    return rows(static_cast<int>(std::upper_bound(mesh.begin() + 1, mesh.end() - 1, t) - mesh.begin()) - 1, t,
                false);
  };
  const auto full = [](const Matrix& a) -> Full {
    return Eigen::Map<const Eigen::MatrixXd>(a.data(), a.rows(), a.columns()).cast<Real>();
  };

  // The optimality conditions: normal equations, bordered by the continuity rows.
  const int total = size + (n - 1) * k;
  Full system = Full::Zero(total, total);
  Full rhs = Full::Zero(total, 1);
  const std::vector<Real> taus = makeRule(static_cast<LSCM::Details::NodeFamily>(nodes), points).nodes;
  const Full weights = functionalMatrix(taus, functional);
  for (int i = 0; i < n; ++i) {
    const Real h = Real(mesh[i + 1]) - mesh[i];
    std::vector<Full> equations;
    std::vector<Full> sources;
    for (const Real tau : taus) {
      const Real t = mesh[i] + tau * h;
      const Full slopes = rows(i, t, true).middleCols(i * block, block);
      equations.emplace_back((full(b0) + std::sin(t) * full(b1)) *
                             rows(i, t, false).middleCols(i * block, block));
      for (int s = 0; s < k; ++s)
        equations.back() += (full(a0) + t * full(a1)).col(s) * slopes.row(differentiated[s]);
      sources.emplace_back(full(q0).col(0) + std::cos(3 * t) * full(q0).col(1));
    }
    for (int p = 0; p < points; ++p) {
      for (int r = 0; r < points; ++r) {
        system.block(i * block, i * block, block, block) +=
            h * weights(p, r) * equations[p].transpose() * equations[r];
        rhs.middleRows(i * block, block) += h * weights(p, r) * equations[p].transpose() * sources[r];
      }
    }
    for (int s = 0; s < k && i + 1 < n; ++s) {
      const Full jump =
          (rows(i, mesh[i + 1], false) - rows(i + 1, mesh[i + 1], false)).row(differentiated[s]);
      system.block(size + i * k + s, 0, 1, size) = jump;
      system.block(0, size + i * k + s, size, 1) = jump.transpose();
    }
  }
  Full conditions(m + 1, size);
  conditions << full(ga) * at(mesh.front()) + full(gb) * at(mesh.back()), at(innerTime).row(m - 1);
  system.topLeftCorner(size, size) += alpha * conditions.transpose() * conditions;
  rhs.topRows(size) += alpha * conditions.transpose() * full(d);
  const Full coefficients = system.partialPivLu().solve(rhs).topRows(size);

  std::vector<double> values;
  for (const double t : times) {
    const Full x = at(t) * coefficients;
    for (int j = 0; j < m; ++j) values.push_back(static_cast<double>(x(j, 0)));
  }
  return values;
}

}  // namespace Support
