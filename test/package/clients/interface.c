// The C interface. The pendulum's x(10) is from its closed form in Jacobi's elliptic functions.

#include <LSCM.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void expect(int holds, int line) {
  if (holds) return;
  fprintf(stderr, "interface.c:%d fails. The last error was: %s\n", line, lscm_error_message());
  exit(1);
}
#define EXPECT(condition) expect(condition, __LINE__)
#define OK(call) EXPECT((call) == LSCM_OK)
#define REFUSED(call, code, part) EXPECT((call) == (code) && strstr(lscm_error_message(), part) != NULL)

/// `user` has the time from which it fails, and the unit of the lengths.
static int pendulum(long double t, const long double* x, const long double* dx, long double* f, void* user) {
  const double unit = ((double*)user)[1];
  f[0] = dx[0] - x[2];
  f[1] = dx[1] - x[3];
  f[2] = dx[2] + x[4] * x[0];
  f[3] = dx[3] + x[4] * x[1] + 9.81 * unit;
  f[4] = hypotl(x[0], x[1]) - unit;
  return t > *(double*)user ? -7 : 0;
}

static int jacobians(double t, const double* x, const double* dx, double* dfdx, double* dfddx, void* user) {
  (void)t, (void)dx, (void)user;
  for (int i = 0; i < 4; ++i) dfddx[i + 5 * i] = 1;
  for (int i = 0; i < 2; ++i) {
    dfdx[i + 5 * (i + 2)] = -1;
    dfdx[i + 2 + 5 * i] = x[4];
    dfdx[i + 2 + 5 * 4] = x[i];
    dfdx[4 + 5 * i] = x[i] / hypot(x[0], x[1]);
  }
  return 0;
}

static int fall(double t, const double* x, const double* dx, double* f, void* user) {
  (void)t, (void)user;
  f[0] = dx[0] - x[1];
  f[1] = dx[1] + 9.81;
  return 0;
}

static int height(double t, const double* x, const double* dx, double* g, void* user) {
  (void)t, (void)dx, (void)user;
  *g = x[0];
  return 0;
}

static int bounce(double t, const double* x, const double* dx, double* next, void* user) {
  (void)t, (void)dx, (void)user;
  next[1] = -0.8 * x[1];
  return 0;
}

static void swing(const lscm_solver* solver, lscm_jacobians given, double unit) {
  const char* names[] = {"x", "y", "u", "v", "tension"};
  double user[] = {20, unit};
  lscm_problem* problem = NULL;
  lscm_solution* solution = NULL;
  lscm_report report;
  double x[5];
  OK(lscm_problem_create_extended(5, names, 0, 10, pendulum, given, user, &problem));
  OK(lscm_problem_guess(problem, "x", unit));
  OK(lscm_problem_fix(problem, "y", 0, 0));
  OK(lscm_solve(solver, problem, &solution));
  OK(lscm_solution_report(solution, &report));
  EXPECT(report.status == LSCM_UNDERDETERMINED && isnan(report.reached));
  REFUSED(lscm_solution_at(solution, 0, x, NULL), LSCM_ERROR_STATE, "1 condition is missing");
  lscm_solution_destroy(solution);

  const double zero = 0;
  OK(lscm_problem_linear_condition(problem, 1, names + 3, &zero, &unit, 0));
  OK(lscm_solve(solver, problem, &solution));
  OK(lscm_solution_report(solution, &report));
  OK(lscm_solution_at(solution, 10, x, NULL));
  EXPECT(report.status == LSCM_SOLVED && report.index == 3 && fabs(x[0] / unit - 0.2750874625761169) < 1e-9);
  REFUSED(lscm_solution_at(solution, 11, x, NULL), LSCM_ERROR_ARGUMENT, "outside");
  REFUSED(lscm_problem_fix(problem, "tensoin", 0, 0), LSCM_ERROR_ARGUMENT, "\"tension\"");
  user[0] = 1;
  REFUSED(lscm_solve(solver, problem, &solution), LSCM_ERROR_CALLBACK, "returned -7");
  lscm_solution_destroy(solution);
  lscm_problem_destroy(problem);
}

/// It lands at T, 2.6 T and 3.88 T, for T = sqrt(2 / g).
static void drop(const lscm_solver* solver, MPI_Comm comm, const lscm_options* options) {
  const char* names[] = {"z", "v"};
  const double first = sqrt(2 / 9.81);
  lscm_problem* problem = NULL;
  OK(lscm_problem_create(2, names, 0, 2, fall, NULL, NULL, &problem));
  OK(lscm_problem_fix(problem, "z", 0, 1));
  OK(lscm_problem_fix(problem, "v", 0, 0));
  OK(lscm_problem_differentiated(problem, 2, names));
  OK(lscm_problem_add_event(problem, "impact", height, LSCM_FALLING, bounce, 0));
  lscm_solution* solution = NULL;
  double t = 0;
  const char* text = NULL;
  OK(lscm_solve(solver, problem, &solution));
  OK(lscm_solution_event(solution, 2, &t, &text));
  EXPECT(fabs(t - 3.88 * first) < 1e-9 && strcmp(text, "impact") == 0);
  REFUSED(lscm_solution_event(solution, 3, &t, NULL), LSCM_ERROR_ARGUMENT, "among the 3");

  lscm_integrator* integrator = NULL;
  int status = -1;
  double x[2];
  double dx[2];
  lscm_report report;
  OK(lscm_integrator_create(comm, problem, options, &integrator));
  OK(lscm_integrator_advance_to(integrator, 1.8 * first, &status));
  OK(lscm_integrator_state(integrator, &t, x, dx));
  OK(lscm_integrator_report(integrator, &report));
  EXPECT(status == LSCM_SOLVED && report.events == 1 && fabs(x[0] - 0.64) < 1e-9 &&
         fabs(dx[1] + 9.81) < 1e-8);
  OK(lscm_integrator_event(integrator, 0, &t, &text));
  EXPECT(fabs(t - first) < 1e-9 && strcmp(text, "impact") == 0);
  x[0] = 2;
  OK(lscm_integrator_set_state(integrator, x));
  OK(lscm_integrator_stop_at(integrator, 2.8 * first, &status));
  OK(lscm_integrator_state(integrator, &t, x, NULL));
  EXPECT(fabs(x[0] - 1) < 1e-9);
  REFUSED(lscm_integrator_read_checkpoint(integrator, "missing"), LSCM_ERROR_OTHER, "missing");
  lscm_integrator_destroy(integrator);
  lscm_solution_destroy(solution);
  lscm_problem_destroy(problem);
}

static int carriers(double t, const double* x, const double* dx, double* f, void* user) {
  (void)t, (void)user;
  f[0] = dx[0] - 1e16 + x[0] / 1e-9;
  return 0;
}

static int forgotten(double t, const double* x, const double* dx, double* dfdx, double* dfddx, void* user) {
  (void)t, (void)x, (void)dx, (void)dfddx, (void)user;
  dfdx[0] = 1e9;
  return 0;
}

/// n = 1e7 (1 - exp(-t / 1e-9)). A change of n' by 1 is lost beside the other terms.
static void generate(MPI_Comm comm, lscm_jacobians given) {
  const char* name = "n";
  lscm_problem* problem = NULL;
  lscm_options* options = NULL;
  lscm_integrator* integrator = NULL;
  OK(lscm_problem_create(1, &name, 0, INFINITY, carriers, given, NULL, &problem));
  OK(lscm_problem_fix(problem, name, 0, 0));
  OK(lscm_options_create(&options));
  OK(lscm_options_set_number(options, "Absolute Tolerance/m", 0.1));
  REFUSED(lscm_integrator_create(comm, problem, options, &integrator), LSCM_ERROR_ARGUMENT, "names \"m\"");
  OK(lscm_options_set_number(options, "Absolute Tolerance", 0.1));
  OK(lscm_integrator_create(comm, problem, options, &integrator));
  int status = -1;
  double t = 0;
  double n = 0;
  lscm_report report;
  OK(lscm_integrator_advance_to(integrator, 5e-9, &status));
  OK(lscm_integrator_state(integrator, &t, &n, NULL));
  OK(lscm_integrator_report(integrator, &report));
  EXPECT(status == LSCM_SOLVED && fabs(n - 1e7 * (1 - exp(-5))) < 0.2);
  EXPECT((strstr(report.text, "dfddx(0, 0)") != NULL) == (given != NULL));
  lscm_integrator_destroy(integrator);
  lscm_options_destroy(options);
  lscm_problem_destroy(problem);
}

int main(int argc, char** argv) {
  lscm_solver* solver = NULL;
  REFUSED(lscm_solver_create(MPI_COMM_WORLD, NULL, &solver), LSCM_ERROR_STATE, "lscm_initialize");
  MPI_Init(&argc, &argv);
  OK(lscm_initialize());
  MPI_Comm comm = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &comm);
  lscm_options* options = NULL;
  OK(lscm_options_create(&options));
  OK(lscm_options_set_text(options, "Tolerance", "tight"));
  REFUSED(lscm_solver_create(comm, options, &solver), LSCM_ERROR_ARGUMENT, "Tolerance");
  REFUSED(lscm_solve(NULL, NULL, NULL), LSCM_ERROR_ARGUMENT, "NULL");
  OK(lscm_options_set_number(options, "Tolerance", 1e-9));
  OK(lscm_options_set_text(options, "Checks", "true"));
  OK(lscm_solver_create(comm, options, &solver));
  swing(solver, jacobians, 1);
  swing(solver, NULL, 1);
  swing(solver, NULL, 1e-6);
  swing(solver, NULL, 1e6);
  drop(solver, comm, options);
  generate(comm, NULL);
  generate(comm, forgotten);
  lscm_solver_destroy(solver);
  lscm_options_destroy(options);
  OK(lscm_finalize());
  // MPI is still this program's.
  MPI_Comm_free(&comm);
  return MPI_Finalize();
}
