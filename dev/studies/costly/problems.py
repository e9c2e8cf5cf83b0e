"""The problems on which `auto`'s model-based search was developed, and COCO's bbob-mixint."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ipog_mvmo.evaluation.variables import Choice, Integer, Real

Point = dict[str, Any]


class Task(NamedTuple):
    space: dict[str, Any]
    function: Callable[[Point], float]
    noise: float = 0.0  # Relative. A result is judged without it.


def reals(count: int, lower: float, upper: float, log: bool = False) -> dict[str, Real]:
    return {f"x{j}": Real(lower, upper, log) for j in range(count)}


def array(point: Point) -> np.ndarray:
    return np.array([value for name, value in point.items() if name[0] == "x"], float)


TIMES = np.logspace(-3, 3, 25)


def binding(k: np.ndarray) -> np.ndarray:
    first = k[0] / (k[0] + k[1]) * (1 - np.exp(-(k[0] + k[1]) * TIMES))
    return np.r_[first * np.exp(-k[2] * TIMES), TIMES / (TIMES + k[3]) * first]


def kinetics(point: Point) -> float:
    return float(np.sum((binding(array(point)) - binding(np.array([30, 12, 0.02, 0.7]))) ** 2))


def impedance(p: np.ndarray) -> np.ndarray:
    return np.log(
        p[0] + p[1] / (1 + 1j * TIMES * p[1] * p[2]) + p[3] / (1 + 1j * TIMES * p[3] * p[4])
    )


def circuit(point: Point) -> float:
    return float(np.sum(abs(impedance(array(point)) - impedance([2, 40, 5e-4, 300, 0.05])) ** 2))


def controller(point: Point) -> float:
    y = speed = force = total = before = cost = 0.0
    for step in range(200):
        error = 1 - y
        total += 0.05 * error
        u = point["p"] * error + point["i"] * total - point["d"] * (y - before) / 0.05
        u = {"none": u, "clip": min(max(u, -3), 3), "soft": 4 * math.tanh(u / 4)}[point["limit"]]
        force += 0.25 * (u - force)
        speed += 0.05 * (force - 0.8 * speed - y)
        before, y = y, y + 0.05 * speed
        cost += 0.0025 * step * abs(error) + 5e-4 * u * u
        if abs(y) > 50:
            return math.nan
    return cost


ALLOYS = {
    "steel": (7.8, 200, 1),
    "aluminium": (2.7, 70, 2.2),
    "titanium": (4.5, 110, 9),
    "pine": (0.6, 9, 2.5),
}


def beam(point: Point) -> float:
    density, modulus, price = ALLOYS[point["alloy"]]
    width, height, wall = array(point)
    inertia = (
        wall * height**3 / 6 + width * wall * height**2 / {"box": 2, "channel": 3.1}[point["shape"]]
    )
    area = wall * (2 * height + {"box": 2, "channel": 1.2}[point["shape"]] * width)
    sag, buckling = (
        4e4 / (modulus * inertia),
        height / wall / modulus**0.5 / (1 + point["ribs"]) ** 0.7,
    )
    excess = max(sag - 1, 0) + max(buckling - 1, 0) + max(height / width / 3 - 1, 0)
    return density * price * (area + 0.12 * point["ribs"]) + 60 * excess


def stock(point: Point) -> float:
    batch, demand = array(point), np.array([9e4, 400, 2e6, 7e3])
    return float(
        np.sum(demand / batch + batch * [0.02, 1, 0.003, 0.4]) + 2e-6 * batch[0] * batch[2]
    )


def hartmann(point: Point) -> float:
    rng = np.random.default_rng(6)
    centres, widths = rng.uniform(0.1, 0.9, (5, 6)), rng.uniform(0.5, 14, (5, 6))
    return -float(
        [1, 1.4, 2, 2.6, 3.2] @ np.exp(-np.sum(widths * (array(point) - centres) ** 2, 1))
    )


def valley(point: Point) -> float:
    x = array(point)
    return float(np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2))


def tilted(point: Point) -> float:
    x, rng = array(point), np.random.default_rng(3)
    rotation = np.linalg.qr(rng.normal(size=(len(x), len(x))))[0]
    return float(np.logspace(0, 3, len(x)) @ (rotation @ (x - rng.uniform(1, 8, len(x)))) ** 2)


def recipes(point: Point) -> float:
    rng = np.random.default_rng([point["a"], point["b"]])
    offsets = np.random.default_rng(point["c"]).uniform(0, 0.4)
    x = array(point) - 0.25 * rng.normal(size=4) - [0.3, -0.4, 0.1, 0.5]
    return float(x @ x + 0.3 * abs(x[0] + x[1]) + rng.uniform(0, 1) + offsets)


def ripples(point: Point) -> float:
    x = array(point) - 1.3
    return float(np.sum(x * x + 2 * (1 - np.cos(3 * x))))


def cliff(point: Point) -> float:
    x = array(point)
    return (
        math.nan
        if x[:3].sum() > 1.5 or x[3] < -0.5
        else float(np.sum((x - 0.7) ** 2 * [1, 2, 4, 8, 1, 3]))
    )


def sizing(point: Point) -> float:
    x = array(point)
    return float(np.sum((x - np.linspace(1, 7, len(x))) ** 2) + np.sum(1 / x[::2]))


WHOLE = {f"x{j}": Integer(0, 10) for j in range(4)}
OWN = {
    "kinetics": Task(reals(4, 1e-4, 1e4, True), kinetics),
    "kinetics, plain bounds": Task(reals(4, 1e-4, 1e4), kinetics),
    "kinetics, noisy": Task(reals(4, 1e-4, 1e4, True), lambda x: 0.05 + kinetics(x), 0.1),
    "circuit": Task(reals(5, 1e-5, 1e4, True), circuit),
    "controller": Task(
        {name: Real(0.01, 100, True) for name in "pid"}
        | {"limit": Choice(["none", "clip", "soft"])},
        controller,
    ),
    "beam": Task(
        {
            "x0": Real(1, 20),
            "x1": Real(1, 40),
            "x2": Real(0.05, 2, step=0.05),
            "ribs": Integer(0, 12),
        }
        | {"alloy": Choice(list(ALLOYS)), "shape": Choice(["box", "channel"])},
        beam,
    ),
    "stock": Task({f"x{j}": Integer(1, 10**6, True) for j in range(4)}, stock),
    "hartmann": Task(reals(6, 0, 1), hartmann),
    "valley": Task(reals(5, -2, 3), valley),
    "tilted": Task(reals(8, 0, 10) | WHOLE, tilted),
    "tilted, noisy": Task(reals(5, 0, 10), lambda x: 5 + tilted(x), 0.2),
    "recipes": Task(reals(4, -1, 1) | {name: Choice(range(4)) for name in "abc"}, recipes),
    "ripples": Task(reals(12, -4, 10) | WHOLE, ripples),
    "cliff": Task(reals(6, -1, 2), cliff),
    "sizing, tiny bounds": Task(reals(8, 1e-9, 10), sizing),
}


def mixint(function: int, dim: int, instance: int) -> Task:
    import cocoex

    chosen = f"function_indices: {function} dimensions: {dim}"
    problem = cocoex.Suite("bbob-mixint", f"instances: {instance}", chosen).get_problem(0)
    bounds = zip(problem.lower_bounds.tolist(), problem.upper_bounds.tolist(), strict=True)
    space = {
        f"x{j}": Integer(*map(int, pair))
        if j < problem.number_of_integer_variables
        else Real(*pair)
        for j, pair in enumerate(bounds)
    }
    return Task(space, lambda point: float(problem(array(point))))


# Each takes the seed, which for bbob-mixint is also the instance.
SUITES: dict[str, dict[str, Callable[[int], Task]]] = {
    "own": {name: lambda _, task=task: task for name, task in OWN.items()},
    "bbob-mixint": {f"F{f}, D = {d}": partial(mixint, f, d) for d in (5, 10) for f in range(1, 25)},
}
