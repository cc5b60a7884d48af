#include <cmath>
#include <stdexcept>

#include "LSCM_Integrator.hpp"
#include "base/Access.hpp"
#include "base/Text.hpp"
#include "problem/HostSystem.hpp"
#include "problem/Lifting.hpp"
#include "solve/api/Checkpoint.hpp"
#include "solve/api/Exclusion.hpp"
#include "solve/api/HandJacobians.hpp"
#include "solve/api/Reporting.hpp"
#include "solve/api/SolutionData.hpp"
#include "solve/setup/Mirror.hpp"
#include "solve/setup/SquareSystems.hpp"
#include "solve/strategy/Integration.hpp"
#include "solve/strategy/ShiftedRun.hpp"
#include "solve/switched/SwitchedRun.hpp"

namespace LSCM {

using namespace Details;

namespace {

/// Added to the kind of a run that goes backward.
constexpr int backwardKind = 16;

auto lockFor(const Run& run) { return excludeThreads(run.problem(), run.options(), run.peers().size()); }

Teuchos::RCP<Vector> vectorOf(Run& run, bool derivative) {
  const Layout& layout = hostOf(run.problem().host).layout();
  const auto lock = lockFor(run);
  return layout.vectorOf(layout.held(run.ownState(derivative).data()).data());
}

Status advance(Run& run, const Run::Target& target) {
  const auto lock = lockFor(run);
  withUsersTime(run.problem(), [&] { run.advance(target); });
  return run.status();
}

/// What a checkpoint and the run that reads it must have in common, by the words for it.
std::vector<std::pair<const char*, double>> identityOf(const Run& run) {
  const ProblemData& problem = run.problem();
  const Options& options = run.options();
  std::string tolerances = concat(options.relativeTolerance);
  for (int j = 0; j < problem.size(); ++j) tolerances += concat(' ', options.absoluteToleranceOf(j));
  return {{"number of unknowns", problem.size()},
          {"names of the unknowns", fingerprint(join(problem.allNames(), "\n"))},
          {"start of the interval", problem.begin},
          {"tolerances", fingerprint(tolerances)},
          {"degree", options.givenDegree().value_or(0)},
          {"\"Error Estimate\"", options.globalEstimate ? 1 : 0},
          {"\"Checks\"", options.checks ? 1 : 0},
          {"direction or the \"Linear Solver\"",
           static_cast<int>(run.kind()) + (problem.mirrored ? backwardKind : 0)}};
}

}  // namespace

Integrator::Integrator(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Problem& problem,
                       const Teuchos::ParameterList& parameters) {
  const Team team(comm);
  Options options;
  team.together([&] { options = parseOptions(parameters); });
  const ProblemData given = posed(*Access::data(withSoundJacobians(problem, options, team, true)));
  if (given.size() > Access::data(problem)->size())
    throw std::invalid_argument(
        "An Integrator takes no free parameters and no integrals. State them as unknowns.");
  const ProblemData forward = withBothForms(given.backward ? mirrored(given, team) : given);
  options.resolveNames([&problem]() -> auto& { return problem.names(); });
  if (isSwitched(forward)) {
    run_ = std::make_unique<SwitchedRun>(forward, options, team);
    return;
  }
  const ProblemData stated = squareSystems(forward, team)[0];
  team.together([&] {
    if (isInitialValueProblem(stated) && goesThroughShifted(stated, options)) {
      if (!stated.bounds.empty())
        throw std::invalid_argument(
            "An Integrator keeps bounds only with dense blocks. Set Linear Solver = Block QR.");
      run_ = std::make_unique<ShiftedRun>(stated, options, team);
    } else {
      run_ = std::make_unique<Integration>(stated, options, team);
    }
  });
}

Integrator::Integrator(Integrator&& other) noexcept = default;

Integrator& Integrator::operator=(Integrator&& other) noexcept {
  run_.swap(other.run_);
  return *this;
}

Integrator::~Integrator() {
  if (!run_) return;
  const auto lock = lockFor(*run_);
  run_.reset();
}

Status Integrator::step() { return advance(*run_, {infinity, false, true}); }

Status Integrator::advanceTo(double t) { return advance(*run_, {run_->problem().shown(t), false, false}); }

Status Integrator::stopAt(double t) {
  const double own = run_->problem().shown(t);
  return advance(*run_, {own, own > run_->time(), false});
}

double Integrator::time() const { return run_->problem().shown(run_->time()); }

Report Integrator::report() const {
  return makeReport(run_->problem(), run_->options(), run_->attempt(), run_->work());
}

const State& Integrator::state() {
  const auto lock = lockFor(*run_);
  return run_->usersState();
}

double Integrator::value(const std::string& name) {
  const State& now = state();
  if (const std::shared_ptr<const Switching>& switching = run_->problem().switching) {
    const std::vector<std::string>& names = switching->names;
    const auto found = std::find(names.begin(), names.end(), name);
    if (found != names.end()) return run_->discrete()[found - names.begin()];
  }
  return now.x[findUnknown(run_->problem().allNames(), name)];
}

Teuchos::RCP<Vector> Integrator::vector() { return vectorOf(*run_, false); }

Teuchos::RCP<Vector> Integrator::derivativeVector() { return vectorOf(*run_, true); }

void Integrator::inputChanged() {
  const auto lock = lockFor(*run_);
  run_->change({});
}

void Integrator::setValue(const std::string& name, double value) {
  const auto lock = lockFor(*run_);
  std::vector<double> x = state().x;
  const int j = findUnknown(run_->problem().allNames(), name);
  if (run_->differentiated()[j] == 0)
    throw std::invalid_argument(
        concat(name, " is algebraic: it follows from the other unknowns, and cannot be set."));
  x[j] = value;
  setState(x);
}

void Integrator::setState(const std::vector<double>& x) {
  const auto lock = lockFor(*run_);
  std::vector<double> change = state().x;
  const std::vector<double> differentiated = run_->differentiated();
  const std::vector<std::string>& names = run_->problem().allNames();
  std::vector<double> first = x;
  run_->peers().broadcast(first, 0);
  run_->peers().together([&] {
    if (x.size() != names.size()) {
      throw std::invalid_argument(concat("The state has ", counted(length(x), "value"),
                                         ", but the problem has ", counted(length(names), "unknown"), "."));
    }
    for (int j = 0; j < length(x); ++j) {
      if (differentiated[j] == 0) continue;
      if (!std::isfinite(x[j])) throw std::invalid_argument(concat("The new ", names[j], " is ", x[j], "."));
      if (first.size() != x.size() || first[j] != x[j])
        throw std::invalid_argument(concat("The new ", names[j], " is not the same on every rank."));
      change[j] = x[j] - change[j];
    }
  });
  run_->change(change);
}

void Integrator::setVector(const Vector& x) {
  if (!run_->problem().host)
    throw std::logic_error("Only an application's model has a map. Use Integrator::setState.");
  const HostSystem& host = *run_->problem().host;
  const auto lock = lockFor(*run_);
  const std::vector<double> now = run_->ownState(false);
  const std::vector<double> values = host.layout().read(x);
  const std::vector<double> differentiated = host.differentiated();
  // The velocities, which follow the model's own unknowns, stay.
  std::vector<double> change(now.size());
  run_->peers().together([&] {
    for (int j = 0; j < length(values); ++j) {
      if (differentiated[j] == 0) continue;
      if (!std::isfinite(values[j]))
        throw std::invalid_argument(
            concat("The new ", host.nameOf(host.share()->places()[j]), " is ", values[j], "."));
      change[j] = values[j] - now[j];
    }
  });
  run_->changeOwn(change);
}

void Integrator::writeCheckpoint(const std::string& path) {
  const auto lock = lockFor(*run_);
  state();
  Archive archive;
  for (auto& entry : identityOf(*run_)) archive(entry.second);
  run_->archive(archive);
  writeCheckpointFile(path, archive.numbers(), run_->peers());
}

void Integrator::readCheckpoint(const std::string& path) {
  const auto lock = lockFor(*run_);
  Archive archive(readCheckpointFile(path, run_->peers()));
  std::unique_ptr<Run> resumed = run_->anew();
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
