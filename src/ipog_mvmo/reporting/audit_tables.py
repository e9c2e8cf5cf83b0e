"""The audit: printed beside reproduced, claim by claim, and the rows that cannot be."""

from collections.abc import Callable

import pandas as pd

from ipog_mvmo.analysis import Analysis, paper
from ipog_mvmo.analysis.agreement import ROW_LEVEL, VERDICTS
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.table import (
    DIM,
    FUNCTION,
    Column,
    Row,
    Sample,
    Table,
    in_order,
    scientific,
    text_column,
    whole,
)
from ipog_mvmo.reporting.wording import STATISTIC_HEADINGS

AGREEMENT_RULE = (
    "A row is worse (or better) if the reproduced mean lies above (or below) the printed one by "
    "more than Welch's test allows, or if more runs lie above (or below) the printed range than "
    "chance allows. It agrees if neither holds and the means are close: (reproduced + 1) / "
    "(printed + 1) lies between 1/2 and 2. Any other row is unclear. Each printed value may be off "
    f"by one in its last digit, plus 1e-8. The tests aim at {ROW_LEVEL:.0%} of false alarms a row."
)
SETTINGS = {
    "paper_settings": "Paper's settings",
    "equal_budget": "Equal budget",
    "origin": "Optimum at origin",
    "origin_small_t0": "Origin, small t0",
}
_MEASURES = {"lowest": "Lowest", "sole-lowest": "Strictly lowest", "zero": "Zero"}
_STATISTICS = {"best": "best", "worst": "worst", "mean": "mean", "std": "deviation"}


def yes_no(flag: bool) -> str:
    return "yes" if flag else "no"


def main_sample(row: Row) -> Sample:
    return Sample("main", row["algorithm"], row["function"], row["dim"])


def verdict_counts(analysis: Analysis) -> Table:
    return Table(
        "How the reproduced errors compare with the printed ones, in cases.",
        analysis.verdict_counts.reset_index(),
        [
            wording.algorithm_column(analysis),
            Column("cases", "Judged"),
            *(Column(verdict, verdict.capitalize()) for verdict in VERDICTS),
            Column("far_worse", "Worse and not close"),
        ],
        [AGREEMENT_RULE, wording.evaluations_note(analysis)],
    )


def rows(analysis: Analysis) -> Table:
    table = in_order(analysis.agreement, "function", "dim")
    return Table(
        "Tables 2-8, printed beside reproduced.",
        table.assign(close=table["close"].astype("boolean").mask(table["mean"].isna())),
        [
            FUNCTION,
            DIM,
            wording.algorithm_column(analysis),
            *(
                Column(f"printed_{s}", h, scientific, "Printed")
                for s, h in STATISTIC_HEADINGS.items()
            ),
            Column("impossible", "Possible", lambda flag: yes_no(not flag), "Printed"),
            *(
                Column(s, heading, scientific, "Reproduced", sample=main_sample)
                for s, heading in STATISTIC_HEADINGS.items()
            ),
            Column("evaluations", "Evals", whole, "Reproduced", sample=main_sample),
            text_column("verdict", "Verdict"),
            text_column("close", "Close", yes_no),
        ],
        [AGREEMENT_RULE, "Possible: some 50 numbers have the four printed values."],
        blocks=True,
    )


def zero_error(analysis: Analysis) -> Table:
    return Table(
        "Table 9, printed beside reproduced.",
        analysis.zero_error_agreement,
        [
            wording.algorithm_column(analysis),
            text_column("function_class", "Class"),
            DIM,
            Column("printed_percent", "Printed %", "{:.4g}".format),
            Column("percent", "Reproduced %", "{:.4g}".format),
            Column("evaluations", "Evals", whole),
            text_column("verdict", "Verdict"),
        ],
        [
            "A cell agrees if the printed number of functions is at least the number solved here "
            "in one run in ten, and at most one more than the number ever solved. Only whole "
            f"classes are compared. With n runs, a shortfall must exceed {paper.TRIALS} / n "
            "functions, rounded up, to count as worse."
        ],
        blocks=True,
    )


def claims(analysis: Analysis) -> Table:
    table = analysis.claims
    records = table.to_dict("records")
    settings = {name: text for name, text in SETTINGS.items() if table[f"{name}_cases"].any()}
    shown = pd.DataFrame(
        {
            "claim": [f"{_MEASURES[r['measure']]} {_STATISTICS[r['statistic']]}" for r in records],
            "among": [_among(row) for row in records],
            **{f"{name}_text": [_count(row, name) for row in records] for name in settings},
        }
    )
    return Table(
        "The paper's counts of cases for IPOG-MVMO: claimed, recounted and reproduced.",
        pd.concat([table, shown], axis=1),
        [
            text_column("claim", "Claim"),
            text_column("among", "Among"),
            text_column("section", "Section"),
            Column("cases", "Cases"),
            Column("claimed", "Claimed", group="Paper"),
            Column("recounted", "Recounted", group="Paper", bold=_recount_differs),
            *(Column(f"{name}_text", text, group="Reproduced") for name, text in settings.items()),
        ],
        [
            "Lowest: no higher than NBIPOPaCMA, PVADE and MVMO at three digits, so ties count. "
            "Recounted: from the paper's own tables, bold where that differs from the claim. Where "
            "only some of a claim's cases were run, the cell gives the count, the cases run and, "
            "in brackets, the count in the paper's tables over those same cases.",
            wording.studies_note(analysis, "centre-bias", "centre-bias-high"),
            wording.evaluations_note(analysis),
        ],
        blocks=True,
    )


def _recount_differs(claim: Row) -> bool:
    return claim["recounted"] != claim["claimed"]


def _among(claim: Row) -> str:
    parts = [claim["function_class"], f"D = {claim['dim']}" if pd.notna(claim["dim"]) else None]
    return ", ".join(str(part) for part in parts if pd.notna(part)) or "all"


def _count(claim: Row, setting: str) -> str | None:
    count, cases = claim[setting], claim[f"{setting}_cases"]
    if cases == claim["cases"]:
        return str(count)
    return f"{count} of {cases} ({claim[f'{setting}_printed']})" if cases else None


def convergence(analysis: Analysis) -> Table:
    return Table(
        "The claim of faster convergence than MVMO, in the panels of Figure 4.",
        in_order(analysis.speed_counts, "setting", setting=list(SETTINGS)),
        [
            text_column("setting", "Setting", SETTINGS.__getitem__),
            Column("panels", "Panels run"),
            Column("iterations", "Iterations", whole, "Faster in"),
            Column("evaluations", "Evaluations", whole, "Faster in"),
        ],
        [
            "Faster: IPOG-MVMO's mean error reaches MVMO's final mean error at an earlier recorded "
            "step than MVMO's does. Iterations leave out the first two phases; evaluations include "
            "them. Section 3.2 makes the claim for iterations, from 12 panels whose values it does "
            "not print, so it cannot be recounted.",
            wording.evaluations_note(analysis),
        ],
    )


def impossible(analysis: Analysis) -> Table:
    return Table(
        f"Printed rows that no {paper.TRIALS} numbers can have.",
        in_order(analysis.impossible_rows, "function", "dim"),
        [
            FUNCTION,
            DIM,
            text_column("algorithm", "Algorithm", paper.LABELS.__getitem__),
            Column("table", "Table"),
            *(Column(s, heading, scientific) for s, heading in STATISTIC_HEADINGS.items()),
            text_column("reason", "Reason"),
        ],
        [
            "Each printed value may be off by one in its last digit, a printed 0 may be anything "
            "below 1e-8, and the deviation may have either divisor. The first reason found is "
            "given. The check shows that a row is inconsistent, not which value is wrong or why."
        ],
        blocks=True,
    )


TABLES: dict[str, Callable[[Analysis], Table | None]] = {
    "audit_summary": verdict_counts,
    "audit_claims": claims,
    "audit_convergence": convergence,
    "audit_rows": rows,
    "audit_zero_error": zero_error,
    "audit_impossible": impossible,
}
