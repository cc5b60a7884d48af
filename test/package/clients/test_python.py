"""The Python module, in a folder that has the gallery as models/."""

import math
import os
import pathlib
import signal
import subprocess
import sys
import time
from functools import partial

import numpy as np
import pytest

import lscm

# From the closed form in Jacobi's elliptic functions.
PENDULUM_X = 0.2750874625761169
DECAY = {"interval": [0, 2], "parameters": {"k": 1}, "variables": ["x"], "equations": ["x' = -k*x"],
         "conditions": ["x(0) = 1"], "outputs": {"twice": "2*x"}, "bounds": {"k": (0, math.inf)}}

# MPI leaves variables in this process that would mislead its children. Python's copy predates them.
run = partial(subprocess.run, env=os.environ)
Popen = partial(subprocess.Popen, env=os.environ)


def test_the_pendulum_is_solved_from_a_path_or_a_text():
    path = pathlib.Path("models/pendulum.yaml")
    for model in (path, str(path), path.read_text()):
        solution = lscm.solve(model, parameters={"T": 10}, tolerance=1e-10)
        assert (solution.status, solution.index) == ("solved", 3)
        assert abs(solution("x", [1, 10])[1] - PENDULUM_X) < 1e-9
    assert solution("lam", np.ones((2, 3))).shape == (2, 3)
    assert len(solution.plot().axes) == 5


def test_the_ball_bounces_at_the_right_times():
    solution = lscm.solve("models/bouncing-ball.yaml")
    first = math.sqrt(2 / 9.81)
    assert [t for t, _ in solution.events[:3]] == pytest.approx([first, 2.6 * first, 3.88 * first], abs=1e-9)
    assert solution("z", 1.8 * first) == pytest.approx(0.64, abs=1e-9)


def test_a_dict_has_outputs_and_sensitivities():
    assert lscm.solve(DECAY, settings={"Checks": True})("twice", 1) == pytest.approx(2 / math.e)
    solution = lscm.solve(DECAY, {"k": np.longdouble(2)}, sensitivities="k")
    assert solution.sensitivities["k"]("twice", 1) == pytest.approx(-2 * math.exp(-2))
    assert lscm.solve("models/eigenvalue.yaml").parameters["lambda"] == pytest.approx(4 * math.pi**2)


def test_an_analysis_finds_the_index_and_the_start():
    analysis = lscm.analyze("models/pendulum.yaml")
    assert (analysis.index, analysis.degrees_of_freedom) == (3, 2)
    assert analysis.initial["x"] == pytest.approx(1)


def test_a_fit_takes_a_file_or_arrays():
    pinene = lscm.fit("models/pinene-fit.yaml", "models/pinene-fit.csv", "k1,k2,k3,k4,k5")
    assert pinene.sum_of_squares == pytest.approx(19.872, abs=1e-3)
    assert pinene.correlations.shape == (5, 5)
    assert len(pinene.plot().axes[0].lines) == 2
    found = lscm.fit(DECAY, {"t": [0.5, 1, 2], "x": [math.exp(-1.5), math.nan, 7]}, ["k"], weights={"x": [1, 1, 0]})
    assert found.parameters["k"] == pytest.approx(3)
    masked = np.ma.masked_greater([math.exp(-1.5), 999, math.exp(-6)], 100)
    assert lscm.fit(DECAY, {"t": [0.5, 1, 2], "x": masked}, "k").parameters["k"] == pytest.approx(3)


def test_a_branch_passes_its_fold():
    branch = lscm.follow("models/bratu-fold.yaml", "lambda", 0.5, 4)
    assert branch.folds == pytest.approx([3.513830719125161])
    assert branch("y", 0.5)[-1] > 5
    assert branch.plot().axes[0].get_xlabel() == "lambda"


def test_bad_input_raises_with_the_message_of_the_command():
    pathlib.Path("bad.yaml").write_text("interval: [0, 1]\nvariables: [x]\nequations: [x' = xx]\n")
    with pytest.raises(lscm.InputError) as caught:
        lscm.solve("bad.yaml")
    command = run(["lscm", "solve", "bad.yaml"], capture_output=True, text=True)
    assert str(caught.value) == command.stderr.strip()
    for part, call in {"missing.yaml": lambda: lscm.solve("missing.yaml"),
                       'no parameter "kk"': lambda: lscm.solve(DECAY, {"kk": 1}),
                       "Tolerance": lambda: lscm.solve(DECAY, tolerance=-1),
                       "parameters has to be a dict": lambda: lscm.solve(DECAY, 1e-6),
                       "earlier Solution": lambda: lscm.solve(DECAY, guess={"x": 1}),
                       "mpi4py": lambda: lscm.solve(DECAY, comm=0),
                       "^model: ": lambda: lscm.solve({**DECAY, "equations": ["x' = xx"]}),
                       "arrays by name": lambda: lscm.fit(DECAY, np.ones((3, 2)), "k"),
                       "shape": lambda: lscm.fit(DECAY, {"t": np.ones((3, 2)), "x": np.ones((2, 3))}, "k"),
                       "off by 1.3e-15": lambda: lscm.solve(DECAY)("x", 2 + 6 * 2**-52),
                       "outside": lambda: lscm.solve(DECAY)("x", 3),
                       '"twice"': lambda: lscm.solve(DECAY)("twise", 1),
                       "condition is missing": lambda: lscm.solve({**DECAY, "conditions": []})("x", 1)}.items():
        with pytest.raises(ValueError, match=part):
            call()


def test_ctrl_c_ends_a_long_solve():
    script = ("import lscm\nlscm.analyze('models/pendulum.yaml')\nprint(flush=True)\n"
              "try: lscm.solve('models/bouncing-ball.yaml', settings={'Maximum Step': 3.1e-6})\n"
              "except KeyboardInterrupt: print(lscm.solve('models/bouncing-ball.yaml').status, 'after Ctrl-C')")
    with Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True,
               preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        child.stdout.readline()
        time.sleep(0.3)
        child.send_signal(signal.SIGINT)
        assert child.stdout.read() == "solved after Ctrl-C\n"


@pytest.mark.parametrize("first", ["", "lscm.analyze('models/pendulum.yaml')"])
def test_it_works_beside_mpi4py_whichever_starts_mpi(first):
    script = (f"import lscm\n{first}\nfrom mpi4py import MPI\nworld = MPI.COMM_WORLD\n"
              "shared = lscm.solve('models/eigenvalue.yaml', comm=world)\n"
              "own = lscm.solve('models/pendulum.yaml', {'T': 1 + world.rank})\n"
              "assert abs(shared('y', 0.25) - 2**0.5) < 1e-8 and world.allreduce(own.reached) == 3")
    run(["mpiexec", "-n", "2", sys.executable, "-c", script], check=True)
