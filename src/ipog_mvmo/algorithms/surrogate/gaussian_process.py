"""A Gaussian process with a Matern 5/2 kernel, a length scale for each variable, and noise.

Several outputs share the kernel. Each fit takes one step of Rprop on the marginal likelihood from
where the last one ended, which keeps the time for a fit short and constant.
"""

import numpy as np

from ipog_mvmo.numerics.dense import exps, inverse, product
from ipog_mvmo.numerics.memory import Array, Indices

_PRIOR_WIDTH = 2.0  # Of the logarithms of the weights, which are inverse squared length scales,
_PRIOR_OF_THE_MEAN = 3.0  # about their mean, and of that mean.
_LOG_WEIGHT, _LOG_NOISE = -1.5, -9.0  # At first. The weights are also divided by D.
_LOG_WEIGHTS, _LOG_NOISES = (-9.0, 6.0), (-18.0, 0.0)
_STEPS = 0.05, 0.7


class GaussianProcess:
    """`variable_of` gives each feature's variable: those of one choice share a length scale."""

    def __init__(self, variable_of: Indices) -> None:
        self._variable_of, dim = variable_of, int(variable_of.max()) + 1
        self._logs = np.append(np.full(dim, _LOG_WEIGHT), _LOG_NOISE)
        self._steps, self._signs = np.full(dim + 1, 0.3), np.zeros(dim + 1)
        self.fits, self.noise = 0, 0.0

    def fit(self, features: Array, outputs: Array) -> None:
        """Fit to features and outputs that have a spread of about 1."""
        parameters, count = exps(self._logs), len(features)
        weights, self.noise = parameters[:-1] / (len(parameters) - 1), parameters[-1]
        self._stretch = np.sqrt(weights)[self._variable_of]
        self._points = z = features * self._stretch
        distances = _distances(z, z)
        decay = exps(-distances)
        self._inverse = inverse(_matern(distances, decay) + self.noise * np.eye(count))
        ones = self._inverse.sum(axis=0)
        self._means = product(ones[None], outputs)[0] / ones.sum()
        self._coefficients = product(self._inverse, outputs - self._means)
        variances = (self._coefficients * (outputs - self._means)).sum(axis=0) / count
        self._sizes = np.sqrt(np.maximum(variances, 1e-12))
        self.deviations_of_noise = np.sqrt(self.noise) * self._sizes
        self._learn(z, (1 + distances) * decay)
        self.fits += 1

    def _learn(self, z: Array, falls: Array) -> None:
        scaled = self._coefficients / self._sizes
        residual = product(scaled, scaled.T) - len(self._sizes) * self._inverse
        pulls = residual * falls * (-5 / 6)
        by_feature = (z * (pulls.sum(axis=1)[:, None] * z - product(pulls, z))).sum(axis=0)
        logs = self._logs[:-1]
        mean = logs.sum() / len(logs)
        prior = (logs - mean) / _PRIOR_WIDTH**2 + (mean - _LOG_WEIGHT) / _PRIOR_OF_THE_MEAN**2
        of_noise = 0.5 * self.noise * residual.trace() - 0.02 * (self._logs[-1] - _LOG_NOISE)
        signs = np.sign(np.append(np.bincount(self._variable_of, by_feature) - prior, of_noise))
        self._steps = np.clip(self._steps * np.where(signs == self._signs, 1.3, 0.6), *_STEPS)
        self._signs, moved = signs, self._logs + signs * self._steps
        self._logs = np.append(np.clip(moved[:-1], *_LOG_WEIGHTS), np.clip(moved[-1], *_LOG_NOISES))

    def also_know(self, features: Array) -> None:
        """Take the uncertainty away at points whose values are not known, and keep the mean."""
        z = np.vstack([self._points, features * self._stretch])
        distances = _distances(z, z)
        self._inverse = inverse(_matern(distances, exps(-distances)) + self.noise * np.eye(len(z)))
        self._points = z

    def predict(self, features: Array) -> tuple[Array, Array]:
        """Return the mean and the deviation of each output."""
        distances = _distances(features * self._stretch, self._points)
        kernel = _matern(distances, exps(-distances))
        mean = self._means + product(kernel[:, : len(self._coefficients)], self._coefficients)
        variance = 1 - (product(kernel, self._inverse) * kernel).sum(axis=1)
        return mean, np.sqrt(np.maximum(variance, 0))[:, None] * self._sizes


def squared_distances(a: Array, b: Array) -> Array:
    """Return those between each row of a and each row of b."""
    squares = (a * a).sum(axis=1)[:, None] + (b * b).sum(axis=1)
    return np.asarray(np.maximum(squares - product(a, 2 * b.T), 0))


def _distances(a: Array, b: Array) -> Array:
    return np.minimum(np.sqrt(5 * squared_distances(a, b)), 200)


def _matern(distances: Array, decay: Array) -> Array:
    return np.asarray((1 + distances * (1 + distances / 3)) * decay)
