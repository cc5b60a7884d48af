#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>
#include <iostream>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);

  // x' = y, y' = z, x = sin t has index 3, and needs no conditions.
  const auto a = [](auto /*t*/, auto A) { A(0, 0) = A(1, 1) = 1; };
  const auto b = [](auto /*t*/, auto B) { B(0, 1) = B(1, 2) = B(2, 0) = -1; };
  const auto q = [](auto t, auto values) { values[2] = -std::sin(t); };
  const LSCM::Problem problem = LSCM::Problem::linear({"x", "y", "z"}, {0, 3}, {0, 1}, a, b, q);

  Teuchos::ParameterList parameters;
  parameters.set("Degree", 12).set("Intervals", 4);
  const LSCM::Solution solution = LSCM::Solver(Tpetra::getDefaultComm(), parameters).solve(problem);
  if (solution.isLocal(1)) std::cout << solution.report() << "z(1) = " << solution("z", 1) << '\n';
}
