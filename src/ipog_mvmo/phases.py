"""The three phases of IPOG-MVMO, to rearrange or replace in a plug-in (docs/extending.md).

Points are in the unit cube: 0 is a variable's lower bound, and 1 its upper bound. A phase returns
at the end of the budget. Calling it again after that ends the run, so ``while True`` is safe.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ipog_mvmo.algorithms.method import stages
from ipog_mvmo.algorithms.method.mapping import map_each
from ipog_mvmo.algorithms.method.population import (
    Population,
    allocate_population,
    evaluate_members,
)
from ipog_mvmo.algorithms.options import Option, resolve
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.problem import Problem, run_phase
from ipog_mvmo.evaluation.tally import draw_starts
from ipog_mvmo.numerics.memory import Array, matrix

__all__ = [
    "Archive",
    "evaluate",
    "interior_point",
    "mapping",
    "mean_variance_mapping",
    "opposite_gradient",
    "starts",
]

_STEP = {"difference_step": Option(0.0, at_least=0, at_most=0.25)}
_DISTANCE = {"distance": Option("signed", choices=("signed", "norm"))}


class Archive(NamedTuple):
    """The set Q that one phase hands to the next.

    Attributes
    ----------
    points : ndarray of shape (n, dim)
        In the unit cube.
    values : ndarray of shape (n,)
        Infinite where the run ended before a point was evaluated.
    gradients : ndarray of shape (n, dim), optional
        With respect to the unit cube. A phase that needs them and gets None computes them.

    Examples
    --------
    >>> from ipog_mvmo.phases import Archive
    >>> Archive([[0.5, 0.5]], [3.0]).gradients is None
    True
    """

    points: Array
    values: Array
    gradients: Array | None = None


def starts(problem: Problem, count: int) -> Array:
    """Return the next of the starting points that all algorithms share.

    Parameters
    ----------
    problem : Problem
    count : int

    Returns
    -------
    ndarray of shape (count, dim)
        In the unit cube.

    Examples
    --------
    >>> from ipog_mvmo import minimize, phases
    >>> def solve(problem, rng):
    ...     print(phases.starts(problem, 5).shape)
    ...     phases.interior_point(problem)
    >>> _ = minimize(sum, [(0, 9)] * 2, solve, max_evals=50)
    (5, 2)
    """
    points = matrix(count, problem.dim)
    run_phase(problem, "starts", lambda objective: draw_starts(objective.tally, points))
    return points[:, : problem.dim].copy()


def evaluate(problem: Problem, points: ArrayLike) -> Archive:
    """Evaluate points of the unit cube.

    Parameters
    ----------
    problem : Problem
    points : array_like of shape (n, dim)

    Returns
    -------
    Archive

    Examples
    --------
    >>> from ipog_mvmo import minimize, phases
    >>> def solve(problem, rng):
    ...     print(phases.evaluate(problem, [[0.5, 1.0]]).values)
    >>> _ = minimize(sum, [(0, 8)] * 2, solve, max_evals=50)
    [12.]
    """
    points = np.asarray(points, float)
    q = _padded(problem, Archive(points, np.zeros(points.shape[:1])))

    def phase(objective: Objective) -> Population:
        evaluate_members(objective.tally, q)
        return q

    return _run(problem, "evaluate", phase)._replace(gradients=None)


def interior_point(problem: Problem, **options: Any) -> Archive:
    """Run phase 1: a barrier path from each shared starting point (Algorithm 2).

    Parameters
    ----------
    problem : Problem
    **options
        ``starts_per_dim``, ``t0``, ``mu``, ``epsilon``, ``ipm_iterations``, ``polished``,
        ``polish_iterations_per_dim``, ``ipm_share`` and ``polish_share``, as for ``ipog-mvmo``.
        ``difference_step`` replaces the step of forward differences, 2^-27 of the range.

    Returns
    -------
    Archive
        The end points, with their gradients.

    Examples
    --------
    >>> from ipog_mvmo import minimize, phases
    >>> def solve(problem, rng):
    ...     phases.interior_point(problem, starts_per_dim=1)
    >>> minimize(lambda x: x @ x, [(-1, 2)] * 2, solve, max_evals=500, rng=1).fun < 1e-9
    True
    """
    chosen = _resolved(stages.IPM_OPTIONS | _STEP, options, "interior_point")
    return _run(problem, "ipm", lambda objective: stages.interior_point(objective, chosen), chosen)


def opposite_gradient(problem: Problem, archive: Archive, **options: Any) -> Archive:
    """Run phase 2: new points between members whose slopes have opposite signs (Algorithm 4).

    Parameters
    ----------
    problem : Problem
    archive : Archive
    **options
        ``archive_size``, ``iterations``, ``ogm_schedule``, ``ogm_shrink`` and ``ogm_share``, as for
        ``ipog-mvmo``, and ``difference_step``. With ``distance="norm"``, Equation 1 takes the
        Euclidean distance of its two members, and w may exceed 1.

    Returns
    -------
    Archive
        The ``archive_size`` best members, with their gradients.

    Examples
    --------
    >>> from ipog_mvmo import minimize, phases
    >>> def solve(problem, rng):
    ...     q = phases.evaluate(problem, phases.starts(problem, 30))
    ...     print(phases.opposite_gradient(problem, q).points.shape)
    >>> _ = minimize(lambda x: x @ x, [(-1, 2)] * 2, solve, max_evals=5000)
    (15, 2)
    """
    chosen = _resolved(stages.OGM_OPTIONS | _STEP | _DISTANCE, options, "opposite_gradient")
    q, has_gradients = _padded(problem, archive), Archive(*archive).gradients is not None

    def phase(objective: Objective) -> Population:
        return stages.opposite_gradient(objective, _scaled(objective, q), chosen, has_gradients)

    return _run(problem, "ogm", phase, chosen)


def mean_variance_mapping(
    problem: Problem, archive: Archive, rng: np.random.Generator, **options: Any
) -> Archive:
    """Run phase 3 (Algorithm 6) to the end of the budget or, without one, for ``iterations``.

    Parameters
    ----------
    problem : Problem
    archive : Archive
        Its ``archive_size`` best members are kept, and starting points fill empty places. In a
        swarm, each member is a particle.
    rng : numpy.random.Generator
    **options
        ``iterations``, ``children``, ``phase3``, and the options of ``mvmo``.

    Returns
    -------
    Archive
        Without gradients.

    Examples
    --------
    >>> from ipog_mvmo import minimize, phases
    >>> def solve(problem, rng):
    ...     phases.mean_variance_mapping(problem, phases.interior_point(problem), rng)
    >>> minimize(lambda x: x @ x, [(-1, 2)] * 2, solve, max_evals=500).nfev
    500
    """
    chosen = _resolved(stages.MVMO_OPTIONS, options, "mean_variance_mapping")
    q = _padded(problem, archive)
    if chosen["phase3"] != "archive":
        chosen["particles"] = max(len(q.values), 3)  # The crossover takes three.

    def phase(objective: Objective) -> Population:
        return stages.mean_variance_mapping(objective, _scaled(objective, q), rng, chosen)

    return _run(problem, "mvmo", phase)._replace(gradients=None)


def mapping(u: ArrayLike, mean: ArrayLike, s1: ArrayLike, s2: ArrayLike) -> Array:
    """Map uniform numbers to [0, 1], so that they gather about a mean (Equations 6 and 7).

    Parameters
    ----------
    u, mean : array_like
        In [0, 1].
    s1, s2 : array_like
        The shapes below and above the mean. At 0 the mapping is the identity.

    Returns
    -------
    ndarray
        Of the arguments' broadcast shape.

    Examples
    --------
    >>> from ipog_mvmo import phases
    >>> phases.mapping([0, 0.4, 0.6, 1], 0.25, 20, 20).round(2).tolist()
    [0.0, 0.25, 0.25, 1.0]
    """
    arguments = np.broadcast_arrays(u, mean, s1, s2)
    shape, size = arguments[0].shape, arguments[0].size
    rows = matrix(5, size)
    rows[1:, :size] = np.reshape(arguments, (4, size))
    if not (np.all((rows >= 0) & np.isfinite(rows)) and np.all(rows[1:3] <= 1)):
        raise ValueError("u and mean must be in [0, 1], and s1 and s2 finite and at least 0.")
    map_each(*rows)
    return rows[0, :size].reshape(shape).copy()


def _resolved(known: Mapping[str, Option], given: Mapping[str, Any], name: str) -> dict[str, Any]:
    options = resolve(known, given, name)
    stages.check_options(options)
    return options


def _padded(problem: Problem, archive: Archive) -> Population:
    """Check an archive, and copy it into the layout of the compiled code."""
    points, values, gradients = (
        a if a is None else np.asarray(a, float) for a in Archive(*archive)
    )
    assert points is not None and values is not None
    if points.ndim != 2 or points.shape[1] != problem.dim or values.shape != points.shape[:1]:
        raise ValueError(
            f"An archive has points of shape (n, {problem.dim}) and n values, not the shapes "
            f"{points.shape} and {values.shape}."
        )
    if not np.all((points >= 0) & (points <= 1)):
        raise ValueError(
            "An archive's points are in the unit cube: (x - lower) / (upper - lower). These run "
            f"from {points.min():g} to {points.max():g}."
        )
    q = allocate_population(len(points), problem.dim)
    q.points[:, : problem.dim], q.values[:] = points, np.where(np.isfinite(values), values, np.inf)
    if gradients is not None:
        if gradients.shape != points.shape or not np.isfinite(gradients).all():
            raise ValueError(f"The gradients must be finite, and of shape {points.shape}.")
        q.gradients[:, : problem.dim] = gradients
    return q


def _scaled(objective: Objective, q: Population) -> Population:
    """Compiled code sees the values times a power of two, which rounds nothing."""
    q.values[:] *= objective.calibration.factor
    q.gradients[:] *= objective.calibration.factor
    return q


def _run(
    problem: Problem,
    name: str,
    phase: Callable[[Objective], Population],
    options: Mapping[str, Any] | None = None,
) -> Archive:
    def run(objective: Objective) -> Archive:
        units, dim = objective.calibration, objective.dim
        step = (options or {}).get("difference_step")
        objective.tally["forward_step"] = step or units.forward_step
        points, values, gradients = phase(objective)
        factor = units.factor
        return Archive(points[:, :dim].copy(), values / factor, gradients[:, :dim] / factor)

    return run_phase(problem, name, run)
