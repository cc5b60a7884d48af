// The C interface to options, a solver, its solutions, and an integrator.

#include <Kokkos_Core.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <algorithm>
#include <cmath>

#include "LSCM_Integrator.hpp"
#include "LSCM_Solver.hpp"
#include "base/Numbers.hpp"
#include "c/Handles.hpp"

using namespace LSCM;
using namespace LSCM::Details;

struct lscm_options {
  Teuchos::ParameterList list;
};

struct lscm_solver {
  Solver solver;
};

struct lscm_integrator {
  Integrator integrator;
  std::size_t unknowns;
  std::string text;                 ///< of the last report
  std::vector<Firing> events = {};  ///< when one was last asked for
};

namespace {

static_assert(static_cast<int>(Status::NotConverged) == LSCM_NOT_CONVERGED &&
              static_cast<int>(Direction::Both) == LSCM_BOTH);

void requireRuntime() {
  if (mpiState() != MpiState::Running || !Kokkos::is_initialized())
    throw std::logic_error("MPI and Kokkos are not running. Call lscm_initialize first.");
}

Teuchos::RCP<const Teuchos::Comm<int>> commOf(MPI_Comm comm) {
  requireRuntime();
  if (comm == MPI_COMM_NULL || comm == MPI_Comm()) throw std::invalid_argument("The communicator is null.");
  return Teuchos::rcp(new Teuchos::MpiComm<int>(comm));
}

Teuchos::ParameterList listOf(const lscm_options* options) {
  return options != nullptr ? options->list : Teuchos::ParameterList();
}

template <class Value>
void setOption(lscm_options* options, const char* key, const Value& value) {
  Teuchos::ParameterList* list = &required(options, "options")->list;
  std::string name = required(key, "key");
  if (const std::size_t slash = name.find('/'); slash != std::string::npos) {
    const std::string outer = name.substr(0, slash);
    if (!list->isSublist(outer)) list->remove(outer, false);
    list = &list->sublist(outer);
    name.erase(0, slash + 1);
  }
  list->remove(name, false);
  list->set(name, value);
}

lscm_report reportOf(const Report& report, std::string& text) {
  text = concat(report);
  return {static_cast<int>(report.status),
          report.index.value_or(-1),
          report.degreesOfFreedom.value_or(-1),
          report.intervals,
          length(report.events),
          report.errorEstimate.value_or(std::nan("")),
          report.reached.value_or(std::nan("")),
          text.c_str()};
}

void copyEvent(const std::vector<Firing>& events, int number, double* t, const char** text) {
  if (number < 0 || number >= length(events))
    throw std::out_of_range(concat("There is no such event among the ", events.size(), " that have fired."));
  *required(t, "t") = events[number].t;
  if (text != nullptr) *text = events[number].text.c_str();
}

void copyState(const State& state, double* x, double* dx) {
  std::copy(state.x.begin(), state.x.end(), required(x, "x"));
  if (dx != nullptr) std::copy(state.dx.begin(), state.dx.end(), dx);
}

template <class Work>
int drive(lscm_integrator* handle, const Work& work) {
  return guarded([&] { work(required(handle, "integrator")->integrator); });
}

template <class Move>
int advanceBy(lscm_integrator* handle, int* status, const Move& move) {
  return drive(handle, [&](Integrator& own) {
    required(status, "status");
    *status = static_cast<int>(move(own));
  });
}

}  // namespace

int lscm_options_create(lscm_options** options) {
  return guarded([&] {
    required(options, "options");
    *options = new lscm_options;
  });
}

void lscm_options_destroy(lscm_options* options) { delete options; }

int lscm_options_set_number(lscm_options* options, const char* key, double value) {
  return guarded([&] { setOption(options, key, value); });
}

int lscm_options_set_list(lscm_options* options, const char* key, int count, const double* values) {
  return guarded([&] {
    setOption(options, key, Teuchos::Array<double>(required(values, "values"), values + std::max(count, 0)));
  });
}

int lscm_options_set_text(lscm_options* options, const char* key, const char* value) {
  return guarded([&] {
    const std::string text = required(value, "value");
    text == "true" || text == "false" ? setOption(options, key, text == "true")
                                      : setOption(options, key, text);
  });
}

int lscm_solver_create(MPI_Comm comm, const lscm_options* options, lscm_solver** solver) {
  return guarded([&] {
    required(solver, "solver");
    *solver = new lscm_solver{Solver(commOf(comm), listOf(options))};
  });
}

int lscm_solver_create_f(MPI_Fint comm, const lscm_options* options, lscm_solver** solver) {
  const int code = guarded(requireRuntime);
  return code != LSCM_OK ? code : lscm_solver_create(MPI_Comm_f2c(comm), options, solver);
}

void lscm_solver_destroy(lscm_solver* solver) { delete solver; }

int lscm_solve(const lscm_solver* solver, const lscm_problem* problem, lscm_solution** solution) {
  return guarded([&] {
    required(solution, "solution");
    *solution = new lscm_solution{
        required(solver, "solver")->solver.solve(required(problem, "problem")->problem), ""};
  });
}

void lscm_solution_destroy(lscm_solution* solution) { delete solution; }

int lscm_solution_report(lscm_solution* solution, lscm_report* report) {
  return guarded([&] {
    required(solution, "solution");
    *required(report, "report") = reportOf(solution->solution.report(), solution->text);
  });
}

int lscm_solution_at(const lscm_solution* solution, double t, double* x, double* dx) {
  return guarded([&] { copyState(required(solution, "solution")->solution.sample({t})[0], x, dx); });
}

int lscm_solution_event(const lscm_solution* solution, int number, double* t, const char** text) {
  return guarded(
      [&] { copyEvent(required(solution, "solution")->solution.report().events, number, t, text); });
}

int lscm_integrator_create(MPI_Comm comm, const lscm_problem* problem, const lscm_options* options,
                           lscm_integrator** integrator) {
  return guarded([&] {
    required(integrator, "integrator");
    const Problem& own = required(problem, "problem")->problem;
    *integrator = new lscm_integrator{Integrator(commOf(comm), own, listOf(options)), own.names().size(), ""};
  });
}

int lscm_integrator_create_f(MPI_Fint comm, const lscm_problem* problem, const lscm_options* options,
                             lscm_integrator** integrator) {
  const int code = guarded(requireRuntime);
  return code != LSCM_OK ? code : lscm_integrator_create(MPI_Comm_f2c(comm), problem, options, integrator);
}

void lscm_integrator_destroy(lscm_integrator* integrator) { delete integrator; }

int lscm_integrator_advance_to(lscm_integrator* integrator, double t, int* status) {
  return advanceBy(integrator, status, [t](Integrator& own) { return own.advanceTo(t); });
}

int lscm_integrator_stop_at(lscm_integrator* integrator, double t, int* status) {
  return advanceBy(integrator, status, [t](Integrator& own) { return own.stopAt(t); });
}

int lscm_integrator_step(lscm_integrator* integrator, int* status) {
  return advanceBy(integrator, status, [](Integrator& own) { return own.step(); });
}

int lscm_integrator_state(lscm_integrator* integrator, double* t, double* x, double* dx) {
  return drive(integrator, [&](Integrator& own) {
    required(t, "t");
    copyState(own.state(), x, dx);
    *t = own.time();
  });
}

int lscm_integrator_set_state(lscm_integrator* integrator, const double* x) {
  return drive(integrator, [&](Integrator& own) {
    own.setState({required(x, "x"), x + integrator->unknowns});
  });
}

int lscm_integrator_input_changed(lscm_integrator* integrator) {
  return drive(integrator, [](Integrator& own) { own.inputChanged(); });
}

int lscm_integrator_report(lscm_integrator* integrator, lscm_report* report) {
  return drive(integrator, [&](Integrator& own) {
    *required(report, "report") = reportOf(own.report(), integrator->text);
  });
}

int lscm_integrator_event(lscm_integrator* integrator, int number, double* t, const char** text) {
  return drive(integrator, [&](Integrator& own) {
    copyEvent(integrator->events = own.report().events, number, t, text);
  });
}

int lscm_integrator_write_checkpoint(lscm_integrator* integrator, const char* path) {
  return drive(integrator, [&](Integrator& own) { own.writeCheckpoint(required(path, "path")); });
}

int lscm_integrator_read_checkpoint(lscm_integrator* integrator, const char* path) {
  return drive(integrator, [&](Integrator& own) { own.readCheckpoint(required(path, "path")); });
}
