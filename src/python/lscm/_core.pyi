from __future__ import annotations

from typing import Optional

import numpy as np
from numpy.typing import NDArray

_Pairs = list[tuple[str, str]]


class InputError(ValueError):
    ...


class Report:
    status: str
    message: str
    warnings: list[str]
    index: Optional[int]
    degrees_of_freedom: Optional[int]
    error_estimate: Optional[float]
    reached: Optional[float]
    events: list[tuple[float, str]]


class Solution:
    def report(self) -> Report: ...
    def exists(self) -> bool: ...
    def mesh(self) -> list[float]: ...
    def parameter(self, name: str) -> float: ...


class Sensitivities:
    report: Report
    derivatives: list[Solution]


class Analysis:
    report: Report
    prescribable: list[str]
    determined: list[str]
    initial: list[float]


class Measurement:
    name: str
    t: float
    value: float
    def __init__(self, name: str, t: float, value: float, weight: float) -> None: ...


class Fit:
    report: Report
    solution: Solution
    sum_of_squares: float
    standard_errors: list[float]
    correlations: list[list[float]]
    undetermined: list[str]


class Branch:
    report: Report
    points: list[Solution]
    folds: list[int]


class Model:
    @staticmethod
    def read(path: str, parameters: _Pairs, settings: _Pairs, varied: list[str]) -> Model: ...
    @staticmethod
    def parse(text: str, parameters: _Pairs, settings: _Pairs, varied: list[str]) -> Model: ...
    def columns(self) -> list[str]: ...
    def free(self) -> list[str]: ...
    def warnings(self) -> list[str]: ...
    def unknowns(self) -> list[str]: ...
    def values(self, solution: Solution, name: str, times: NDArray[np.float64]) -> NDArray[np.float64]: ...
    def read_data(self, path: str) -> tuple[list[Measurement], list[str]]: ...


class Solver:
    def __init__(self, model: Model, comm: Optional[int]) -> None: ...
    def solve(self, model: Model, guess: Optional[Solution]) -> Solution: ...
    def analyze(self, model: Model) -> Analysis: ...
    def sensitivities(self, solution: Solution, names: list[str]) -> Sensitivities: ...
    def fit(self, model: Model, names: list[str], data: list[Measurement]) -> Fit: ...
    def follow(self, model: Model, name: str, start: float, end: float) -> Branch: ...
