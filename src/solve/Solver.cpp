#include "LSCM_Solver.hpp"
#include "base/Access.hpp"
#include "base/Stopwatch.hpp"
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
};

Solver::Solver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Teuchos::ParameterList& parameters) {
  SolverData data{Team(comm), {}};
  data.team.together([&] { data.options = parseOptions(parameters); });
  data_ = std::make_shared<const SolverData>(std::move(data));
}

Solution Solver::solve(const Problem& problem, const Monitor& monitor) const {
  Report report;
  report.warnings = data_->options.warnings;
  ProblemData complete;
  const Context context{complete, data_->options, data_->team, report, &monitor};
  std::optional<Piecewise> function;
  {
    const Stopwatch watch(report.seconds.total);
    complete = completed(*Access::data(problem), data_->team);
    function = drive(context);
  }
  return makeSolution(context, std::move(function));
}

Analysis Solver::analyze(const Problem& problem) const {
  Report report;
  Analysis analysis;
  {
    const Stopwatch watch(report.seconds.total);
    analysis = Details::analyze(
        {completed(*Access::data(problem), data_->team), data_->options, data_->team, report});
  }
  analysis.report = report;
  return analysis;
}

System Solver::assemble(const Problem& problem) const {
  return assembleSystem(std::make_shared<ProblemData>(completed(*Access::data(problem), data_->team)),
                        data_->options, data_->team);
}

Teuchos::RCP<const Teuchos::ParameterList> Solver::getValidParameters() {
  const Teuchos::RCP<Teuchos::ParameterList> parameters = Teuchos::parameterList("LSCM");
  describeOptions(*parameters);
  return parameters;
}

}  // namespace LSCM
