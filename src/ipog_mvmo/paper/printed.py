"""The paper's protocol and its printed numbers."""

from decimal import Decimal
from pathlib import Path

import pandas as pd

from ipog_mvmo.analysis.summary import STATISTICS
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.locations import package_path

METHOD = "ipog-mvmo"
METHOD_AT_EQUAL_BUDGET = "ipog-mvmo-equal"
RIVALS = ("nbipop-acma", "pvade", "mvmo")
MVMO_SH = "mvmo-sh"  # Which MVMO the paper ran is our inference: see docs/algorithms.md.
IN_OUR_STUDY = (METHOD, METHOD_AT_EQUAL_BUDGET, *RIVALS, MVMO_SH, "yypo", "shade")
LABELS = {
    "nbipop-acma": "NBIPOPaCMA",
    "pvade": "PVADE",
    "mvmo": "MVMO",
    "yypo": "YYPO",
    METHOD: "IPOG-MVMO",
}
TRIALS = 50
ITERATIONS = 100_000  # NP
DIMS = (10, 30, 50)

SUITE, ORIGIN_SUITE = "cec2013", "cec2013-origin"
CLASSES, CLASS_OF = load_suite(SUITE).classes, load_suite(SUITE).class_of
CASES = len(CLASS_OF) * len(DIMS)
TABLE_FUNCTIONS = {
    2: range(1, 6),
    3: range(6, 10),
    4: range(10, 14),
    5: range(14, 18),
    6: range(18, 21),
    7: range(21, 25),
    8: range(25, 29),
}
FIGURE_FUNCTIONS = {1: range(1, 11), 2: range(11, 21), 3: range(21, 29)}
CONVERGENCE_FUNCTIONS = (9, 14, 15, 24)


def _published(name: str) -> Path:
    return package_path("data/published") / name


def last_digit(printed: str) -> float:
    """Return how far the true value may lie from a printed one, whether rounded or truncated."""
    value = Decimal(printed)
    return 10.0 ** int(value.as_tuple().exponent) if value else ZERO_BELOW


def printed_errors() -> pd.DataFrame:
    """Load Tables 2-8, with the uncertainty of each printed value in `<statistic>_digit`."""
    table = pd.read_csv(_published("errors.csv"), dtype=dict.fromkeys(STATISTICS, str))
    for statistic in STATISTICS:
        table[f"{statistic}_digit"] = table[statistic].map(last_digit)
        table[statistic] = table[statistic].map(float)
    return table


def printed_zero_error() -> pd.DataFrame:
    """Load Table 9."""
    return pd.read_csv(_published("zero_error.csv"))


def printed_parameters() -> pd.DataFrame:
    """Load Table 1."""
    return pd.read_csv(_published("parameters.csv"), dtype=str)


def printed_claims() -> pd.DataFrame:
    """Load the counts of cases that Sections 3.2 and 4 state."""
    return pd.read_csv(_published("claims.csv"), dtype={"section": str, "dim": "Int64"})
