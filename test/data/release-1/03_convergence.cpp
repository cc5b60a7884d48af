// The error on the Campbell-Moore problem (index 3) falls like h^(N - 2). Runs on any number of ranks.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>
#include <cstdio>

#include "paper/Problems.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const bool speaks = comm->getRank() == 0;
  const Paper::Example example = Paper::campbellMoore(5);

  if (speaks)
    std::printf("Campbell-Moore problem on [0, 5]\n\ndegree  intervals  H1 error  order  milliseconds\n");
  for (const int degree : {3, 5, 7}) {
    double previous = 0;
    for (int intervals = 10; intervals <= 160; intervals *= 2) {
      Teuchos::ParameterList parameters;
      parameters.set("Degree", degree).set("Intervals", intervals).set("Scaling", "None");
      const LSCM::Solution solution = LSCM::Solver(comm, parameters).solve(example.problem);
      const double error = solution.errors(example.exact).h1;
      if (speaks) {
        std::printf("%6d %10d %9.2e ", degree, intervals, error);
        previous > 0 ? std::printf("%6.1f", std::log2(previous / error)) : std::printf("%6s", "");
        std::printf(" %13.2f\n", 1e3 * solution.report().seconds.total);
      }
      previous = error;
    }
  }
  if (speaks) std::printf("\nThe order is the degree minus 2, until rounding errors take over near 1e-10.\n");
}
