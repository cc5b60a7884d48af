#include <cmath>
#include <stdexcept>

#include "LSCM_Integrator.hpp"
#include "base/Access.hpp"
#include "base/Text.hpp"
#include "problem/Application.hpp"
#include "solve/api/Checkpoint.hpp"
#include "solve/api/Exclusion.hpp"
#include "solve/api/Reporting.hpp"
#include "solve/api/SolutionData.hpp"
#include "solve/strategy/Integration.hpp"

namespace LSCM {

using namespace Details;

namespace {

auto lockFor(const Integration& run) {
  return excludeThreads(run.problem(), run.options(), run.peers().size());
}

Status advance(Integration& run, const Integration::Target& target) {
  const auto lock = lockFor(run);
  run.advance(target);
  return run.status();
}

/// What a checkpoint and the run that reads it must have in common, by the words for it.
std::vector<std::pair<const char*, double>> identityOf(const Integration& run) {
  const ProblemData& problem = run.problem();
  const Options& options = run.options();
  std::string tolerances = concat(options.relativeTolerance);
  for (int j = 0; j < problem.size(); ++j)
    tolerances += concat(' ', options.absoluteTolerances[options.absoluteTolerances.size() == 1 ? 0 : j]);
  return {{"number of unknowns", problem.size()},
          {"names of the unknowns", fingerprint(join(problem.names, "\n"))},
          {"start of the interval", problem.begin},
          {"tolerances", fingerprint(tolerances)},
          {"degree", options.givenDegree().value_or(0)},
          {"\"Error Estimate\"", options.globalEstimate ? 1 : 0},
          {"\"Checks\"", options.checks ? 1 : 0},
          {"\"Linear Solver\"", problem.large ? 1 : 0}};
}

}  // namespace

Integrator::Integrator(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Problem& problem,
                       const Teuchos::ParameterList& parameters) {
  const Team team(comm);
  team.together(
      [&] { run_ = std::make_unique<Integration>(*Access::data(problem), parseOptions(parameters), team); });
}

Integrator::Integrator(Integrator&& other) noexcept = default;
Integrator& Integrator::operator=(Integrator&& other) noexcept = default;
Integrator::~Integrator() = default;

Status Integrator::step() { return advance(*run_, {infinity, false, true}); }

Status Integrator::advanceTo(double t) { return advance(*run_, {t, false, false}); }

Status Integrator::stopAt(double t) { return advance(*run_, {t, t > time(), false}); }

double Integrator::time() const { return run_->time(); }

Report Integrator::report() const {
  return makeReport(run_->problem(), run_->options(), run_->attempt(), run_->work());
}

const State& Integrator::state() {
  const auto lock = lockFor(*run_);
  return run_->state();
}

double Integrator::value(const std::string& name) {
  return state().x[findUnknown(run_->problem().names, name)];
}

Teuchos::RCP<Vector> Integrator::vector() { return onMap(run_->problem().application, state().x); }

Teuchos::RCP<Vector> Integrator::derivativeVector() { return onMap(run_->problem().application, state().dx); }

void Integrator::inputChanged() { run_->change({}); }

void Integrator::setValue(const std::string& name, double value) {
  std::vector<double> x = state().x;
  const ProblemData& problem = run_->problem();
  const int j = findUnknown(problem.names, name);
  if (std::count(problem.differentiated.begin(), problem.differentiated.end(), j) == 0)
    throw std::invalid_argument(
        concat(name, " is algebraic: it follows from the other unknowns, and cannot be set."));
  x[j] = value;
  setState(x);
}

void Integrator::setState(const std::vector<double>& x) {
  std::vector<double> change = state().x;
  const ProblemData& problem = run_->problem();
  std::vector<double> first = x;
  run_->peers().broadcast(first, 0);
  run_->peers().together([&] {
    if (length(x) != problem.size()) {
      throw std::invalid_argument(concat("The state has ", counted(length(x), "value"),
                                         ", but the problem has ", counted(problem.size(), "unknown"), "."));
    }
    for (const int j : problem.differentiated) {
      if (!std::isfinite(x[j]))
        throw std::invalid_argument(concat("The new ", problem.names[j], " is ", x[j], "."));
      if (first.size() != x.size() || first[j] != x[j])
        throw std::invalid_argument(concat("The new ", problem.names[j], " is not the same on every rank."));
      change[j] = x[j] - change[j];
    }
  });
  run_->change(change);
}

void Integrator::setVector(const Vector& x) {
  std::vector<double> values = state().x;
  if (!run_->problem().application)
    throw std::logic_error("Only an application's model has a map. Use Integrator::setState.");
  run_->problem().application->readInto(x, values);
  setState(values);
}

void Integrator::writeCheckpoint(const std::string& path) {
  state();
  Archive archive;
  for (auto& entry : identityOf(*run_)) archive(entry.second);
  run_->archive(archive);
  writeCheckpointFile(path, archive.numbers(), run_->peers());
}

void Integrator::readCheckpoint(const std::string& path) {
  Archive archive(readCheckpointFile(path, run_->peers()));
  std::unique_ptr<Integration> resumed = run_->anew();
  try {
    for (const auto& [what, ours] : identityOf(*resumed)) {
      double theirs = 0;
      archive(theirs);
      if (theirs != ours)
        throw std::runtime_error(
            concat("The checkpoint \"", path, "\" is of another run: they differ in the ", what, "."));
    }
    resumed->archive(archive);
    Archive::expect(archive.isExhausted());
  } catch (const std::out_of_range& error) {
    throw std::runtime_error(concat("The checkpoint \"", path, "\" is damaged. ", error.what()));
  }
  run_ = std::move(resumed);
}

}  // namespace LSCM
