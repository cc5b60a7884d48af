"""The pendulum from Python: a solve, a derivative and a plot."""

import lscm

pendulum = {
    "interval": [0, "T"],
    "parameters": {"g": 9.81, "T": 3},
    "variables": ["x", "y", "tension"],
    "equations": ["x'' = -tension*x", "y'' = -tension*y - g", "x^2 + y^2 = 1"],
    "conditions": ["y(0) = 0", "y'(0) = 0"],
    "guess": {"x": 1},
}
solution = lscm.solve(pendulum, parameters={"T": 10}, tolerance=1e-9, sensitivities=["g"])
print(solution.status, solution("tension", [1, 10]))
print(solution.sensitivities["g"]("x", 10))
solution.plot().savefig("pendulum.png")
