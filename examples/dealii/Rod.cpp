// The smallest program with deal.II's serial vector and matrix: u_t = u_ss on 0 < s < 1, by differences.
// The values at both ends rise with time, and are algebraic equations. The discrete equations are solved by
//
//   u_i(t) = s_i^2 + 2 t + exp(-lambda t) sin(pi s_i),   lambda = (2 - 2 cos(pi h)) / h^2.

#include <LSCM_DealII.hpp>
#include <LSCM_Solver.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>
#include <iostream>

namespace {

using Vector = dealii::Vector<double>;
using Matrix = dealii::SparseMatrix<double>;

constexpr unsigned last = 100;
constexpr double h = 1.0 / last;

Vector exact(double t) {
  const double pi = dealii::numbers::PI;
  const double lambda = (2 - 2 * std::cos(pi * h)) / (h * h);
  Vector u(last + 1);
  for (unsigned i = 0; i <= last; ++i)
    u[i] = std::pow(i * h, 2) + 2 * t + std::exp(-lambda * t) * std::sin(pi * i * h);
  return u;
}

void residual(double t, const Vector& u, const Vector& du, Vector& f) {
  f[0] = u[0] - 2 * t;
  f[last] = u[last] - (1 + 2 * t);
  for (unsigned i = 1; i < last; ++i) f[i] = du[i] - (u[i - 1] - 2 * u[i] + u[i + 1]) / (h * h);
}

void jacobian(double /*t*/, const Vector& /*u*/, const Vector& /*du*/, double alpha, double beta, Matrix& w) {
  w.set(0, 0, beta);
  w.set(last, last, beta);
  for (unsigned i = 1; i < last; ++i) {
    w.set(i, i - 1, -beta / (h * h));
    w.set(i, i, alpha + 2 * beta / (h * h));
    w.set(i, i + 1, -beta / (h * h));
  }
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  constexpr double end = 0.2;
  constexpr double tolerance = 1e-8;

  dealii::SparsityPattern pattern(last + 1, last + 1, 3);
  for (unsigned i = 1; i < last; ++i)
    for (const unsigned j : {i - 1, i + 1}) pattern.add(i, j);
  pattern.compress();
  Matrix w(pattern);
  Vector u = exact(0);

  const auto problem = LSCM::makeProblem(LSCM::DealII::makeDae(u, w, residual, jacobian), {0, end});
  const LSCM::Solver solver(Tpetra::getDefaultComm(), Teuchos::ParameterList().set("Tolerance", tolerance));
  const LSCM::Solution solution = solver.solve(problem);
  if (solution.status() != LSCM::Status::Solved) throw std::runtime_error(solution.report().message);
  LSCM::DealII::copy(*solution.vector(end), u);

  const double allowed = tolerance * (1 + u.linfty_norm());
  u -= exact(end);
  if (Tpetra::getDefaultComm()->getRank() == 0)
    std::cout << solution.report() << "Error " << u.linfty_norm() << ", of at most " << allowed << '\n';
  return u.linfty_norm() <= allowed ? 0 : 1;
}
