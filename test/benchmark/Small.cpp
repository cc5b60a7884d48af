// lscm_small SOLVER MODEL TOLERANCE...: prints, per tolerance, the least milliseconds of some solves and the
// error at the end. SOLVER is lscm, file for lscm on the model of the gallery, radau5 with exact derivatives,
// or radau5-differences.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <map>

#include "Andrews.hpp"
#include "Mechanisms.hpp"
#include "Radau5.hpp"
#include "command/input/Job.hpp"

using namespace Bench;

namespace {

/// One of Mechanisms.hpp, at index 3 for both solvers.
template <class Model, int positions>
struct Mechanism : SemiExplicit<Mechanism<Model, positions>, Model::size, 2 * positions> {
  static constexpr double end = Model::end;
  static constexpr std::array<int, 3> indices{positions, positions, Model::size - 2 * positions};
  static Values start() { return {Model::start.begin(), Model::start.end()}; }
  static Values answer() {
    const auto right = Model::answer();
    return {right.begin(), right.end()};
  }
  static std::vector<int> given() { return {Model::given.begin(), Model::given.end()}; }
  static double mass(int i, int j) {
    return i != j || i >= 2 * positions ? 0 : i < positions ? -1 : -Model::inertia;
  }
  template <class Time, class Real>
  static void field(Time t, const Real* y, Real* f) {
    static const std::array<Real, Model::size> still{};
    Model()(t, y, still.data(), f);
  }
  template <class Time, class In, class Out>
  void operator()(Time t, In x, In dx, Out f) const {
    Model()(t, x, dx, f);
  }
};

template <class Model>
LSCM::Problem problemOf() {
  std::vector<std::string> names(Model::size);
  for (int j = 0; j < Model::size; ++j) names[j] = "y" + std::to_string(j);
  LSCM::Problem problem(names, {0, Model::end}, Model());
  const Values start = Model::start();
  for (int j = 0; j < Model::size; ++j) problem.guess(names[j], start[j]);
  for (const int i : Model::given()) {
    if (i + 1 < Model::size && Model::mass(i, i + 1) != 0) {
      problem.linearCondition({{names[i], 0}, {names[i + 1], 0}}, {1, -1}, start[i] - start[i + 1]);
    } else {
      problem.fix(names[i], 0, start[i]);
    }
  }
  return problem;
}

LSCM::Problem fromGallery(const std::string& name, double end) {
  using namespace LSCM::Command;
  std::ifstream file(LSCM_SOURCE_DIR "/examples/models/" + name + ".yaml");
  const std::string text(std::istreambuf_iterator<char>(file), {});
  Changes changes;
  if (text.find("[0, T]") != std::string::npos)
    changes.parameters.push_back(readAssignment("T=" + std::to_string(end), "--param"));
  return compileJob(readModelFile(text, name), changes).problem;
}

void measure(double tolerance, const Values& answer, const std::function<std::optional<Values>()>& solve) {
  using Clock = std::chrono::steady_clock;
  constexpr double budget = 30;
  double least = HUGE_VAL;
  std::optional<Values> y;
  for (double total = 0; total < budget;) {
    const Clock::time_point start = Clock::now();
    y = solve();
    const double ms = std::chrono::duration<double, std::milli>(Clock::now() - start).count();
    least = std::min(least, ms);
    total += ms;
  }
  double error = y ? 0 : 1;
  for (std::size_t j = 0; y && j < answer.size(); ++j)
    error = std::max(error, std::abs((*y)[j] - answer[j]) / (1 + std::abs(answer[j])));
  std::printf("%g %.4g %.3g\n", tolerance, least, error);
  std::fflush(stdout);
}

template <class Model, class Peer = Model>
void run(const std::string& solver, const std::string& name, double tolerance) {
  if (solver != "lscm" && solver != "file")
    return measure(tolerance, Model::answer(),
                   [&] { return Radau5<Peer>::solve(tolerance, solver == "radau5"); });
  const LSCM::Problem problem = solver == "file" ? fromGallery(name, Model::end) : problemOf<Model>();
  const LSCM::Solver own(Tpetra::getDefaultComm(), Teuchos::ParameterList().set("Tolerance", tolerance));
  measure(tolerance, Model::answer(), [&] {
    const LSCM::Solution solution = own.solve(problem);
    return solution.status() == LSCM::Status::Solved ? std::optional(solution.at(Model::end).x)
                                                     : std::nullopt;
  });
}

}  // namespace

int main(int argc, char** argv) {
  const std::map<std::string, void (*)(const std::string&, const std::string&, double)> models{
      {"transistor", run<Transistor>},
      {"akzo", run<Akzo>},
      {"hires", run<Hires>},
      {"oregonator", run<Oregonator>},
      {"van-der-pol", run<VanDerPol>},
      {"pendulum", run<Mechanism<Pendulum, 2>>},
      {"car-axis", run<Mechanism<CarAxis, 4>>},
      {"campbell-moore", run<CampbellMoore>},
      {"andrews", run<Andrews, AndrewsWithAccelerations>},
      {"ring", run<Ring>},
      {"fekete", run<Fekete>}};
  const std::vector<std::string> arguments(argv, argv + argc);
  std::optional<Tpetra::ScopeGuard> scope;
  if (arguments.at(1).rfind("radau5", 0) != 0) scope.emplace(&argc, &argv);
  for (std::size_t i = 3; i < arguments.size(); ++i)
    models.at(arguments[2])(arguments[1], arguments[2], std::stod(arguments[i]));
}
