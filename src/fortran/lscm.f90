! The Fortran interface. Its functions are those of LSCM.h, which describes them, and return its codes.
!
! Texts are Fortran's own, without trailing blanks, and what may be NULL in C is an optional argument at the end. A
! communicator is an integer, as the module mpi has it; with mpi_f08, pass comm%mpi_val. lscm_destroy takes any handle.
module lscm
  use, intrinsic :: iso_c_binding
  use lscm_c
  implicit none
  private
  public :: lscm_initialize, lscm_finalize, lscm_error_message, lscm_problem_create, lscm_problem_fix
  public :: lscm_problem_create_extended, lscm_extended_residual, lscm_problem_differentiated, lscm_integrator_event
  public :: lscm_problem_linear_condition, lscm_problem_guess, lscm_problem_guess_solution, lscm_problem_bounds
  public :: lscm_problem_add_event, lscm_options_create, lscm_options_set_number, lscm_options_set_list
  public :: lscm_options_set_text, lscm_solver_create, lscm_solve, lscm_solution_report, lscm_solution_at
  public :: lscm_solution_event, lscm_integrator_create, lscm_integrator_advance_to, lscm_integrator_stop_at
  public :: lscm_integrator_step, lscm_integrator_state, lscm_integrator_set_state
  public :: lscm_integrator_input_changed, lscm_integrator_report, lscm_integrator_write_checkpoint
  public :: lscm_integrator_read_checkpoint, lscm_destroy, lscm_residual, lscm_jacobians, lscm_event_function

  integer, parameter, public :: LSCM_OK = 0, LSCM_ERROR_ARGUMENT = 1, LSCM_ERROR_STATE = 2, LSCM_ERROR_MEMORY = 3, &
                                LSCM_ERROR_CALLBACK = 4, LSCM_ERROR_OTHER = 5
  integer, parameter, public :: LSCM_SOLVED = 0, LSCM_INACCURATE = 1, LSCM_UNDERDETERMINED = 2, &
                                LSCM_INCONSISTENT = 3, LSCM_SINGULAR = 4, LSCM_NOT_CONVERGED = 5
  integer, parameter, public :: LSCM_RISING = 0, LSCM_FALLING = 1, LSCM_BOTH = 2

  type, public :: lscm_problem
    type(c_ptr), private :: handle = c_null_ptr
    integer, private :: unknowns = 0
  end type
  type, public :: lscm_options
    type(c_ptr), private :: handle = c_null_ptr
  end type
  type, public :: lscm_solver
    type(c_ptr), private :: handle = c_null_ptr
  end type
  type, public :: lscm_solution
    type(c_ptr), private :: handle = c_null_ptr
    integer, private :: unknowns = 0
  end type
  type, public :: lscm_integrator
    type(c_ptr), private :: handle = c_null_ptr
    integer, private :: unknowns = 0
  end type

  type, public :: lscm_report
    integer :: status, index, degrees_of_freedom, intervals, events
    real(c_double) :: error_estimate, reached
    character(:), allocatable :: text
  end type

  abstract interface
    ! A reset has this form too, with the next values in place of f.
    integer(c_int) function lscm_residual(t, x, dx, f, user) bind(C)
      import
      real(c_double), value :: t
      real(c_double), intent(in) :: x(*), dx(*)
      real(c_double), intent(inout) :: f(*)
      type(c_ptr), value :: user
    end function
    integer(c_int) function lscm_extended_residual(t, x, dx, f, user) bind(C)
      import
      real(c_long_double), value :: t
      real(c_long_double), intent(in) :: x(*), dx(*)
      real(c_long_double), intent(inout) :: f(*)
      type(c_ptr), value :: user
    end function
    ! The derivative of equation i by unknown j is entry i + (j - 1) * size(names).
    integer(c_int) function lscm_jacobians(t, x, dx, dfdx, dfddx, user) bind(C)
      import
      real(c_double), value :: t
      real(c_double), intent(in) :: x(*), dx(*)
      real(c_double), intent(inout) :: dfdx(*), dfddx(*)
      type(c_ptr), value :: user
    end function
    integer(c_int) function lscm_event_function(t, x, dx, g, user) bind(C)
      import
      real(c_double), value :: t
      real(c_double), intent(in) :: x(*), dx(*)
      real(c_double), intent(out) :: g
      type(c_ptr), value :: user
    end function
  end interface

  interface lscm_destroy
    module procedure destroy_problem, destroy_options, destroy_solver, destroy_solution, destroy_integrator
  end interface

contains

  integer function lscm_initialize() result(code)
    code = c_initialize()
  end function

  integer function lscm_finalize() result(code)
    code = c_finalize()
  end function

  function lscm_error_message() result(message)
    character(:), allocatable :: message
    message = from_c(c_error_message())
  end function

  integer function lscm_problem_create(names, begin, end, residual, problem, jacobians, user) result(code)
    character(*), intent(in) :: names(:)
    real(c_double), intent(in) :: begin, end
    procedure(lscm_residual) :: residual
    type(lscm_problem), intent(inout) :: problem
    procedure(lscm_jacobians), optional :: jacobians
    type(c_ptr), intent(in), optional :: user
    code = create(c_problem_create, names, begin, end, c_funloc(residual), problem, jacobians, user)
  end function

  integer function lscm_problem_create_extended(names, begin, end, residual, problem, jacobians, user) result(code)
    character(*), intent(in) :: names(:)
    real(c_double), intent(in) :: begin, end
    procedure(lscm_extended_residual) :: residual
    type(lscm_problem), intent(inout) :: problem
    procedure(lscm_jacobians), optional :: jacobians
    type(c_ptr), intent(in), optional :: user
    code = create(c_problem_create_extended, names, begin, end, c_funloc(residual), problem, jacobians, user)
  end function

  integer function create(maker, names, begin, end, residual, problem, jacobians, user) result(code)
    character(*), intent(in) :: names(:)
    real(c_double), intent(in) :: begin, end
    procedure(c_problem_create) :: maker
    type(c_funptr), value :: residual
    type(lscm_problem), intent(inout) :: problem
    procedure(lscm_jacobians), optional :: jacobians
    type(c_ptr), intent(in), optional :: user
    character(len(names) + 1, kind=c_char), target :: texts(size(names))
    type(c_ptr) :: pointers(size(names))
    type(c_funptr) :: given
    type(c_ptr) :: data
    call point_at(names, texts, pointers)
    given = c_null_funptr
    if (present(jacobians)) given = c_funloc(jacobians)
    data = c_null_ptr
    if (present(user)) data = user
    code = maker(size(names), pointers, begin, end, residual, given, data, problem%handle)
    if (code == LSCM_OK) problem%unknowns = size(names)
  end function

  integer function lscm_problem_fix(problem, name, t, value) result(code)
    type(lscm_problem), intent(in) :: problem
    character(*), intent(in) :: name
    real(c_double), intent(in) :: t, value
    code = c_problem_fix(problem%handle, to_c(name), t, value)
  end function

  integer function lscm_problem_linear_condition(problem, names, times, factors, total) result(code)
    type(lscm_problem), intent(in) :: problem
    character(*), intent(in) :: names(:)
    real(c_double), intent(in) :: times(:), factors(:), total
    character(len(names) + 1, kind=c_char), target :: texts(size(names))
    type(c_ptr) :: pointers(size(names))
    call point_at(names, texts, pointers)
    code = check_size('times', size(names), times)
    if (code == LSCM_OK) code = check_size('factors', size(names), factors)
    if (code == LSCM_OK) code = c_problem_linear_condition(problem%handle, size(names), pointers, times, factors, total)
  end function

  integer function lscm_problem_differentiated(problem, names) result(code)
    type(lscm_problem), intent(in) :: problem
    character(*), intent(in) :: names(:)
    character(len(names) + 1, kind=c_char), target :: texts(size(names))
    type(c_ptr) :: pointers(size(names))
    call point_at(names, texts, pointers)
    code = c_problem_differentiated(problem%handle, size(names), pointers)
  end function

  integer function lscm_problem_guess(problem, name, value) result(code)
    type(lscm_problem), intent(in) :: problem
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    code = c_problem_guess(problem%handle, to_c(name), value)
  end function

  integer function lscm_problem_guess_solution(problem, solution) result(code)
    type(lscm_problem), intent(in) :: problem
    type(lscm_solution), intent(in) :: solution
    code = c_problem_guess_solution(problem%handle, solution%handle)
  end function

  integer function lscm_problem_bounds(problem, name, low, high) result(code)
    type(lscm_problem), intent(in) :: problem
    character(*), intent(in) :: name
    real(c_double), intent(in) :: low, high
    code = c_problem_bounds(problem%handle, to_c(name), low, high)
  end function

  integer function lscm_problem_add_event(problem, text, g, direction, reset, stops) result(code)
    type(lscm_problem), intent(in) :: problem
    character(*), intent(in) :: text
    procedure(lscm_event_function) :: g
    integer, intent(in) :: direction
    procedure(lscm_residual), optional :: reset
    logical, intent(in), optional :: stops
    type(c_funptr) :: given
    integer :: flag
    given = c_null_funptr
    if (present(reset)) given = c_funloc(reset)
    flag = 0
    if (present(stops)) flag = merge(1, 0, stops)
    code = c_problem_add_event(problem%handle, to_c(text), c_funloc(g), direction, given, flag)
  end function

  integer function lscm_options_create(options) result(code)
    type(lscm_options), intent(inout) :: options
    code = c_options_create(options%handle)
  end function

  integer function lscm_options_set_number(options, key, value) result(code)
    type(lscm_options), intent(in) :: options
    character(*), intent(in) :: key
    real(c_double), intent(in) :: value
    code = c_options_set_number(options%handle, to_c(key), value)
  end function

  integer function lscm_options_set_list(options, key, values) result(code)
    type(lscm_options), intent(in) :: options
    character(*), intent(in) :: key
    real(c_double), intent(in) :: values(:)
    code = c_options_set_list(options%handle, to_c(key), size(values), values)
  end function

  integer function lscm_options_set_text(options, key, value) result(code)
    type(lscm_options), intent(in) :: options
    character(*), intent(in) :: key, value
    code = c_options_set_text(options%handle, to_c(key), to_c(value))
  end function

  integer function lscm_solver_create(comm, solver, options) result(code)
    integer, intent(in) :: comm
    type(lscm_solver), intent(inout) :: solver
    type(lscm_options), intent(in), optional :: options
    type(c_ptr) :: given
    code = find_options(options, given)
    if (code == LSCM_OK) code = c_solver_create_f(comm, given, solver%handle)
  end function

  integer function lscm_solve(solver, problem, solution) result(code)
    type(lscm_solver), intent(in) :: solver
    type(lscm_problem), intent(in) :: problem
    type(lscm_solution), intent(inout) :: solution
    code = c_solve(solver%handle, problem%handle, solution%handle)
    if (code == LSCM_OK) solution%unknowns = problem%unknowns
  end function

  integer function lscm_solution_report(solution, report) result(code)
    type(lscm_solution), intent(in) :: solution
    type(lscm_report), intent(out) :: report
    type(c_report) :: own
    code = c_solution_report(solution%handle, own)
    call take_report(own, report)
  end function

  integer function lscm_solution_at(solution, t, x, dx) result(code)
    type(lscm_solution), intent(in) :: solution
    real(c_double), intent(in) :: t
    real(c_double), intent(inout), contiguous :: x(:)
    real(c_double), intent(inout), contiguous, optional :: dx(:)
    code = check_state(solution%unknowns, x, dx)
    if (code == LSCM_OK) code = c_solution_at(solution%handle, t, x, dx)
  end function

  ! The events count from 1.
  integer function lscm_solution_event(solution, number, t, text) result(code)
    type(lscm_solution), intent(in) :: solution
    integer, intent(in) :: number
    real(c_double), intent(inout) :: t
    character(:), allocatable, intent(out), optional :: text
    type(c_ptr) :: own
    own = c_null_ptr
    code = c_solution_event(solution%handle, number - 1, t, own)
    if (present(text)) text = from_c(own)
  end function

  integer function lscm_integrator_create(comm, problem, integrator, options) result(code)
    integer, intent(in) :: comm
    type(lscm_problem), intent(in) :: problem
    type(lscm_integrator), intent(inout) :: integrator
    type(lscm_options), intent(in), optional :: options
    type(c_ptr) :: given
    code = find_options(options, given)
    if (code == LSCM_OK) code = c_integrator_create_f(comm, problem%handle, given, integrator%handle)
    if (code == LSCM_OK) integrator%unknowns = problem%unknowns
  end function

  integer function lscm_integrator_advance_to(integrator, t, status) result(code)
    type(lscm_integrator), intent(in) :: integrator
    real(c_double), intent(in) :: t
    integer(c_int), intent(inout) :: status
    code = c_integrator_advance_to(integrator%handle, t, status)
  end function

  integer function lscm_integrator_stop_at(integrator, t, status) result(code)
    type(lscm_integrator), intent(in) :: integrator
    real(c_double), intent(in) :: t
    integer(c_int), intent(inout) :: status
    code = c_integrator_stop_at(integrator%handle, t, status)
  end function

  integer function lscm_integrator_step(integrator, status) result(code)
    type(lscm_integrator), intent(in) :: integrator
    integer(c_int), intent(inout) :: status
    code = c_integrator_step(integrator%handle, status)
  end function

  integer function lscm_integrator_state(integrator, t, x, dx) result(code)
    type(lscm_integrator), intent(in) :: integrator
    real(c_double), intent(inout) :: t
    real(c_double), intent(inout), contiguous :: x(:)
    real(c_double), intent(inout), contiguous, optional :: dx(:)
    code = check_state(integrator%unknowns, x, dx)
    if (code == LSCM_OK) code = c_integrator_state(integrator%handle, t, x, dx)
  end function

  integer function lscm_integrator_set_state(integrator, x) result(code)
    type(lscm_integrator), intent(in) :: integrator
    real(c_double), intent(in) :: x(:)
    code = check_state(integrator%unknowns, x)
    if (code == LSCM_OK) code = c_integrator_set_state(integrator%handle, x)
  end function

  integer function lscm_integrator_input_changed(integrator) result(code)
    type(lscm_integrator), intent(in) :: integrator
    code = c_integrator_input_changed(integrator%handle)
  end function

  integer function lscm_integrator_report(integrator, report) result(code)
    type(lscm_integrator), intent(in) :: integrator
    type(lscm_report), intent(out) :: report
    type(c_report) :: own
    code = c_integrator_report(integrator%handle, own)
    call take_report(own, report)
  end function

  integer function lscm_integrator_event(integrator, number, t, text) result(code)
    type(lscm_integrator), intent(in) :: integrator
    integer, intent(in) :: number
    real(c_double), intent(inout) :: t
    character(:), allocatable, intent(out), optional :: text
    type(c_ptr) :: own
    own = c_null_ptr
    code = c_integrator_event(integrator%handle, number - 1, t, own)
    if (present(text)) text = from_c(own)
  end function

  integer function lscm_integrator_write_checkpoint(integrator, path) result(code)
    type(lscm_integrator), intent(in) :: integrator
    character(*), intent(in) :: path
    code = c_integrator_write_checkpoint(integrator%handle, to_c(path))
  end function

  integer function lscm_integrator_read_checkpoint(integrator, path) result(code)
    type(lscm_integrator), intent(in) :: integrator
    character(*), intent(in) :: path
    code = c_integrator_read_checkpoint(integrator%handle, to_c(path))
  end function

  subroutine destroy_problem(problem)
    type(lscm_problem), intent(inout) :: problem
    call c_problem_destroy(problem%handle)
    problem%handle = c_null_ptr
  end subroutine

  subroutine destroy_options(options)
    type(lscm_options), intent(inout) :: options
    call c_options_destroy(options%handle)
    options%handle = c_null_ptr
  end subroutine

  subroutine destroy_solver(solver)
    type(lscm_solver), intent(inout) :: solver
    call c_solver_destroy(solver%handle)
    solver%handle = c_null_ptr
  end subroutine

  subroutine destroy_solution(solution)
    type(lscm_solution), intent(inout) :: solution
    call c_solution_destroy(solution%handle)
    solution%handle = c_null_ptr
  end subroutine

  subroutine destroy_integrator(integrator)
    type(lscm_integrator), intent(inout) :: integrator
    call c_integrator_destroy(integrator%handle)
    integrator%handle = c_null_ptr
  end subroutine

  function to_c(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, kind=c_char) :: to_c
    to_c = trim(text)//c_null_char
  end function

  function from_c(address) result(text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    text = ''
    if (.not. c_associated(address)) return
    call c_f_pointer(address, letters, [c_length(address)])
    text = transfer(letters, repeat(' ', size(letters)))
  end function

  subroutine point_at(names, texts, pointers)
    character(*), intent(in) :: names(:)
    character(*, kind=c_char), intent(out), target :: texts(:)
    type(c_ptr), intent(out) :: pointers(:)
    integer :: i
    do i = 1, size(names)
      texts(i) = to_c(names(i))
      pointers(i) = c_loc(texts(i)(1:1))
    end do
  end subroutine

  integer function find_options(options, handle) result(code)
    type(lscm_options), intent(in), optional :: options
    type(c_ptr), intent(out) :: handle
    code = LSCM_OK
    handle = c_null_ptr
    if (.not. present(options)) return
    handle = options%handle
    if (.not. c_associated(handle)) code = c_refuse(to_c('The options have not been created.'))
  end function

  integer function check_size(name, needed, array) result(code)
    character(*), intent(in) :: name
    integer, intent(in) :: needed
    real(c_double), intent(in) :: array(:)
    character(100) :: message
    code = LSCM_OK
    if (size(array) >= needed) return
    write (message, '(3a, i0, a, i0, a)') 'The array ', name, ' has the size ', size(array), ', but needs ', needed, '.'
    code = c_refuse(to_c(message))
  end function

  integer function check_state(unknowns, x, dx) result(code)
    integer, intent(in) :: unknowns
    real(c_double), intent(in) :: x(:)
    real(c_double), intent(in), optional :: dx(:)
    code = check_size('x', unknowns, x)
    if (code == LSCM_OK .and. present(dx)) code = check_size('dx', unknowns, dx)
  end function

  subroutine take_report(own, report)
    type(c_report), intent(in) :: own
    type(lscm_report), intent(out) :: report
    report = lscm_report(own%status, own%index, own%degrees_of_freedom, own%intervals, own%events, &
                         own%error_estimate, own%reached, '')
    report%text = from_c(own%text)
  end subroutine
end module
