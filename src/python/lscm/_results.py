"""What the functions of the package return."""

from typing import Any, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Array = NDArray[np.float64]

# A plot has so many times in each interval of the mesh and in all, and by default at most so many panels.
TIMES_PER_INTERVAL = 16
LEAST_TIMES = 400
MOST_PANELS = 12


def _panels(names: Sequence[str], abscissa: str) -> tuple[Any, list[Any]]:
    from matplotlib import pyplot
    figure, grid = pyplot.subplots(len(names), sharex=True, squeeze=False, figsize=(7, 0.6 + 1.7 * len(names)),
                                   layout="constrained")
    panels = list(grid[:, 0])
    for panel, name in zip(panels, names):
        panel.set_ylabel(name)
        panel.grid(True)
    panels[-1].set_xlabel(abscissa)
    return figure, panels


def _chosen(names: Optional[Sequence[str]], every: Sequence[str]) -> Sequence[str]:
    if names is not None:
        return [names] if isinstance(names, str) else names
    return every[::-(-len(every) // MOST_PANELS)]


class Result:
    """How a call ended. Printing it gives the report of the command.

    status is "solved", "inaccurate", "underdetermined", "inconsistent", "singular" or "not_converged", and
    message says why. index, degrees_of_freedom and error_estimate are None where they are not known.
    """

    def __init__(self, model: _core.Model, report: _core.Report) -> None:
        self._model = model
        self._text = str(report)
        self.status = report.status
        self.message = report.message
        self.warnings = model.warnings() + report.warnings
        self.index = report.index
        self.degrees_of_freedom = report.degrees_of_freedom
        self.error_estimate = report.error_estimate

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<lscm.{type(self).__name__} {self.status}: {self.message}>"


class Solution(Result):
    """A function of time: solution("x", [1, 2]) is a NumPy array.

    names lists the variables, discrete values and outputs. events has the time and the text of each that has
    fired, and reached is where the solution ends. parameters has the free, fitted or continued ones, and
    sensitivities a Solution with the derivatives by each parameter that was asked for.
    """

    def __init__(self, model: _core.Model, core: _core.Solution, report: Optional[_core.Report] = None,
                 varied: Sequence[str] = ()) -> None:
        super().__init__(model, report or core.report())
        self._core = core
        self.names = model.columns()
        self.events = core.report().events
        self.reached = core.report().reached
        self.parameters = {name: core.parameter(name) for name in [*model.free(), *varied] if core.exists()}
        self.sensitivities: dict[str, Solution] = {}

    def __call__(self, name: str, t: ArrayLike) -> Array:
        """The values at these times, in their shape. Raises InputError for a time outside the solution."""
        times = np.asarray(t, dtype=float)
        return self._model.values(self._core, name, times.ravel()).reshape(times.shape)

    @property
    def mesh(self) -> Array:
        """The ends of the intervals, rising."""
        return np.array(self._core.mesh())

    def times(self) -> Array:
        """Times that draw the solution smoothly, with both sides of each jump."""
        mesh = self.mesh
        ends = np.nextafter(mesh[1:], mesh[:-1])
        times: Array = np.linspace(mesh[:-1], ends, max(TIMES_PER_INTERVAL, LEAST_TIMES // mesh.size), axis=1).ravel()
        return times

    def plot(self, names: Optional[Sequence[str]] = None) -> Any:
        """A Matplotlib figure with a panel for each name."""
        shown = _chosen(names, self.names)
        times = self.times()
        figure, panels = _panels(shown, "t")
        for panel, name in zip(panels, shown):
            panel.plot(times, self(name, times))
        return figure


class Analysis(Result):
    """What holds at the start.

    prescribable is one set of unknowns whose initial values may all be given, determined has those that the
    equations fix, and initial the consistent values nearest to the guess.
    """

    def __init__(self, model: _core.Model, core: _core.Analysis) -> None:
        super().__init__(model, core.report)
        self.prescribable = core.prescribable
        self.determined = core.determined
        self.initial = dict(zip(model.unknowns() + model.free(), core.initial))


class Fit(Solution):
    """The solution at the best parameters, with sum_of_squares, standard_errors by name, the matrix of
    correlations, and the names of those that are undetermined."""

    def __init__(self, model: _core.Model, core: _core.Fit, names: list[str], data: list[_core.Measurement]) -> None:
        super().__init__(model, core.solution, core.report, names)
        self._data = data
        self.sum_of_squares = core.sum_of_squares if core.standard_errors else float("nan")
        self.standard_errors = dict(zip(names, core.standard_errors))
        self.correlations = np.array(core.correlations)
        self.undetermined = core.undetermined

    def plot(self, names: Optional[Sequence[str]] = None) -> Any:
        """A Matplotlib figure of the measurements, with the fit."""
        shown = _chosen(names, list(dict.fromkeys(one.name for one in self._data)))
        figure = super().plot(shown)
        for panel, name in zip(figure.axes, shown):
            own = [one for one in self._data if one.name == name]
            panel.plot([one.t for one in own], [one.value for one in own], "o")
        return figure


class Branch(Result):
    """A curve of solutions: points has a Solution for each of the parameter's values, and folds the values at
    which it turns back."""

    def __init__(self, model: _core.Model, core: _core.Branch, parameter: str) -> None:
        super().__init__(model, core.report)
        self.parameter = parameter
        self.points = [Solution(model, point, varied=[parameter]) for point in core.points]
        self.values = np.array([point.parameters[parameter] for point in self.points])
        self._places = core.folds
        self.folds: Array = self.values[np.array(core.folds, dtype=int)]

    def __call__(self, name: str, t: float) -> Array:
        """The value at one time, for each point."""
        return np.array([point(name, t) for point in self.points])

    def plot(self, names: Optional[Sequence[str]] = None) -> Any:
        """A Matplotlib figure of the least and the largest value of each name against the parameter."""
        shown = _chosen(names, self._model.columns())
        figure, panels = _panels(shown, self.parameter)
        for panel, name in zip(panels, shown):
            curves = [point(name, point.times()) for point in self.points]
            for extreme in (np.min, np.max):
                panel.plot(self.values, [extreme(curve) for curve in curves], "C0-o", markevery=self._places)
        return figure
