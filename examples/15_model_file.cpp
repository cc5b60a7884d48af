// A program solves a model file. Here its text stands in the program; FileModel::read takes a path.

#include <LSCM.hpp>
#include <LSCM_ModelFile.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

const char* const text = R"(
interval: [0, 10]
parameters: {g: 1}
variables: [x, y, tension]
equations: [x'' = -tension*x, y'' = -tension*y - g, x^2 + y^2 = 1]
conditions: [y(0) = 0, y'(0) = 0]
guess: {x: 1}
outputs: {energy: (x'^2 + y'^2)/2 + g*y}
)";

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);

  LSCM::ModelChanges changes;
  changes.parameters = {{"g", "9.81"}};
  const LSCM::FileModel model = LSCM::FileModel::parse(text, changes);
  const LSCM::Solution solution =
      LSCM::Solver(Tpetra::getDefaultComm(), model.settings()).solve(model.problem());
  const double energy = model.values(solution, "energy", {10})[0];

  std::cout << solution.report() << "x(10) = " << solution("x", 10) << ", with the energy " << energy << '\n';
  return std::abs(energy) < 1e-7 ? 0 : 1;
}
