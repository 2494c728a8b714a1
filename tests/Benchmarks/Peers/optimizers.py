"""optimizers.py PEER SECONDS: solves the model that OptimizerBenchmark.cs describes on standard input.

It prints one line: the seconds, the steps and the point; or only "nan" if the peer did not solve it within SECONDS. The seconds
cover the peer's set-up and solve. They leave out stating the model in Python, and the evaluations that CasADi does for Ipopt.
"""

import json
import sys
from dataclasses import dataclass
from functools import partial
from time import perf_counter

import casadi
import clarabel
import numpy as np
from scipy import sparse

# Clock.BestRun does the same.
FEWEST_RUNS = 3
LEAST_SECONDS = 1


@dataclass
class Run:
    is_solved: bool
    seconds: float
    steps: int
    x: np.ndarray


class Forms:
    """A list of affine forms, as matrix @ x + constants."""

    def __init__(self, model, name):
        forms = model[name]
        rows = [row for row, form in enumerate(forms) for _ in form["terms"]]
        columns = [term["variable"] for form in forms for term in form["terms"]]
        values = [term["coefficient"] for form in forms for term in form["terms"]]
        self.count = len(forms)
        self.matrix = sparse.csc_matrix((values, (rows, columns)), shape=(self.count, len(model["start"])), dtype=float)
        self.constants = np.array([form["constant"] for form in forms], float)

    def at(self, x):
        if self.count == 0:
            return casadi.MX(0, 1)
        pattern = casadi.Sparsity(*self.matrix.shape, self.matrix.indptr.tolist(), self.matrix.indices.tolist())
        return casadi.mtimes(casadi.DM(pattern, self.matrix.data), x) + self.constants


def bounds(model):
    return np.array(model["box"]["lower"], float), np.array(model["box"]["upper"], float)


# Each statement gives the cost, the equalities and the inequalities of the C# class of its name.


def state_convex(model, x):
    cost = casadi.dot(casadi.DM(model["prices"]), x) + casadi.sumsqr(Forms(model, "squares").at(x)) / 2
    if model["utilities"]:
        cost -= casadi.dot(casadi.DM(model["budgets"]), casadi.log(Forms(model, "utilities").at(x)))
    return cost, Forms(model, "equalities").at(x), Forms(model, "inequalities").at(x)


def state_chain(model, x):
    across = x[0::2]
    up = x[1::2]
    stretch = casadi.diff(across) ** 2 + casadi.diff(up) ** 2 - 1
    return casadi.dot(casadi.DM(model["weights"]), up), stretch, casadi.MX(0, 1)


def state_pendulum(model, x):
    angle = x[0::3]
    speed = x[1::3]
    torque = x[2::3]
    cost = casadi.sumsqr(angle) + model["effort"] * (casadi.sumsqr(speed) + casadi.sumsqr(torque))
    acceleration = torque - casadi.sin(angle) - model["drag"] * speed
    turning = casadi.diff(angle) - model["step"] * speed[1:]
    accelerating = casadi.diff(speed) - model["step"] * acceleration[:-1]
    return cost, casadi.vertcat(turning, accelerating), casadi.MX(0, 1)


STATEMENTS = {"convex": state_convex, "chain": state_chain, "pendulum": state_pendulum}


# Each peer prepares its input, and returns a function that makes one timed run.


def prepare_ipopt(model, limit, barrier):
    x = casadi.MX.sym("x", len(model["start"]))
    cost, equalities, inequalities = STATEMENTS[model["kind"]](model, x)
    has_affine_rows = model["kind"] == "convex"
    is_quadratic = has_affine_rows and not model["utilities"]
    options = {
        "print_level": 0,
        "sb": "yes",
        "linear_solver": "mumps",
        "mu_strategy": barrier,
        "max_wall_time": limit,
        "jac_c_constant": "yes" if has_affine_rows else "no",
        "jac_d_constant": "yes" if has_affine_rows else "no",
        "hessian_constant": "yes" if is_quadratic else "no",
    }
    problem = {"x": x, "f": cost, "g": casadi.vertcat(equalities, inequalities)}
    solver = casadi.nlpsol("peer", "ipopt", problem, {"print_time": False, "record_time": True, "ipopt": options})
    lower, upper = bounds(model)
    row_lower = np.concatenate([np.zeros(equalities.numel()), np.full(inequalities.numel(), -np.inf)])
    inputs = {"x0": model["start"], "lbx": lower, "ubx": upper, "lbg": row_lower, "ubg": 0}
    inputs = {name: casadi.DM(values) for name, values in inputs.items()}

    def run():
        began = perf_counter()
        answer = solver(**inputs)
        seconds = perf_counter() - began
        statistics = solver.stats()
        evaluating = sum(value for name, value in statistics.items() if name.startswith("t_wall_nlp"))
        return Run(statistics["success"], seconds - evaluating, statistics["iter_count"], answer["x"].full().ravel())

    return run


def conic_form(model):
    """P, q, A, b and the cones, for minimising x'Px/2 + q'x with b - Ax in the cones.

    Each utility u gets a variable t, after those of the model, with (t, 1, u) in the exponential cone: t <= log u.
    """
    squares = Forms(model, "squares")
    utilities = Forms(model, "utilities")
    equalities = Forms(model, "equalities")
    inequalities = Forms(model, "inequalities")
    lower, upper = bounds(model)
    has_lower = np.isfinite(lower)
    has_upper = np.isfinite(upper)
    identity = sparse.identity(len(lower), format="csr")

    linear = sparse.vstack([equalities.matrix, inequalities.matrix, -identity[has_lower], identity[has_upper]])
    by_utility = sparse.kron(utilities.matrix, [[0], [0], [-1]], "csr")
    by_logarithm = sparse.kron(sparse.identity(utilities.count), [[-1], [0], [0]], "csr")
    a = sparse.bmat([[linear, None], [by_utility, by_logarithm]], "csc")
    a.eliminate_zeros()
    in_cones = [entry for constant in utilities.constants for entry in (0, 1, constant)]
    b = np.concatenate([-equalities.constants, -inequalities.constants, -lower[has_lower], upper[has_upper], in_cones])
    cones = [clarabel.ZeroConeT(equalities.count), clarabel.NonnegativeConeT(linear.shape[0] - equalities.count)]
    cones += [clarabel.ExponentialConeT()] * utilities.count

    p = sparse.triu(squares.matrix.T @ squares.matrix, format="csc")
    p.resize(a.shape[1], a.shape[1])
    q = np.concatenate([model["prices"] + squares.matrix.T @ squares.constants, np.negative(model["budgets"])])
    return p, q, a, b, cones


def prepare_clarabel(model, limit, factorization):
    problem = conic_form(model)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.time_limit = limit
    settings.direct_solve_method = factorization

    def run():
        began = perf_counter()
        answer = clarabel.DefaultSolver(*problem, settings).solve()
        seconds = perf_counter() - began
        is_solved = answer.status in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved)
        return Run(is_solved, seconds, answer.iterations, np.array(answer.x[: len(model["start"])]))

    return run


PEERS = {
    "Clarabel": partial(prepare_clarabel, factorization="auto"),
    "Clarabel, QDLDL": partial(prepare_clarabel, factorization="qdldl"),
    "Ipopt": partial(prepare_ipopt, barrier="monotone"),
    "Ipopt, adaptive": partial(prepare_ipopt, barrier="adaptive"),
}


def main(peer, limit):
    run = PEERS[peer](json.load(sys.stdin), float(limit))
    began = perf_counter()
    runs = [run()]
    if not runs[0].is_solved:
        print("nan")
        return

    while len(runs) < FEWEST_RUNS or perf_counter() - began < LEAST_SECONDS:
        runs.append(run())
    best = min((each for each in runs if each.is_solved), key=lambda each: each.seconds)
    print(best.seconds, best.steps, *best.x.tolist())


if __name__ == "__main__":
    main(*sys.argv[1:])
