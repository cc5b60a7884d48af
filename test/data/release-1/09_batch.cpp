// Eight decay rates as a batch. Each case goes to the next rank that is free.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();

  LSCM::Batch batch;
  batch.cases = 8;
  batch.run = [](int index, const auto& group) {
    LSCM::Problem problem({"x"}, {0, 1},
                          [index](auto /*t*/, auto x, auto dx, auto f) { f[0] = dx[0] + index * x[0]; });
    const LSCM::Solution solution = LSCM::Solver(group).solve(problem.fix("x", 0, 1));
    return LSCM::CaseResult{solution.status(), "", solution.sample({1})[0].x};
  };
  const std::vector<LSCM::CaseResult> results = LSCM::runBatch(comm, batch);

  for (const LSCM::CaseResult& result : results) {
    if (comm->getRank() == 0 && result.status) std::cout << *result.status << ' ' << result.values[0] << '\n';
  }
}
