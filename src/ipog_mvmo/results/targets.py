"""The errors that run-length distributions count as targets: five in each power of ten."""

import numpy as np

from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW

TARGETS = np.logspace(round(np.log10(ZERO_BELOW)), 2, 51)


def share_of_targets(errors: np.ndarray) -> np.ndarray:
    return 1 - np.searchsorted(TARGETS, errors) / len(TARGETS)
