"""The minimum of a quadratic through nearby points, which follows a narrow valley."""

import numpy as np

from ipog_mvmo.algorithms.surrogate.acquisition import from_0_to_1
from ipog_mvmo.algorithms.surrogate.archive import Archive
from ipog_mvmo.numerics.dense import inverse, product
from ipog_mvmo.numerics.memory import Array, Indices

_MAX_DIM = 14  # The time grows as D^6.
_RIDGE, _REACH = 1e-9, 3.0  # The second in spreads of the points.
_DAMPINGS = 1e-6, 1e-4, 1e-2, 0.1, 1.0, 10.0


def minimum(archive: Archive, near: Indices, pending: Array, surplus: float) -> Array | None:
    """Return a new place with the choices of the first point, or None.

    The fit takes `surplus` times as many of the `near` points as it has coefficients.
    """
    cube, centre = archive.cube, archive.places[near[0]]
    near = near[(archive.places[near] == centre)[:, cube.is_choice].all(axis=1)]
    ordered = ~cube.is_choice
    dim = int(ordered.sum())
    if not 0 < dim <= _MAX_DIM or len(near) < 2 * dim + 4 or archive.rows.shape[1] > 1:
        return None
    near = near[: int(surplus * ((dim + 1) * (dim + 2) // 2 + 2))]
    offsets, values = (
        (archive.places[near] - centre)[:, ordered],
        from_0_to_1(archive.rows[near, 0]),
    )
    spreads = np.sqrt((offsets * offsets).sum(axis=0) / len(near))
    units, weights = (
        np.where(spreads > 0, spreads, 1),
        1 / (1 + values / (np.median(values) + 1e-99)),
    )
    gradient, hessian = _fit(offsets / units, values, weights * weights)
    fixed, place = np.where(spreads > 0, np.nan, 0), centre.copy()
    while True:  # Hold one variable at a time at its bound or its step, and let the rest follow.
        place[ordered] = centre[ordered] + units * _step(gradient, hessian, fixed)
        snapped = cube.snapped(place[None])[0]
        errors = np.where(np.isnan(fixed), np.abs(snapped - place)[ordered] / units, 0)
        if not np.any(errors > 0):
            break
        j = np.argmax(errors * errors * np.abs(hessian.diagonal()) + 1e-300 * (errors > 0))
        fixed[j] = (snapped - centre)[ordered][j] / units[j]
    taken = np.vstack([archive.places[near], pending])
    gap = np.abs((taken - snapped)[:, ordered] / units).max(axis=1).min()
    return snapped if gap > 1e-4 else None


def _fit(offsets: Array, values: Array, weights: Array) -> tuple[Array, Array]:
    """Return the gradient and the Hessian at offset 0, by weighted least squares."""
    dim = offsets.shape[1]
    rows, columns = np.triu_indices(dim)
    terms = np.column_stack([np.ones(len(values)), offsets, offsets[:, rows] * offsets[:, columns]])
    weighted = terms.T * weights
    normal = product(weighted, terms)
    normal += np.diag(_RIDGE * normal.diagonal() + 1e-12 * normal[0, 0])
    found = product(inverse(normal), product(weighted, values[:, None]))[:, 0]
    hessian = np.zeros((dim, dim))
    hessian[rows, columns] = found[dim + 1 :]
    return found[1 : dim + 1], hessian + hessian.T


def _step(gradient: Array, hessian: Array, fixed: Array) -> Array:
    """Return the least damped Newton step within reach. Only the NaNs in `fixed` are free."""
    free, found = np.isnan(fixed), np.nan_to_num(fixed)
    if not free.any():
        return found
    slope = (gradient + (hessian * found).sum(axis=1))[free]
    block, size = hessian[np.ix_(free, free)], np.abs(hessian).max() + np.abs(slope).max()
    for damping in _DAMPINGS:
        solved = inverse(block + damping * size * np.eye(len(block)))
        found[free] = -(solved * slope).sum(axis=1)
        if solved.any() and np.abs(found[free]).max() <= _REACH:
            break
    return found
