#include "LSCM_Solver.hpp"
#include "base/Access.hpp"
#include "base/Stopwatch.hpp"
#include "base/Text.hpp"
#include "base/Timer.hpp"
#include "problem/Application.hpp"
#include "solve/Analyze.hpp"
#include "solve/Driver.hpp"
#include "solve/SolutionData.hpp"
#include "solve/Start.hpp"
#include "solve/SystemData.hpp"

namespace LSCM {

using namespace Details;

struct Details::SolverData {
  Team team;
  Options options;
  Teuchos::ParameterList parameters;

  /// An application's model is collective itself, so each of its ranks runs the whole solve.
  Team teamFor(const Problem& problem) const {
    const std::shared_ptr<const Application>& application = Access::data(problem)->application;
    return application ? application->team().alone() : team;
  }
};

Solver::Solver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Teuchos::ParameterList& parameters) {
  SolverData data{Team(comm), {}, parameters};
  data.team.together([&] { data.options = parseOptions(parameters); });
  data_ = std::make_shared<const SolverData>(std::move(data));
}

Solution Solver::solve(const Problem& problem, const Monitor& monitor) const {
  const Timer timer("LSCM: solve");
  Report report;
  report.warnings = data_->options.warnings;
  ProblemData complete;
  const Context context{complete, data_->options, data_->teamFor(problem), report, &monitor};
  std::optional<Piecewise> function;
  {
    const Stopwatch watch(report.seconds.total);
    complete = completed(*Access::data(problem), data_->options, context.team);
    function = drive(context);
  }
  return makeSolution(context, std::move(function));
}

Analysis Solver::analyze(const Problem& problem) const {
  const Timer timer("LSCM: analyze");
  const Team team = data_->teamFor(problem);
  Report report;
  Analysis analysis;
  {
    const Stopwatch watch(report.seconds.total);
    analysis = Details::analyze(
        {completed(*Access::data(problem), data_->options, team), data_->options, team, report});
  }
  analysis.report = report;
  return analysis;
}

System Solver::assemble(const Problem& problem) const {
  const Timer timer("LSCM: assemble");
  const Team team = data_->teamFor(problem);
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
