"""The paper's protocol and its printed numbers."""

from decimal import Decimal
from pathlib import Path

import pandas as pd

METHOD = "ipog-mvmo"
METHOD_AT_EQUAL_BUDGET = "ipog-mvmo-equal"
RIVALS = ("nbipop-acma", "pvade", "mvmo")
LABELS = {
    "nbipop-acma": "NBIPOPaCMA",
    "pvade": "PVADE",
    "mvmo": "MVMO",
    "yypo": "YYPO",
    METHOD: "IPOG-MVMO",
}
TRIALS = 50
DIMS = (10, 30, 50)
ZERO_BELOW = 1e-8
STATISTICS = ("best", "worst", "mean", "std")
CASE = ["function", "dim"]
ROW = ["algorithm", *CASE]

CLASSES = {"unimodal": range(1, 6), "multimodal": range(6, 21), "composition": range(21, 29)}
CLASS_OF = {function: name for name, functions in CLASSES.items() for function in functions}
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
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "_project" / "data" / "published" / name
    return in_wheel if in_wheel.exists() else package.parents[1] / "data" / "published" / name


def last_digit(printed: str) -> float:
    """How far the true value may lie from a printed one, whether rounded or cut off."""
    value = Decimal(printed)
    return 10.0 ** int(value.as_tuple().exponent) if value else ZERO_BELOW


def printed_errors() -> pd.DataFrame:
    """Tables 2-8, with the uncertainty of each printed value in `<statistic>_digit`."""
    table = pd.read_csv(_published("errors.csv"), dtype=dict.fromkeys(STATISTICS, str))
    for statistic in STATISTICS:
        table[f"{statistic}_digit"] = table[statistic].map(last_digit)
        table[statistic] = table[statistic].map(float)
    return table


def printed_zero_error() -> pd.DataFrame:
    """Table 9."""
    return pd.read_csv(_published("zero_error.csv"))


def printed_parameters() -> pd.DataFrame:
    """Table 1."""
    return pd.read_csv(_published("parameters.csv"), dtype=str)


def printed_claims() -> pd.DataFrame:
    """The counts of cases stated in Sections 3.2 and 4."""
    return pd.read_csv(_published("claims.csv"), dtype={"section": str, "dim": "Int64"})
