"""A Gaussian process with a Matern 5/2 kernel, a length scale for each variable, and noise.

Several outputs share the kernel. Each fit takes one step of Rprop on the marginal likelihood from
where the last one ended, which keeps the time for a fit short and constant.
"""

import numpy as np

from ipog_mvmo.algorithms.surrogate.distances import Distances
from ipog_mvmo.numerics.dense import exps, inverse, multiply_padded, product
from ipog_mvmo.numerics.memory import Array, Indices, matrix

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
        z = features * self._stretch
        falls = self._know(z)
        ones = self._inverse.sum(axis=0)
        self._means = product(ones[None], outputs)[0] / ones.sum()
        self._coefficients = product(self._inverse, outputs - self._means)
        variances = (self._coefficients * (outputs - self._means)).sum(axis=0) / count
        self._sizes = np.sqrt(np.maximum(variances, 1e-12))
        self.deviations_of_noise = np.sqrt(self.noise) * self._sizes
        self._learn(z, falls)
        self._prepare_predictions()
        self.fits += 1

    def _know(self, z: Array) -> Array:
        self._known = Distances(z)
        kernel, falls = (rows[:, : len(z)] for rows in self._known.matern(z))
        np.fill_diagonal(kernel, kernel.diagonal() + self.noise)
        self._inverse = inverse(kernel)
        return falls

    def _prepare_predictions(self) -> None:
        """Put the coefficients beside the inverse, so that one product gives mean and variance."""
        (fitted, outputs), count = self._coefficients.shape, len(self._inverse)
        self._factors = matrix(count, count + outputs)
        self._factors[:, :count] = self._inverse
        self._factors[:fitted, count : count + outputs] = self._coefficients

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
        self._know(np.vstack([self._known.points, features * self._stretch]))
        self._prepare_predictions()

    def predict(self, features: Array) -> tuple[Array, Array]:
        """Return the mean and the deviation of each output."""
        kernel, _ = self._known.matern(features * self._stretch)
        count, outputs = len(self._inverse), len(self._means)
        found = matrix(len(features), count + outputs)
        multiply_padded(found, kernel, self._factors)
        mean = self._means + found[:, count : count + outputs]
        variance = 1 - (found[:, :count] * kernel[:, :count]).sum(axis=1)
        return mean, np.sqrt(np.maximum(variance, 0))[:, None] * self._sizes
