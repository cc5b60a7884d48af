// lscm_large MODEL SIZE SOLVER TOLERANCE [END [KEY=VALUE...]]
// One solve of a large model, in a process of its own so that its peak memory shows. It prints the seconds,
// the largest error of any unknown at the output times, the peak MiB of a rank, and the work.
//
// MODEL is reaction, heat or stokes, with SIZE points a side, or chain, with SIZE links. SOLVER is LSCM, or
// KLU or UMFPACK for IDA. The time counts from the finished model, and includes LSCM's check of it.

#include <sys/resource.h>

#include <LSCM.hpp>
#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <chrono>
#include <iostream>

#include "SparseIda.hpp"
#include "support/Chain.hpp"

namespace {

using Support::GridModel;

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::string workOf(const LSCM::Report& report) {
  const LSCM::ShiftedWork work = report.shifted.value_or(LSCM::ShiftedWork());
  std::ostringstream text;
  text.precision(2);
  text << report.status << ", estimate " << report.errorEstimate.value_or(0) << ", " << work.squareSteps
       << " square and " << work.leastSquaresSteps << " least-squares steps of degree " << report.degree
       << ", " << report.factorisations << " factorisations by " << work.solver << ", " << work.evaluations
       << " evaluations, " << report.iterations << " corrections, " << work.linearIterations << " linear and "
       << work.innerIterations << " inner iterations, seconds " << report.seconds.assemble << " + "
       << report.seconds.factor << " + " << report.seconds.solve << " of " << report.seconds.total;
  if (report.status != LSCM::Status::Solved) text << ". " << report.message;
  return text.str();
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const std::vector<std::string> words(argv + 1, argv + argc);
  const int size = std::stoi(words.at(1));
  const double tolerance = std::stod(words.at(3));
  const double end = words.size() > 4 ? std::stod(words[4]) : 1;
  Teuchos::ParameterList parameters;
  parameters.set("Tolerance", tolerance);
  for (std::size_t i = 5; i < words.size(); ++i) {
    const std::string key = words[i].substr(0, words[i].find('='));
    const std::string value = words[i].substr(key.size() + 1);
    std::isdigit(value[0]) != 0 ? parameters.set(key, std::stod(value)) : parameters.set(key, value);
  }

  double seconds = 0;
  double error = 0;
  std::string work;
  if (words[0] == "chain") {
    const Support::Chain chain{size};
    const LSCM::Solution solution = LSCM::Solver(comm, parameters).solve(chain.problem(end));
    seconds = solution.report().seconds.total;
    work = workOf(solution.report());
    // The fastest wave takes 1 / sqrt(10 links) from one link to the next.
    const std::vector<double> known =
        chain.reference(end, static_cast<int>(end * 100 * std::sqrt(10 * size)));
    const std::vector<double> found = solution.at(end).x;
    for (std::size_t j = 0; j < known.size(); ++j)
      error = std::max(error, std::abs(found[j] - known[j]) / (1 + std::abs(known[j])));
  } else {
    const GridModel::Pointer model = words[0] == "stokes" ? GridModel::stokes(comm, size)
                                     : words[0] == "heat" ? GridModel::diffusion(comm, size, 3, 0)
                                                          : GridModel::diffusion(comm, size, 2, 5);
    constexpr int outputs = 20;
    std::vector<double> times;
    for (int i = 1; i <= outputs; ++i) times.push_back(end * i / outputs);
    const auto judge = [&](const auto& x, double t) {
      seconds += now();
      error = std::max(error, model->errorOf(x, t));
      seconds -= now();
    };
    seconds -= now();
    if (words[2] == "LSCM") {
      const LSCM::Solution solution =
          LSCM::Solver(comm, parameters).solve(LSCM::makeProblem(model->dae(), {0, end}));
      if (solution.report().reached != end) error = HUGE_VAL;
      for (int i = 0; i < outputs && error < HUGE_VAL; ++i) judge(*solution.vector(times[i]), times[i]);
      work = workOf(solution.report());
    } else {
      work = Bench::solveByIda(*model, words[2], tolerance, times, judge);
      if (work.empty()) error = HUGE_VAL;
    }
    seconds += now();
  }

  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  long peak = 0;
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_MAX, 1, &usage.ru_maxrss, &peak);
  std::cout.precision(3);
  if (comm->getRank() == 0) std::cout << seconds << ' ' << error << ' ' << peak / 1024 << ' ' << work << '\n';
}
