"""bias.json, the outcome of the bias check, and what it means in words."""

from pathlib import Path
from typing import Any

from ipog_mvmo.results.files import read_json

BIAS_FILE = "bias.json"

# For each check, what it means to be flagged and to be cleared.
_MEANINGS = {
    "centre": (
        "Centre: BIASED. Its errors are {factor} times larger when the optimum is moved away from "
        "the centre of the bounds.",
        "Centre: no bias found. Moving the optimum off the centre does not clearly harm it.",
    ),
    "diagonal": (
        "Diagonal: BIASED. On pure noise, its best points' coordinates tend to share one sign.",
        "Diagonal: no bias found. On pure noise, its best points favour no diagonal.",
    ),
    "axes": (
        "Axes: its errors are {factor} times larger on a rotated function. That is not a fault.",
        "Axes: rotating the function does not clearly harm it.",
    ),
}


def read_bias(folder: Path) -> dict[str, Any]:
    """Return the content of bias.json, or nothing."""
    if not (folder / BIAS_FILE).exists():
        return {}
    with read_json(folder / BIAS_FILE) as content:
        return content


def describe_bias(bias: dict[str, Any]) -> list[str]:
    """Describe each check's outcome in a sentence."""
    if "failed" in bias:
        return [f"The bias check gave no answer: {bias['failed']}"]
    if not bias:
        return []
    lines = []
    for name, (flagged, cleared) in _MEANINGS.items():
        factor = float(f"{10 ** bias[name]['value']:.2g}")
        shown = f"{factor:,.0f}" if factor < 1e6 else f"{factor:.0e}"
        lines.append(flagged.format(factor=shown) if bias[name]["flagged"] else cleared)
        if bias[name].get("starts_at_centre"):
            lines[-1] += (
                " It evaluates the exact centre, which finds that optimum without a search."
            )
    return lines
