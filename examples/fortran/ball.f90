! A bouncing ball from Fortran.
module ball_model
  use, intrinsic :: iso_c_binding
  implicit none
contains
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

program ball
  use mpi
  use lscm
  use ball_model
  implicit none
  type(lscm_problem) :: problem
  type(lscm_solver) :: solver
  type(lscm_solution) :: solution
  type(lscm_report) :: report
  real(c_double) :: x(2)

  call check(lscm_initialize())
  call check(lscm_problem_create(['z', 'v'], 0d0, 3d0, fall, problem))
  call check(lscm_problem_fix(problem, 'z', 0d0, 1d0))
  call check(lscm_problem_fix(problem, 'v', 0d0, 0d0))
  call check(lscm_problem_add_event(problem, 'impact', height, LSCM_FALLING, reset=bounce))
  call check(lscm_solver_create(MPI_COMM_WORLD, solver))
  call check(lscm_solve(solver, problem, solution))
  call check(lscm_solution_report(solution, report))
  call check(lscm_solution_at(solution, 3d0, x))
  print '(a, "z(3) = ", f11.9)', report%text, x(1)

  call lscm_destroy(solution)
  call lscm_destroy(solver)
  call lscm_destroy(problem)
  call check(lscm_finalize())
  if (report%status /= LSCM_SOLVED) error stop 1
contains
  subroutine check(code)
    integer, intent(in) :: code
    if (code /= LSCM_OK) error stop lscm_error_message()
  end subroutine
end program
