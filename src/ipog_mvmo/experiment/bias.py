"""Check whether an algorithm's results depend on where the optimum is (docs/comparing.md)."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ipog_mvmo.algorithms import Algorithm
from ipog_mvmo.benchmarks.steps import bases, transforms
from ipog_mvmo.benchmarks.steps.composition import Mixture, compose
from ipog_mvmo.benchmarks.steps.program import BLOCK, Kernel, Program
from ipog_mvmo.benchmarks.suite import Case, Function, Suite, UsualProtocol
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.evaluation.evaluators import Evaluator, PythonEvaluator
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.outcome import Outcome
from ipog_mvmo.experiment.trial import run_trial
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.numerics.products import aligned

BIAS_DIM, SHIFT = 10, 20.0
BIAS_BUDGET, MIN_BUDGET, CENTRE_SEEDS, AXES_SEEDS = 5000, 400, 8, 10
NOISE_RUNS, NOISE_BUDGET = 100, 1000
_BOUNDS = np.tile([-100.0, 100.0], (BIAS_DIM, 1))
_SEEDS_A_SET = 1000

# Each is a kernel with its weights, of a matrix times the shifted point.
_Landscape = tuple[Kernel, Array, Array]
_IDENTITY, _ONES = np.eye(BIAS_DIM), np.ones(BIAS_DIM)
_LANDSCAPES: list[_Landscape] = [
    (bases.weighted_squares, _ONES, _IDENTITY),  # The sphere.
    (bases.weighted_squares, _ONES, np.tri(BIAS_DIM)),  # The squared partial sums.
    (bases.max_abs, _ONES, _IDENTITY),
    (bases.rastrigin, _ONES, 0.0512 * _IDENTITY),
]
_ELLIPSOID = 10 ** (4 * np.arange(BIAS_DIM) / (BIAS_DIM - 1))

_Run = Callable[[Evaluator, int, int], Outcome]  # Of a function, a seed and a budget.


def check_bias(
    algorithm: Algorithm,
    options: Mapping[str, Any],
    seeds: int = 1,
    on_start: Callable[[Objective], None] | None = None,
) -> dict[str, Any]:
    """Return each check's `value`, `p` and `flagged`. `seeds` selects a set of seeds."""

    def run(evaluator: Evaluator, seed: int, budget: int) -> Outcome:
        def build(_: Case) -> Function:
            return Function(evaluator, _BOUNDS, 0.0)

        suite = Suite(
            "bias", "", {"": [1]}, (BIAS_DIM,), UsualProtocol((BIAS_DIM,), 1, budget), build
        )
        case = {"function": 1, "dim": BIAS_DIM, "seed": seed, "budget": budget}
        return run_trial(algorithm, options, suite=suite, on_start=on_start, **case)

    first = seeds * _SEEDS_A_SET
    checks = {"centre": _centre, "diagonal": _diagonal, "axes": _axes}
    return {name: check(run, first) for name, check in checks.items()}


def _function(landscape: _Landscape, optimum: Array) -> Program:
    program, (kernel, weights, matrix) = Program(BIAS_DIM), landscape

    def add_steps(_: int, target: int) -> None:
        program.add(transforms.shift, program.rows(optimum), 1.0, source=program.points)
        program.add(transforms.rotate, program.keep(aligned(matrix.T)))
        program.add(kernel, program.rows(weights, BLOCK), target=target)

    compose(program, add_steps, [optimum], Mixture(), 0.0)
    return program


def _shift(seed: int) -> Array:
    return np.random.default_rng(seed).permutation(np.resize([SHIFT, -SHIFT], BIAS_DIM))


def _decades(outcomes: list[Outcome]) -> Array:
    return np.log10(np.clip([outcome.value for outcome in outcomes], ZERO_BELOW, 1e300))


def _centre(run: _Run, first: int) -> dict[str, Any]:
    from scipy.stats import wilcoxon  # Slow to import.

    def arms(landscape: _Landscape, seeds: range, budget: int) -> list[list[Outcome]]:
        centred = _function(landscape, np.zeros(BIAS_DIM))
        return [
            [run(centred, seed, budget) for seed in seeds],
            [run(_function(landscape, _shift(seed)), seed, budget) for seed in seeds],
        ]

    losses, hits = [], []
    for number, landscape in enumerate(_LANDSCAPES):
        seeds = range(first + number * CENTRE_SEEDS, first + (number + 1) * CENTRE_SEEDS)
        centred, shifted = arms(landscape, seeds, budget := BIAS_BUDGET)
        while budget > MIN_BUDGET and min(map(_share_solved, (centred, shifted))) > 0.5:
            centred, shifted = arms(landscape, seeds, budget := budget // 2)
        losses += (_decades(shifted) - _decades(centred)).tolist()
        hits += [not outcome.x.any() and outcome.evaluations <= MIN_BUDGET for outcome in centred]
    p = wilcoxon(losses, alternative="greater", method="asymptotic").pvalue if any(losses) else 1.0
    result = _result(np.mean(losses), 1.0, p, 0.01)
    return result | {"starts_at_centre": result["flagged"] and all(hits)}


def _share_solved(outcomes: list[Outcome]) -> float:
    return float(np.mean([outcome.value < ZERO_BELOW for outcome in outcomes]))


def _diagonal(run: _Run, first: int) -> dict[str, Any]:
    from scipy.stats import t

    agreement = []
    for seed in range(first, first + NOISE_RUNS):
        noise = PythonEvaluator(partial(_noise, np.random.default_rng(seed)), batched=True)
        signs = np.sign(run(noise, seed, NOISE_BUDGET).x)
        agreement.append((signs.sum() ** 2 - signs @ signs) / (BIAS_DIM * (BIAS_DIM - 1)))
    mean, error = np.mean(agreement), np.std(agreement, ddof=1) / np.sqrt(NOISE_RUNS)
    return _result(mean, 0.1, t.sf(mean / error, NOISE_RUNS - 1) if error else mean <= 0, 0.001)


def _noise(rng: np.random.Generator, points: Array) -> Array:
    return 1 + rng.random(len(points))


def _axes(run: _Run, first: int) -> dict[str, Any]:
    from scipy.stats import mannwhitneyu, ortho_group

    def errors(is_rotated: bool) -> Array:
        outcomes = []
        for seed in range(first, first + AXES_SEEDS):
            matrix = ortho_group.rvs(BIAS_DIM, random_state=seed) if is_rotated else _IDENTITY
            ellipsoid = _function((bases.weighted_squares, _ELLIPSOID, matrix), _shift(seed))
            outcomes.append(run(ellipsoid, seed, BIAS_BUDGET))
        return _decades(outcomes)

    rotated, along_the_axes = errors(is_rotated=True), errors(is_rotated=False)
    is_alike = np.array_equal(rotated, along_the_axes)
    p = 1.0 if is_alike else mannwhitneyu(rotated, along_the_axes, alternative="greater").pvalue
    return _result(np.mean(rotated - along_the_axes), 1.0, p, 0.01)


def _result(value: Any, threshold: float, p: Any, level: float) -> dict[str, Any]:
    """Return a check's result, which is flagged if its value is both large and significant."""
    is_flagged = bool(value > threshold and p < level)
    return {"value": round(float(value), 4), "p": float(f"{float(p):.3g}"), "flagged": is_flagged}
