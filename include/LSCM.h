#ifndef LSCM_H
#define LSCM_H

/** \file
 * The C interface: a problem, a solver, its solutions, and an integrator. examples/c/pendulum.c is a whole
 * program.
 *
 * The handles are opaque, and each has a function that destroys it, which also takes NULL. A function that
 * can fail returns LSCM_OK or the kind of the error, and then changes none of its results. A numerical
 * outcome is no error, but the status in a report. Lists of unknowns are in the order of their names. Calls
 * that take a communicator, and those on what they have made, are collective, as in C++.
 */

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

// NOLINTBEGIN(modernize-use-using): this is C.

typedef struct lscm_problem lscm_problem;
typedef struct lscm_options lscm_options;
typedef struct lscm_solver lscm_solver;
typedef struct lscm_solution lscm_solution;
typedef struct lscm_integrator lscm_integrator;

/** What a function returns. */
enum {
  LSCM_OK = 0,
  LSCM_ERROR_ARGUMENT = 1, /**< a bad name, time, option or pointer */
  LSCM_ERROR_STATE = 2,    /**< there is no solution to read, or LSCM is not initialised */
  LSCM_ERROR_MEMORY = 3,
  LSCM_ERROR_CALLBACK = 4, /**< one has returned a negative number */
  LSCM_ERROR_OTHER = 5     /**< such as a file that cannot be written, or a callback on another rank */
};

/** How a solve ended: see LSCM::Status. */
enum {
  LSCM_SOLVED = 0,
  LSCM_INACCURATE = 1,
  LSCM_UNDERDETERMINED = 2,
  LSCM_INCONSISTENT = 3,
  LSCM_SINGULAR = 4,
  LSCM_NOT_CONVERGED = 5
};

/** How the function of an event passes zero. */
enum { LSCM_RISING = 0, LSCM_FALLING = 1, LSCM_BOTH = 2 };

/** A number that is not known is -1 or NaN. */
typedef struct lscm_report {
  int status;
  int index;
  int degrees_of_freedom;
  int intervals;
  int events; /**< that have fired */
  double error_estimate;
  double reached;
  const char* text; /**< the diagnosis, the warnings and the work; it lasts until the next report of the same
                       handle */
} lscm_report;

/** \name Callbacks
 * Each returns 0. A negative number ends the call with LSCM_ERROR_CALLBACK. The first three return a positive
 * one at a point outside the model's domain, so that the step is shortened. They have to give the same on
 * every rank.
 * \{ */

/** Sets f = F(t, x, x'). */
typedef int (*lscm_residual)(double t, const double* x, const double* dx, double* f, void* user);
/** The same in long double, which gains about three digits where rounding errors are the limit. */
typedef int (*lscm_extended_residual)(long double t, const long double* x, const long double* dx,
                                      long double* f, void* user);
/** Sets the entries of dF/dx and dF/dx' that are not zero. That of equation i by unknown j is at i + j *
 * count. */
typedef int (*lscm_jacobians)(double t, const double* x, const double* dx, double* dfdx, double* dfddx,
                              void* user);
/** Sets the number whose zero fires an event. */
typedef int (*lscm_event_function)(double t, const double* x, const double* dx, double* g, void* user);
/** Changes differentiated unknowns in `next`, a copy of x. It must do nothing else, since it also gets nearby
 * values. */
typedef int (*lscm_event_reset)(double t, const double* x, const double* dx, double* next, void* user);
/** \} */

// NOLINTEND(modernize-use-using)

/** Starts MPI and Kokkos, as far as nobody has. */
int lscm_initialize(void);
/** Ends what lscm_initialize has started. Destroy all handles first. */
int lscm_finalize(void);
/** The message of this thread's last error. */
const char* lscm_error_message(void);

/** The equations F(t, x, x') = 0. If `jacobians` is NULL, differences take their place, as they do with a
 * warning if it is found wrong. `user` goes to all callbacks. For an integrator, `end` may be INFINITY. */
int lscm_problem_create(int count, const char* const* names, double begin, double end, lscm_residual residual,
                        lscm_jacobians jacobians, void* user, lscm_problem** problem);
int lscm_problem_create_extended(int count, const char* const* names, double begin, double end,
                                 lscm_extended_residual residual, lscm_jacobians jacobians, void* user,
                                 lscm_problem** problem);
void lscm_problem_destroy(lscm_problem* problem);
/** Adds the condition that an unknown has this value at the time t. It replaces no earlier one. */
int lscm_problem_fix(lscm_problem* problem, const char* name, double t, double value);
/** Adds the condition that the sum of factors[i] times the unknown names[i] at times[i] is `sum`. */
int lscm_problem_linear_condition(lscm_problem* problem, int count, const char* const* names,
                                  const double* times, const double* factors, double sum);
int lscm_problem_guess(lscm_problem* problem, const char* name, double value);
int lscm_problem_guess_solution(lscm_problem* problem, const lscm_solution* solution);
int lscm_problem_bounds(lscm_problem* problem, const char* name, double low, double high);
/** Says which unknowns are differentiated. Otherwise trial evaluations tell. */
int lscm_problem_differentiated(lscm_problem* problem, int count, const char* const* names);
/** `reset` may be NULL. If `stops` is not 0, the event ends the run. */
int lscm_problem_add_event(lscm_problem* problem, const char* text, lscm_event_function function,
                           int direction, lscm_event_reset reset, int stops);

/** The solver's parameters, such as "Tolerance". They are checked when a solver or an integrator is made. A
 * slash in a key leads into a sublist, as in "Absolute Tolerance/x". */
int lscm_options_create(lscm_options** options);
void lscm_options_destroy(lscm_options* options);
int lscm_options_set_number(lscm_options* options, const char* key, double value);
int lscm_options_set_list(lscm_options* options, const char* key, int count, const double* values);
/** Also for "true" and "false". */
int lscm_options_set_text(lscm_options* options, const char* key, const char* value);

/** `options` may be NULL. The communicator has to outlive the solver and its solutions. */
int lscm_solver_create(MPI_Comm comm, const lscm_options* options, lscm_solver** solver);
void lscm_solver_destroy(lscm_solver* solver);
int lscm_solve(const lscm_solver* solver, const lscm_problem* problem, lscm_solution** solution);

void lscm_solution_destroy(lscm_solution* solution);
int lscm_solution_report(lscm_solution* solution, lscm_report* report);
/** Sets all unknowns at the time t, and their derivatives unless dx is NULL. All ranks have to call it. */
int lscm_solution_at(const lscm_solution* solution, double t, double* x, double* dx);
/** Of the events that have fired, counted from 0. `text` may be NULL, and lasts as the solution does. */
int lscm_solution_event(const lscm_solution* solution, int number, double* t, const char** text);

/** See LSCM::Integrator. It keeps a copy of the problem. */
int lscm_integrator_create(MPI_Comm comm, const lscm_problem* problem, const lscm_options* options,
                           lscm_integrator** integrator);
void lscm_integrator_destroy(lscm_integrator* integrator);
/** Each sets the status. The first may step beyond t and interpolate, and the second ends a step there. An
 * event that stops the run is no failure, so read the time. */
int lscm_integrator_advance_to(lscm_integrator* integrator, double t, int* status);
int lscm_integrator_stop_at(lscm_integrator* integrator, double t, int* status);
int lscm_integrator_step(lscm_integrator* integrator, int* status);
/** dx may be NULL. */
int lscm_integrator_state(lscm_integrator* integrator, double* t, double* x, double* dx);
/** The algebraic entries of x are not read. */
int lscm_integrator_set_state(lscm_integrator* integrator, const double* x);
/** Call it when something that the residual reads has changed. After it, or a new state, the algebraic
 * unknowns and the derivatives follow at the next advance. */
int lscm_integrator_input_changed(lscm_integrator* integrator);
int lscm_integrator_report(lscm_integrator* integrator, lscm_report* report);
/** As lscm_solution_event. `text` lasts until the next such call. */
int lscm_integrator_event(lscm_integrator* integrator, int number, double* t, const char** text);
int lscm_integrator_write_checkpoint(lscm_integrator* integrator, const char* path);
int lscm_integrator_read_checkpoint(lscm_integrator* integrator, const char* path);

/** The same as those without _f, for a communicator as Fortran has it. */
int lscm_solver_create_f(MPI_Fint comm, const lscm_options* options, lscm_solver** solver);
int lscm_integrator_create_f(MPI_Fint comm, const lscm_problem* problem, const lscm_options* options,
                             lscm_integrator** integrator);
/** For the Fortran module: sets the message, and returns LSCM_ERROR_ARGUMENT. */
int lscm_refuse_f(const char* message);

#ifdef __cplusplus
}
#endif

#endif
