#include "LSCM_Solver.hpp"
#include "base/Access.hpp"
#include "base/Stopwatch.hpp"
#include "base/Text.hpp"
#include "base/Timer.hpp"
#include "problem/Lifting.hpp"
#include "solve/api/Dispatch.hpp"
#include "solve/api/Exclusion.hpp"
#include "solve/api/HandJacobians.hpp"
#include "solve/api/Provenance.hpp"
#include "solve/api/Reporting.hpp"
#include "solve/api/SolutionData.hpp"
#include "solve/api/SolverData.hpp"
#include "solve/api/SystemData.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/setup/Mirror.hpp"
#include "solve/setup/SquareSystems.hpp"
#include "solve/shifted/History.hpp"
#include "solve/strategy/Analyze.hpp"
#include "solve/strategy/ShiftedProblem.hpp"
#include "solve/strategy/ShiftedSolve.hpp"
#include "solve/strategy/Strategy.hpp"
#include "solve/switched/Course.hpp"

namespace LSCM {

using namespace Details;

namespace {

/// Hands the monitor each step as a solution. The time that it takes is not the solver's.
Observer observerFor(const Monitor& monitor, const Context& context, const ProblemData& given) {
  // Steps against the direction of the interval are kept, as those of a boundary-value problem are.
  if (!monitor.step || context.problem.backward != context.problem.mirrored)
    return {nullptr, monitor.restart};
  const auto step = [&monitor, &context, &given](Attempt attempt) {
    double seconds = 0;
    bool goesOn = false;
    {
      const Stopwatch watch(seconds);
      attempt.verdict = {Status::Solved, "This is one step of a run that has not been judged yet."};
      goesOn = monitor.step(lowered(makeSolution(context.alone(), std::move(attempt)), given));
    }
    context.meter.work.seconds.total -= seconds;
    return goesOn;
  };
  return {step, monitor.restart};
}

}  // namespace

Solver::Solver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Teuchos::ParameterList& parameters) {
  SolverData data{Team(comm), {}, parameters};
  data.team.together([&] { data.options = parseOptions(parameters); });
  const int threads = data.options.threads.value_or(Threads::ofKokkos());
  data.team.setThreads(Threads(threads));
  if (data.team.threads().count() < threads)
    data.options.warnings.emplace_back("Threads has no effect, since LSCM was built without OpenMP.");
  data_ = std::make_shared<const SolverData>(std::move(data));
}

Solution Solver::solve(const Problem& problem, const Monitor& monitor) const {
  const Problem sound = withSoundJacobians(problem, data_->options, data_->team, false);
  const ProblemData& given = *Access::data(sound);
  std::optional<ProblemData> own;
  const ProblemData& stated = given.parametric ? own.emplace(posed(given)) : given;
  const Team peers = peersFor(stated, data_->team);
  Options options = optionsFor(stated, Access::data(problem)->size(), data_->options);
  if (options.mostBytes) options.budget.emplace(peers.alone(), options.mostBytes);
  const auto lock = excludeThreads(stated, options, peers.size());
  const Timer timer("LSCM: solve");
  ProblemData complete = stated;
  std::function<void(const Work&)> progress;
  if (monitor.progress)
    progress = [&](const Work& work) { monitor.progress(makeReport(complete, options, Attempt(), work)); };
  Meter meter(peers, options.mostSeconds, progress);
  const Context context{complete, options, workersFor(stated, data_->team), meter};
  Attempt attempt;
  {
    const Stopwatch watch(meter.work.seconds.total);
    requireEnd(stated);
    if (marchesBackward(stated, options)) complete = mirrored(stated, context.team);
    attempt = withUsersTime(
        complete, [&] { return dispatch(context, complete, observerFor(monitor, context, given)); });
  }
  const Solution solution = lowered(makeSolution(context, std::move(attempt)), given);
  // Steps that a monitor has taken are gone.
  const std::optional<Problem> mended =
      monitor.step ? std::nullopt : withJacobiansMended(sound, solution, options, data_->team);
  return mended ? solve(*mended, monitor) : solution;
}

Analysis Solver::analyze(const Problem& problem) const {
  const Problem sound = withSoundJacobians(problem, data_->options, data_->team, true);
  const ProblemData stated = withBothForms(posed(*Access::data(sound)));
  const Options options = optionsFor(stated, Access::data(problem)->size(), data_->options);
  Meter meter(peersFor(stated, data_->team), options.mostSeconds);
  const auto lock = excludeThreads(stated, options, meter.peers().size());
  const Timer timer("LSCM: analyze");
  const Team team = workersFor(stated, data_->team);
  ProblemData complete;
  StartAnalysis found;
  {
    const Stopwatch watch(meter.work.seconds.total);
    requireEnd(stated);
    const ProblemData square = squareSystems(stated.backward ? mirrored(stated, team) : stated, team)[0];
    complete = atStart(square);
    const bool shifted = !hasQuickOtherRoute(complete, options) && goesThroughShifted(complete, options);
    if (!shifted) complete = completed(square, options, team);
    found = withUsersTime(square, [&] {
      return (shifted ? analyzeShifted : analyzeStart)({complete, options, team, meter});
    });
  }
  std::optional<State> initial;
  if (const std::shared_ptr<const History> first = std::exchange(found.attempt.history, nullptr)) {
    initial = {complete.begin, first->allAt(complete.begin, false), first->allAt(complete.begin, true)};
    meter.work.reached.reset();
    meter.work.intervals = 0;
  }
  if (const std::optional<Piecewise> x = std::exchange(found.attempt.x, std::nullopt)) {
    initial = {complete.begin, std::vector<double>(complete.size()), std::vector<double>(complete.size())};
    x->evaluate(0, 0.0, initial->x.data(), initial->dx.data());
  }
  if (initial) initial = inUsersTime(complete, *initial);
  return {makeReport(complete, options, found.attempt, meter.work), found.prescribable, found.determined,
          found.freedom, initial};
}

System Solver::assemble(const Problem& problem) const {
  const Timer timer("LSCM: assemble");
  const Team team = workersFor(*Access::data(problem), data_->team);
  if (!Access::data(problem)->surplus.empty())
    throw std::invalid_argument("A System has one equation per unknown.");
  const auto complete = std::make_shared<ProblemData>(
      completed(withBothForms(posed(*Access::data(problem))), data_->options, team));
  complete->large = complete->application != nullptr;
  return assembleSystem(complete, optionsFor(*complete, Access::data(problem)->size(), data_->options), team);
}

Teuchos::RCP<const Teuchos::ParameterList> Solver::getValidParameters() {
  const Teuchos::RCP<Teuchos::ParameterList> parameters = Teuchos::parameterList("LSCM");
  describeOptions(*parameters);
  parameters->disableRecursiveValidation();
  return parameters;
}

std::string Solver::description() const {
  const Options& options = data_->options;
  return concat("LSCM::Solver{", counted(data_->team.size(), "rank"), ", ",
                options.fixesMesh() ? "fixed mesh" : concat("tolerance ", options.relativeTolerance), '}');
}

void Solver::describe(Teuchos::FancyOStream& out, Teuchos::EVerbosityLevel level) const {
  if (level == Teuchos::VERB_NONE || data_->team.rank() > 0) return;
  out << description() << '\n';
  if (level <= Teuchos::VERB_LOW) return;
  Teuchos::ParameterList all = *getValidParameters();
  all.setParameters(data_->parameters)
      .print(out, Teuchos::ParameterList::PrintOptions().indent(2).showFlags(false));
}

}  // namespace LSCM
