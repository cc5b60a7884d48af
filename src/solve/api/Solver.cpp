#include "LSCM_Solver.hpp"
#include "base/Access.hpp"
#include "base/Stopwatch.hpp"
#include "base/Text.hpp"
#include "base/Timer.hpp"
#include "solve/api/Exclusion.hpp"
#include "solve/api/Reporting.hpp"
#include "solve/api/SolutionData.hpp"
#include "solve/api/SystemData.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/strategy/Analyze.hpp"
#include "solve/strategy/Strategy.hpp"

namespace LSCM {

using namespace Details;

struct Details::SolverData {
  Team team;
  Options options;
  Teuchos::ParameterList parameters;
};

namespace {

/// Hands the monitor each step as a solution. The time that it takes is not the solver's.
Observer observerFor(const Monitor& monitor, const Context& context) {
  if (!monitor.step) return {};
  const auto step = [&monitor, &context](Piecewise x, const Findings& findings) {
    double seconds = 0;
    bool goesOn = false;
    {
      const Stopwatch watch(seconds);
      Attempt attempt(Verdict{Status::Solved, "This is one step of a run that has not been judged yet."},
                      findings);
      attempt.x = std::move(x);
      goesOn = monitor.step(makeSolution(context.alone(), std::move(attempt)));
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
  data_ = std::make_shared<const SolverData>(std::move(data));
}

Solution Solver::solve(const Problem& problem, const Monitor& monitor) const {
  const ProblemData& stated = *Access::data(problem);
  const Options& options = data_->options;
  const Team peers = peersFor(stated, data_->team);
  const auto lock = excludeThreads(stated, options, peers.size());
  const Timer timer("LSCM: solve");
  ProblemData complete;
  std::function<void(const Work&)> progress;
  if (monitor.progress)
    progress = [&](const Work& work) { monitor.progress(makeReport(complete, options, Attempt(), work)); };
  Meter meter(peers, options.mostSeconds, progress);
  const Context context{complete, options, workersFor(stated, data_->team), meter};
  Attempt attempt;
  {
    const Stopwatch watch(meter.work.seconds.total);
    complete = completed(stated, options, context.team);
    attempt = solveProblem(context, observerFor(monitor, context));
  }
  return makeSolution(context, std::move(attempt));
}

Analysis Solver::analyze(const Problem& problem) const {
  const ProblemData& stated = *Access::data(problem);
  const Options& options = data_->options;
  Meter meter(peersFor(stated, data_->team), options.mostSeconds);
  const auto lock = excludeThreads(stated, options, meter.peers().size());
  const Timer timer("LSCM: analyze");
  const Team team = workersFor(stated, data_->team);
  ProblemData complete;
  StartAnalysis found;
  {
    const Stopwatch watch(meter.work.seconds.total);
    complete = completed(stated, options, team);
    found = analyzeStart({complete, options, team, meter});
  }
  std::optional<State> initial;
  if (const std::optional<Piecewise> x = std::exchange(found.attempt.x, std::nullopt)) {
    initial = {complete.begin, std::vector<double>(complete.size()), std::vector<double>(complete.size())};
    x->evaluate(0, 0.0, initial->x.data(), initial->dx.data());
  }
  return {makeReport(complete, options, found.attempt, meter.work), found.prescribable, found.determined,
          found.freedom, initial};
}

System Solver::assemble(const Problem& problem) const {
  const Timer timer("LSCM: assemble");
  const Team team = workersFor(*Access::data(problem), data_->team);
  const auto complete =
      std::make_shared<ProblemData>(completed(*Access::data(problem), data_->options, team));
  complete->large = complete->application != nullptr;
  return assembleSystem(complete, data_->options, team);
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
