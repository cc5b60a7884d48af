! The Fortran interface. The pendulum's x(10) is from its closed form in Jacobi's elliptic functions.
module models
  use, intrinsic :: iso_c_binding
  implicit none
contains
  integer(c_int) function pendulum(t, x, dx, f, user) bind(C)
    real(c_long_double), value :: t
    real(c_long_double), intent(in) :: x(*), dx(*)
    real(c_long_double), intent(inout) :: f(*)
    type(c_ptr), value :: user
    real(c_double), pointer :: g
    call c_f_pointer(user, g)
    f(1:5) = [dx(1:2) - x(3:4), dx(3) + x(5)*x(1), dx(4) + x(5)*x(2) + g, x(1)**2 + x(2)**2 - 1]
    pendulum = merge(0, -1, g > 0)
  end function

  integer(c_int) function fall(t, x, dx, f, user) bind(C)
    real(c_double), value :: t
    real(c_double), intent(in) :: x(*), dx(*)
    real(c_double), intent(inout) :: f(*)
    type(c_ptr), value :: user
    f(1:2) = [dx(1) - x(2), dx(2) + 9.81d0]
    fall = 0
  end function

  integer(c_int) function height(t, x, dx, g, user) bind(C)
    real(c_double), value :: t
    real(c_double), intent(in) :: x(*), dx(*)
    real(c_double), intent(out) :: g
    type(c_ptr), value :: user
    g = x(1)
    height = 0
  end function

  integer(c_int) function bounce(t, x, dx, next, user) bind(C)
    real(c_double), value :: t
    real(c_double), intent(in) :: x(*), dx(*)
    real(c_double), intent(inout) :: next(*)
    type(c_ptr), value :: user
    next(2) = -0.8d0*x(2)
    bounce = 0
  end function
end module

program interface
  use mpi
  use lscm
  use models
  implicit none
  type(lscm_problem) :: problem
  type(lscm_options) :: options
  type(lscm_solver) :: solver
  type(lscm_solution) :: solution
  type(lscm_integrator) :: integrator
  type(lscm_report) :: report
  real(c_double), target :: g = 9.81d0
  real(c_double) :: x(5), dx(5), t
  character(:), allocatable :: text
  integer(c_int) :: status

  call ok(lscm_initialize())
  if (lscm_solver_create(MPI_COMM_WORLD, solver, options) /= LSCM_ERROR_ARGUMENT) error stop 'no options are taken'
  call ok(lscm_options_create(options))
  call ok(lscm_options_set_number(options, 'Tolerance', 1d-9))
  call ok(lscm_solver_create(MPI_COMM_WORLD, solver, options))

  call ok(lscm_problem_create_extended([character(7) :: 'x', 'y', 'u', 'v', 'tension'], 0d0, 10d0, pendulum, problem, &
                                       user=c_loc(g)))
  call ok(lscm_problem_fix(problem, 'y', 0d0, 0d0))
  call ok(lscm_problem_linear_condition(problem, ['v'], [0d0], [2d0], 0d0))
  call ok(lscm_problem_guess(problem, 'x', 1d0))
  call ok(lscm_solve(solver, problem, solution))
  call ok(lscm_solution_report(solution, report))
  call ok(lscm_solution_at(solution, 10d0, x, dx))
  if (report%status /= LSCM_SOLVED .or. report%index /= 3 .or. report%text(1:7) /= 'solved:') error stop report%text
  if (abs(x(1) - 0.2750874625761169d0) > 1d-9 .or. abs(dx(1) - x(3)) > 1d-7) error stop 'the pendulum is off'
  if (lscm_problem_guess(problem, 'tensoin', 0d0) /= LSCM_ERROR_ARGUMENT) error stop 'a bad name is taken'
  if (index(lscm_error_message(), '"tension"') == 0) error stop lscm_error_message()
  if (lscm_solution_at(solution, 1d0, x, dx(1:4)) /= LSCM_ERROR_ARGUMENT) error stop 'a short array is written'
  if (lscm_error_message() /= 'The array dx has the size 4, but needs 5.') error stop lscm_error_message()
  g = -1
  if (lscm_solve(solver, problem, solution) /= LSCM_ERROR_CALLBACK) error stop 'a failing residual is passed'
  call lscm_destroy(solution)
  call lscm_destroy(problem)
  if (lscm_solution_at(solution, 0d0, x) /= LSCM_ERROR_ARGUMENT) error stop 'a destroyed handle is read'

  call ok(lscm_problem_create(['z', 'v'], 0d0, 2d0, fall, problem))
  call ok(lscm_problem_fix(problem, 'z', 0d0, 1d0))
  call ok(lscm_problem_fix(problem, 'v', 0d0, 0d0))
  call ok(lscm_problem_differentiated(problem, ['z', 'v']))
  call ok(lscm_problem_add_event(problem, 'impact', height, LSCM_FALLING, reset=bounce))
  call ok(lscm_solve(solver, problem, solution))
  call ok(lscm_solution_event(solution, 3, t, text))
  if (abs(t - 3.88d0*sqrt(2/9.81d0)) > 1d-9 .or. text /= 'impact') error stop 'the third impact is off'
  call ok(lscm_integrator_create(MPI_COMM_WORLD, problem, integrator, options))
  call ok(lscm_integrator_advance_to(integrator, 1.8d0*sqrt(2/9.81d0), status))
  call ok(lscm_integrator_state(integrator, t, x))
  if (status /= LSCM_SOLVED .or. abs(x(1) - 0.64d0) > 1d-9) error stop 'the first rebound is off'
  call ok(lscm_integrator_state(integrator, t, dx(1:3:2)))
  if (any(abs(dx(1:3:2) - x(1:2)) > 0)) error stop 'an array with a stride is off'
  call ok(lscm_integrator_event(integrator, 1, t, text))
  if (abs(t - sqrt(2/9.81d0)) > 1d-9 .or. text /= 'impact') error stop 'the first impact is off'

  call lscm_destroy(integrator)
  call lscm_destroy(solution)
  call lscm_destroy(problem)
  call lscm_destroy(solver)
  call lscm_destroy(options)
  call ok(lscm_finalize())
contains
  subroutine ok(code)
    integer, intent(in) :: code
    if (code /= LSCM_OK) error stop lscm_error_message()
  end subroutine
end program
