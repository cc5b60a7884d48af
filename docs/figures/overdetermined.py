"""Draws plain collocation beside least squares, for a problem of index 3 from Hanke and März.

It does not use the library, which refuses plain collocation of that problem. The equations are
x2' + x1 = q1, -2 t x2' + x3' - x2 = q2 and -2 t x2 + x3 = q3 on [0, 1].
"""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
DEGREE = 3


def exact(t: float) -> Array:
    """x1, x2, x3, x2' and x3'."""
    s, c, e = np.sin(t), np.cos(t), np.exp(-t)
    return np.array([e * s, e * e * s, e * c, e * e * (c - 2 * s), -e * (s + c)])


def equations(t: float) -> Array:
    return np.array([[1, 0, 0, 1, 0], [0, -1, 0, -2 * t, 1], [0, -2 * t, 1, 0, 0]])


def ansatz(t: float, intervals: int) -> Array:
    """Maps the coefficients of x1, x2' and x3', and then x2(0) and x3(0), to what `exact` lists."""
    places = np.clip(t * intervals - np.arange(intervals), 0, 1)[:, None]
    powers = np.arange(DEGREE)
    values = (places**powers * (np.arange(intervals) == int(t * intervals))[:, None]).ravel()
    integrals = (places ** (powers + 1) / (powers + 1) / intervals).ravel()
    rows = np.vstack([np.kron(np.eye(3), values), np.kron(np.eye(3), integrals)])[[0, 4, 5, 1, 2]]
    return np.hstack([rows, np.eye(5)[:, 1:3]])


def errors(intervals: int, nodes: int, times: Array) -> Array:
    gauss, weights = np.polynomial.legendre.leggauss(nodes)  # type: ignore[no-untyped-call]
    rows, rights = [ansatz(0, intervals)[1:3]], [exact(0)[1:3]]
    for interval in range(intervals):
        for t, weight in zip((interval + (gauss + 1) / 2) / intervals, np.sqrt(weights / 2 / intervals)):
            rows.append(weight * equations(t) @ ansatz(t, intervals))
            rights.append(weight * equations(t) @ exact(t))
    q, r = np.linalg.qr(np.vstack(rows))
    coefficients = np.linalg.solve(r, q.T @ np.hstack(rights))
    return np.array([ansatz(t, intervals) @ coefficients - exact(t) for t in times])


def main() -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "LSCM"})
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.3), layout="constrained")
    times = (np.arange(400) + 0.5) / 400
    counts = [2, 4, 8, 16]
    for nodes, label in ((DEGREE, "plain collocation, M = 3"), (DEGREE + 1, "least squares, M = 4")):
        residuals = [np.linalg.norm(equations(t) @ error) for t, error in zip(times, errors(8, nodes, times))]
        left.semilogy(times, residuals, label=label)
        largest = [abs(errors(count, nodes, times)[:, :3]).max() for count in counts]
        right.loglog(counts, largest, "o-", label=label)
    left.set(xlabel="t", ylabel="residual on 8 intervals")
    right.set(xlabel="intervals", ylabel="largest error")
    right.set_xticks(counts, counts)
    right.minorticks_off()
    right.legend()
    figure.savefig("overdetermined.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
