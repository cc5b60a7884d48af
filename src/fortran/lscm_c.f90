! The functions of LSCM.h as C has them. Programs use the module lscm instead.
module lscm_c
  use, intrinsic :: iso_c_binding
  implicit none

  type, bind(C) :: c_report
    integer(c_int) :: status = -1, index = -1, degrees_of_freedom = -1, intervals = 0, events = 0
    real(c_double) :: error_estimate = 0, reached = 0
    type(c_ptr) :: text = c_null_ptr
  end type

  interface
    type(c_ptr) function c_error_message() bind(C, name='lscm_error_message')
      import
    end function
    integer(c_size_t) function c_length(text) bind(C, name='strlen')
      import
      type(c_ptr), value :: text
    end function
    integer(c_int) function c_refuse(message) bind(C, name='lscm_refuse_f')
      import
      character(kind=c_char), intent(in) :: message(*)
    end function
    integer(c_int) function c_initialize() &
        bind(C, name='lscm_initialize')
      import
    end function
    integer(c_int) function c_finalize() &
        bind(C, name='lscm_finalize')
      import
    end function
    integer(c_int) function c_problem_create(count, names, begin, end, residual, jacobians, user, problem) &
        bind(C, name='lscm_problem_create')
      import
      integer(c_int), value :: count
      type(c_ptr), intent(in) :: names(*)
      real(c_double), value :: begin, end
      type(c_funptr), value :: residual, jacobians
      type(c_ptr), value :: user
      type(c_ptr), intent(inout) :: problem
    end function
    integer(c_int) function c_problem_create_extended(count, names, begin, end, residual, jacobians, user, problem) &
        bind(C, name='lscm_problem_create_extended')
      import
      integer(c_int), value :: count
      type(c_ptr), intent(in) :: names(*)
      real(c_double), value :: begin, end
      type(c_funptr), value :: residual, jacobians
      type(c_ptr), value :: user
      type(c_ptr), intent(inout) :: problem
    end function
    integer(c_int) function c_problem_fix(problem, name, t, value) &
        bind(C, name='lscm_problem_fix')
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: t, value
    end function
    integer(c_int) function c_problem_linear_condition(problem, count, names, times, factors, total) &
        bind(C, name='lscm_problem_linear_condition')
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: count
      type(c_ptr), intent(in) :: names(*)
      real(c_double), intent(in) :: times(*), factors(*)
      real(c_double), value :: total
    end function
    integer(c_int) function c_problem_differentiated(problem, count, names) &
        bind(C, name='lscm_problem_differentiated')
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: count
      type(c_ptr), intent(in) :: names(*)
    end function
    integer(c_int) function c_problem_guess(problem, name, value) &
        bind(C, name='lscm_problem_guess')
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
    end function
    integer(c_int) function c_problem_guess_solution(problem, solution) &
        bind(C, name='lscm_problem_guess_solution')
      import
      type(c_ptr), value :: problem, solution
    end function
    integer(c_int) function c_problem_bounds(problem, name, low, high) &
        bind(C, name='lscm_problem_bounds')
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: low, high
    end function
    integer(c_int) function c_problem_add_event(problem, text, g, direction, reset, stops) &
        bind(C, name='lscm_problem_add_event')
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: text(*)
      type(c_funptr), value :: g, reset
      integer(c_int), value :: direction, stops
    end function
    integer(c_int) function c_options_create(options) &
        bind(C, name='lscm_options_create')
      import
      type(c_ptr), intent(inout) :: options
    end function
    integer(c_int) function c_options_set_number(options, key, value) &
        bind(C, name='lscm_options_set_number')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), value :: value
    end function
    integer(c_int) function c_options_set_list(options, key, count, values) &
        bind(C, name='lscm_options_set_list')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: key(*)
      integer(c_int), value :: count
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int) function c_options_set_text(options, key, value) &
        bind(C, name='lscm_options_set_text')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: key(*), value(*)
    end function
    integer(c_int) function c_solver_create_f(comm, options, solver) &
        bind(C, name='lscm_solver_create_f')
      import
      integer(c_int), value :: comm
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: solver
    end function
    integer(c_int) function c_solve(solver, problem, solution) &
        bind(C, name='lscm_solve')
      import
      type(c_ptr), value :: solver, problem
      type(c_ptr), intent(inout) :: solution
    end function
    integer(c_int) function c_solution_report(solution, report) &
        bind(C, name='lscm_solution_report')
      import
      type(c_ptr), value :: solution
      type(c_report), intent(inout) :: report
    end function
    integer(c_int) function c_solution_at(solution, t, x, dx) &
        bind(C, name='lscm_solution_at')
      import
      type(c_ptr), value :: solution
      real(c_double), value :: t
      real(c_double), intent(inout) :: x(*)
      real(c_double), intent(inout), optional :: dx(*)
    end function
    integer(c_int) function c_solution_event(solution, number, t, text) &
        bind(C, name='lscm_solution_event')
      import
      type(c_ptr), value :: solution
      integer(c_int), value :: number
      real(c_double), intent(inout) :: t
      type(c_ptr), intent(inout) :: text
    end function
    integer(c_int) function c_integrator_create_f(comm, problem, options, integrator) &
        bind(C, name='lscm_integrator_create_f')
      import
      integer(c_int), value :: comm
      type(c_ptr), value :: problem, options
      type(c_ptr), intent(inout) :: integrator
    end function
    integer(c_int) function c_integrator_advance_to(integrator, t, status) &
        bind(C, name='lscm_integrator_advance_to')
      import
      type(c_ptr), value :: integrator
      real(c_double), value :: t
      integer(c_int), intent(inout) :: status
    end function
    integer(c_int) function c_integrator_stop_at(integrator, t, status) &
        bind(C, name='lscm_integrator_stop_at')
      import
      type(c_ptr), value :: integrator
      real(c_double), value :: t
      integer(c_int), intent(inout) :: status
    end function
    integer(c_int) function c_integrator_step(integrator, status) &
        bind(C, name='lscm_integrator_step')
      import
      type(c_ptr), value :: integrator
      integer(c_int), intent(inout) :: status
    end function
    integer(c_int) function c_integrator_state(integrator, t, x, dx) &
        bind(C, name='lscm_integrator_state')
      import
      type(c_ptr), value :: integrator
      real(c_double), intent(inout) :: t, x(*)
      real(c_double), intent(inout), optional :: dx(*)
    end function
    integer(c_int) function c_integrator_set_state(integrator, x) &
        bind(C, name='lscm_integrator_set_state')
      import
      type(c_ptr), value :: integrator
      real(c_double), intent(in) :: x(*)
    end function
    integer(c_int) function c_integrator_input_changed(integrator) &
        bind(C, name='lscm_integrator_input_changed')
      import
      type(c_ptr), value :: integrator
    end function
    integer(c_int) function c_integrator_report(integrator, report) &
        bind(C, name='lscm_integrator_report')
      import
      type(c_ptr), value :: integrator
      type(c_report), intent(inout) :: report
    end function
    integer(c_int) function c_integrator_event(integrator, number, t, text) &
        bind(C, name='lscm_integrator_event')
      import
      type(c_ptr), value :: integrator
      integer(c_int), value :: number
      real(c_double), intent(inout) :: t
      type(c_ptr), intent(inout) :: text
    end function
    integer(c_int) function c_integrator_write_checkpoint(integrator, path) &
        bind(C, name='lscm_integrator_write_checkpoint')
      import
      type(c_ptr), value :: integrator
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int) function c_integrator_read_checkpoint(integrator, path) &
        bind(C, name='lscm_integrator_read_checkpoint')
      import
      type(c_ptr), value :: integrator
      character(kind=c_char), intent(in) :: path(*)
    end function
    subroutine c_problem_destroy(problem) &
        bind(C, name='lscm_problem_destroy')
      import
      type(c_ptr), value :: problem
    end subroutine
    subroutine c_options_destroy(options) &
        bind(C, name='lscm_options_destroy')
      import
      type(c_ptr), value :: options
    end subroutine
    subroutine c_solver_destroy(solver) &
        bind(C, name='lscm_solver_destroy')
      import
      type(c_ptr), value :: solver
    end subroutine
    subroutine c_solution_destroy(solution) &
        bind(C, name='lscm_solution_destroy')
      import
      type(c_ptr), value :: solution
    end subroutine
    subroutine c_integrator_destroy(integrator) &
        bind(C, name='lscm_integrator_destroy')
      import
      type(c_ptr), value :: integrator
    end subroutine
  end interface
end module
