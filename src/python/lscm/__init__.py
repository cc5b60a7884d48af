"""Differential-algebraic equations of any index, by least-squares collocation.

Each function takes a model as the path of a model file, as its text, or as a dict with the same keys. It also takes
- parameters, which replace those of the model;
- tolerance, and settings with any other solver parameter, such as {"Maximum Step": 0.1};
- comm, a communicator of mpi4py whose ranks then make all calls together. Without it each process works alone.

A numerical outcome is the status of the result. Bad input raises InputError, and Ctrl-C ends a long call.
MPI is started at the first call, unless something has started it before.
"""

from typing import Iterable, Mapping, Optional, Union

from numpy.typing import ArrayLike

from ._core import InputError
from ._input import Communicator, Data, Source, Values, load, measurements_of, names_of, require, solver_for, text_of
from ._results import Analysis, Branch, Fit, Result, Solution

__all__ = ["Analysis", "Branch", "Fit", "InputError", "Result", "Solution", "analyze", "fit", "follow", "solve"]


def solve(model: Source, parameters: Values = None, tolerance: Optional[float] = None, *, settings: Values = None,
          guess: Optional[Solution] = None, sensitivities: Union[str, Iterable[str]] = (),
          comm: Optional[Communicator] = None) -> Solution:
    """Solves a model, perhaps from an earlier solution, and with the derivatives by some parameters."""
    require(guess, (Solution, type(None)), "guess", "an earlier Solution")
    names = names_of(sensitivities)
    compiled = load(model, parameters, tolerance, settings, names)
    solver = solver_for(compiled, comm)
    core = solver.solve(compiled, None if guess is None else guess._core)
    if not names:
        return Solution(compiled, core)
    found = solver.sensitivities(core, names)
    solution = Solution(compiled, core, found.report)
    solution.sensitivities = {name: Solution(compiled, own) for name, own in zip(names, found.derivatives)}
    return solution


def analyze(model: Source, parameters: Values = None, tolerance: Optional[float] = None, *, settings: Values = None,
            comm: Optional[Communicator] = None) -> Analysis:
    """Finds the index, what may be prescribed, and consistent initial values, without a solve."""
    compiled = load(model, parameters, tolerance, settings, [])
    return Analysis(compiled, solver_for(compiled, comm).analyze(compiled))


def fit(model: Source, data: Data, free: Union[str, Iterable[str]], parameters: Values = None,
        tolerance: Optional[float] = None, *, weights: Optional[Mapping[str, ArrayLike]] = None,
        settings: Values = None, comm: Optional[Communicator] = None) -> Fit:
    """Finds the values of the `free` parameters that fit the data best, within the model's bounds.

    The data are the path of a CSV file, or arrays by name: "t", and one for each measured variable or output,
    with NaN or a mask for a gap. The weights are factors on the squared misfits of such arrays.
    """
    names = names_of(free)
    compiled = load(model, parameters, tolerance, settings, names)
    measurements, warnings = measurements_of(compiled, data, weights)
    result = Fit(compiled, solver_for(compiled, comm).fit(compiled, names, measurements), names, measurements)
    result.warnings += warnings
    return result


def follow(model: Source, parameter: str, start: float, end: float, parameters: Values = None,
           tolerance: Optional[float] = None, *, settings: Values = None,
           comm: Optional[Communicator] = None) -> Branch:
    """Continues the solution at parameter = start through any folds, until it leaves the range at either end."""
    compiled = load(model, {**(parameters or {}), parameter: text_of(start)}, tolerance, settings, [parameter])
    return Branch(compiled, solver_for(compiled, comm).follow(compiled, parameter, start, end), parameter)
