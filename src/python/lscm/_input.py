"""Python values as the reader of model files takes them."""

import json
import math
import os
from typing import Any, Iterable, Mapping, Optional, Protocol, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _core

Path = Union[str, "os.PathLike[str]"]
Source = Union[Path, Mapping[str, Any]]
Values = Optional[Mapping[str, Any]]
Data = Union[Path, Mapping[str, ArrayLike]]


class Communicator(Protocol):
    """One of mpi4py."""

    def py2f(self) -> int:
        """Its handle, as Fortran has it."""


def plain(value: Any) -> Any:
    """The same in types that JSON has, with inf as a model file spells it."""
    if isinstance(value, (np.ndarray, np.generic)):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {key: plain(own) for key, own in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(own) for own in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def text_of(value: Any) -> str:
    """A value as it stands after --set or --param."""
    value = plain(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {text_of(own)}" for key, own in value.items()) + "}"
    return "[" + ", ".join(map(text_of, value)) + "]" if isinstance(value, list) else str(value)


def names_of(names: Union[str, Iterable[str]]) -> list[str]:
    return [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)


def load(source: Source, parameters: Values, tolerance: Optional[float], settings: Values,
         varied: list[str]) -> _core.Model:
    """A string is the text of a model if it has several lines or starts a map, and else a path."""
    changed = [(name, text_of(value)) for name, value in (parameters or {}).items()]
    keys = [(key, text_of(value)) for key, value in (settings or {}).items()]
    if tolerance is not None:
        keys.append(("Tolerance", text_of(tolerance)))
    if isinstance(source, Mapping):
        source = json.dumps(plain(source), ensure_ascii=False, indent=1)
    if isinstance(source, str) and ("\n" in source or source.lstrip().startswith("{")):
        return _core.Model.parse(source, changed, keys, varied)
    return _core.Model.read(os.fspath(source), changed, keys, varied)


def solver_for(model: _core.Model, comm: Optional[Communicator]) -> _core.Solver:
    return _core.Solver(model, None if comm is None else comm.py2f())


def measurements_of(model: _core.Model, data: Data,
                    weights: Optional[Mapping[str, ArrayLike]]) -> tuple[list[_core.Measurement], list[str]]:
    """With the warnings of the reader."""
    if isinstance(data, (str, os.PathLike)):
        if weights:
            raise _core.InputError("The weights of a data file are columns of it.")
        return model.read_data(os.fspath(data))
    columns = {name: np.asarray(values, dtype=float).ravel() for name, values in data.items()}
    times = columns.pop("t", None)
    if times is None:
        raise _core.InputError("The data need a column t.")
    for name in weights or {}:
        if name not in columns:
            raise _core.InputError(f"There are weights for {name}, but no measurements.")
    found = []
    for name, values in columns.items():
        factors = np.asarray((weights or {}).get(name, 1), dtype=float).ravel()
        if values.size != times.size or factors.size not in (1, times.size):
            raise _core.InputError(f"The data of {name} do not have one entry for each of the {times.size} times.")
        rows = zip(times, values, np.broadcast_to(factors, times.shape))
        found += [_core.Measurement(name, t, value, weight) for t, value, weight in rows if not math.isnan(value)]
    return found, []
