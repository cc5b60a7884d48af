"""Python values as the reader of model files takes them."""

import json
import math
import os
import re
from typing import Any, Iterable, Mapping, Optional, Protocol, Union, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Path = Union[str, "os.PathLike[str]"]
Source = Union[Path, Mapping[str, Any]]
Values = Optional[Mapping[str, Any]]
Data = Union[Path, Mapping[str, ArrayLike]]


@runtime_checkable
class Communicator(Protocol):
    """One of mpi4py."""

    def py2f(self) -> int:
        """Its handle, as Fortran has it."""


def plain(value: Any) -> Any:
    """The same in types that JSON has, with inf as a model file spells it."""
    if isinstance(value, np.longdouble):
        return str(value)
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


def require(value: Any, kind: Any, name: str, what: str) -> None:
    if not isinstance(value, kind):
        raise _core.InputError(f"{name} has to be {what}, but is of the type {type(value).__name__}.")


def names_of(names: Union[str, Iterable[str]]) -> list[str]:
    return [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)


def load(source: Source, parameters: Values, tolerance: Optional[float], settings: Values,
         varied: list[str]) -> _core.Model:
    """A string is the text of a model if it has several lines or starts a map, and else a path."""
    require(source, (str, os.PathLike, Mapping), "The model", "a path, a text or a dict")
    for name, values in (("parameters", parameters), ("settings", settings)):
        require({} if values is None else values, Mapping, name, "a dict")
    changed = [(name, text_of(value)) for name, value in (parameters or {}).items()]
    keys = [(key, text_of(value)) for key, value in (settings or {}).items()]
    if tolerance is not None:
        keys.append(("Tolerance", text_of(tolerance)))
    if isinstance(source, Mapping):
        try:
            return _core.Model.parse(json.dumps(plain(source), ensure_ascii=False, indent=1), changed, keys, varied)
        except _core.InputError as error:
            # The lines are those of a text that the user has not seen.
            raise _core.InputError(re.sub(r"\bmodel:\d+", "model", str(error))) from None
    if isinstance(source, str) and ("\n" in source or source.lstrip().startswith("{")):
        return _core.Model.parse(source, changed, keys, varied)
    return _core.Model.read(os.fspath(source), changed, keys, varied)


def solver_for(model: _core.Model, comm: Optional[Communicator]) -> _core.Solver:
    require(comm, (Communicator, type(None)), "comm", "a communicator of mpi4py")
    return _core.Solver(model, None if comm is None else comm.py2f())


def filled(values: ArrayLike, gap: float) -> NDArray[np.float64]:
    """With `gap` for each masked entry, and without axes of length 1."""
    return np.asarray(np.ma.asarray(values, dtype=float).filled(gap)).squeeze()  # type: ignore[no-untyped-call]


def measurements_of(model: _core.Model, data: Data,
                    weights: Optional[Mapping[str, ArrayLike]]) -> tuple[list[_core.Measurement], list[str]]:
    """With the warnings of the reader."""
    if isinstance(data, (str, os.PathLike)):
        if weights:
            raise _core.InputError("The weights of a data file are columns of it.")
        return model.read_data(os.fspath(data))
    if not hasattr(data, "items"):
        raise _core.InputError("The data have to be a path, or arrays by name.")
    columns = {name: filled(values, math.nan) for name, values in data.items()}
    times = columns.pop("t", None)
    if times is None:
        raise _core.InputError("The data need a column t.")
    for name in weights or {}:
        if name not in columns:
            raise _core.InputError(f"There are weights for {name}, but no measurements.")
    found = []
    for name, values in columns.items():
        factors = filled((weights or {}).get(name, 1), 0)
        if values.shape != times.shape or factors.shape not in ((), times.shape):
            raise _core.InputError(f"The data or weights of {name} do not have the shape of the times, {times.shape}.")
        rows = np.stack(np.broadcast_arrays(times, values, factors), axis=-1).reshape(-1, 3).tolist()
        found += [_core.Measurement(name, t, value, weight) for t, value, weight in rows if not math.isnan(value)]
    return found, []
