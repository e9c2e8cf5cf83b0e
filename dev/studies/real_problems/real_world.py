"""CEC 2011's 22 real-world problems and CEC 2019's 10 functions, as minionpy computes them."""

from functools import partial
from typing import Any

import minionpy
import numpy as np

TITLE = "CEC 2011 and CEC 2019"


def _value(function: Any, x: np.ndarray) -> float:
    return float(function([x.tolist()])[0])


PROBLEMS = {
    f"{year}-F{number}": {"function": partial(_value, f), "bounds": f.bounds, "class": str(year)}
    for year, kind, count in (
        (2011, minionpy.CEC2011Functions, 22),
        (2019, minionpy.CEC2019Functions, 10),
    )
    for number in range(1, count + 1)
    for f in [kind(number)]
}
