"""Each method calls f on points of a space until the budget ends. All have their defaults."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ipog_mvmo.evaluation.variables import Choice, Integer

Function = Callable[[dict[str, Any]], float]


def auto(f: Function, space: dict[str, Any], budget: int, seed: int) -> None:
    from ipog_mvmo import minimize

    minimize(f, space, max_evals=budget, rng=seed)


def auto_in_batches(f: Function, space: dict[str, Any], budget: int, seed: int) -> None:
    from ipog_mvmo import Optimizer

    with Optimizer(space, max_evals=budget, rng=seed) as optimizer:
        while points := optimizer.ask(8):
            optimizer.tell(points, [f(point) for point in points])


def with_optuna(sampler: str) -> Callable[..., None]:
    def run(f: Function, space: dict[str, Any], budget: int, seed: int) -> None:
        import optuna

        def suggest(trial: Any, name: str, kind: Any) -> Any:
            if isinstance(kind, Choice):
                return trial.suggest_categorical(name, kind.values)
            if isinstance(kind, Integer):
                return trial.suggest_int(name, kind.lower, kind.upper, log=kind.log)
            return trial.suggest_float(name, kind.lower, kind.upper, log=kind.log, step=kind.step)

        def objective(trial: Any) -> float:
            value = f({name: suggest(trial, name, kind) for name, kind in space.items()})
            return math.inf if math.isnan(value) else value

        optuna.logging.set_verbosity(optuna.logging.ERROR)
        study = optuna.create_study(sampler=getattr(optuna.samplers, sampler)(seed=seed))
        study.optimize(objective, n_trials=budget)

    return run


def catcma(f: Function, space: dict[str, Any], budget: int, seed: int) -> None:
    """Real variables are scaled to [0, 1], and so are logarithmic integers, which are rounded."""
    from cmaes import CatCMAwM

    choices = [name for name, kind in space.items() if isinstance(kind, Choice)]
    grids = {
        name: np.arange(kind.lower, kind.upper + step / 2, step)
        for name, kind in space.items()
        if name not in choices and (step := getattr(kind, "step", 1)) and not kind.log
    }
    real = [name for name in space if name not in (*choices, *grids)]

    def unscale(kind: Any, u: float) -> float:
        if not kind.log:
            return kind.lower + u * (kind.upper - kind.lower)
        value = kind.lower * (kind.upper / kind.lower) ** u
        return round(value) if isinstance(kind, Integer) else value

    optimizer = CatCMAwM(
        x_space=[[0, 1]] * len(real) or None,
        z_space=[grid.tolist() for grid in grids.values()] or None,
        c_space=[len(space[name].values) for name in choices] or None,
        seed=seed,
    )
    for _ in range(0, budget, optimizer.population_size):
        told = []
        for found in (optimizer.ask() for _ in range(optimizer.population_size)):
            point = {name: unscale(space[name], found.x[j]) for j, name in enumerate(real)}
            point |= {name: found.z[j] for j, name in enumerate(grids)}
            point |= {
                name: space[name].values[found.c[j].argmax()] for j, name in enumerate(choices)
            }
            value = f({name: point[name] for name in space})
            told.append((found, 1e300 if math.isnan(value) else value))
        optimizer.tell(told)


OURS = {"auto": auto, "auto, batches of 8": auto_in_batches}
PEERS = {
    "Optuna's TPE": with_optuna("TPESampler"),
    "CatCMAwM": catcma,
    "random search": with_optuna("RandomSampler"),
}
