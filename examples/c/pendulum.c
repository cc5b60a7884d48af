// The pendulum of index 3 from C, by a solver and by an integrator.

#include <LSCM.h>
#include <stdio.h>
#include <stdlib.h>

static int pendulum(double t, const double* x, const double* dx, double* f, void* user) {
  (void)t;
  const double g = *(const double*)user;
  f[0] = dx[0] - x[2];
  f[1] = dx[1] - x[3];
  f[2] = dx[2] + x[4] * x[0];
  f[3] = dx[3] + x[4] * x[1] + g;
  f[4] = x[0] * x[0] + x[1] * x[1] - 1;
  return 0;
}

static void check(int code) {
  if (code == LSCM_OK) return;
  fprintf(stderr, "%s\n", lscm_error_message());
  exit(1);
}

int main(void) {
  check(lscm_initialize());
  const char* names[] = {"x", "y", "u", "v", "tension"};
  double g = 9.81;
  lscm_problem* problem = NULL;
  check(lscm_problem_create(5, names, 0, 10, pendulum, NULL, &g, &problem));
  check(lscm_problem_fix(problem, "y", 0, 0));
  check(lscm_problem_fix(problem, "v", 0, 0));
  check(lscm_problem_guess(problem, "x", 1));

  lscm_solver* solver = NULL;
  lscm_solution* solution = NULL;
  lscm_report report;
  double x[5];
  check(lscm_solver_create(MPI_COMM_WORLD, NULL, &solver));
  check(lscm_solve(solver, problem, &solution));
  check(lscm_solution_report(solution, &report));
  check(lscm_solution_at(solution, 10, x, NULL));
  printf("%sx(10) = %.9f\n", report.text, x[0]);

  lscm_integrator* integrator = NULL;
  int status = LSCM_SOLVED;
  lscm_options* options = NULL;
  check(lscm_options_create(&options));
  check(lscm_options_set_number(options, "Tolerance", 1e-6));
  check(lscm_integrator_create(MPI_COMM_WORLD, problem, options, &integrator));
  for (int i = 1; i <= 3 && status == LSCM_SOLVED; ++i) {
    double t = 0;
    check(lscm_integrator_stop_at(integrator, i, &status));
    check(lscm_integrator_state(integrator, &t, x, NULL));
    printf("t = %g: the tension is %.6f\n", t, x[4]);
    g /= 2;
    check(lscm_integrator_input_changed(integrator));
  }

  lscm_integrator_destroy(integrator);
  lscm_options_destroy(options);
  lscm_solution_destroy(solution);
  lscm_solver_destroy(solver);
  lscm_problem_destroy(problem);
  check(lscm_finalize());
  return report.status == LSCM_SOLVED && status == LSCM_SOLVED ? 0 : 1;
}
