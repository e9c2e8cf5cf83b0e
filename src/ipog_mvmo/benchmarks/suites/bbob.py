"""The 24 noiseless BBOB functions, as COCO computes them."""

import numpy as np

from ipog_mvmo.benchmarks.suite import Case, Function, Suite, UsualProtocol
from ipog_mvmo.evaluation.evaluators import PythonEvaluator

_CLASSES = {
    "separable": range(1, 6),
    "moderate": range(6, 10),
    "ill-conditioned": range(10, 15),
    "multimodal": range(15, 20),
    "weakly structured": range(20, 25),
}
_INSTANCES = (*range(1, 6), *range(71, 81))  # COCO's default.


def _build(case: Case) -> Function:
    import cocoex

    f = cocoex.BareProblem("bbob", case.function, case.dim, case.instance)
    bounds = np.tile([-5.0, 5.0], (case.dim, 1))
    return Function(PythonEvaluator(f, batched=True), bounds, f.best_value())


# BBOB fixes no budget, so it gets that of the CEC competitions.
_PROTOCOL = UsualProtocol(dims=(10, 20, 40), runs=len(_INSTANCES), evaluations_per_dim=10_000)
_DIMS = (2, 3, 5, 10, 20, 30, 40)

SUITES = [Suite("bbob", "BBOB", _CLASSES, _DIMS, _PROTOCOL, _build, _INSTANCES, "coco-experiment")]
