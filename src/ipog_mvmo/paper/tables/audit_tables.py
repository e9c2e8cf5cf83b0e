"""The audit: printed beside reproduced, claim by claim, and the rows that cannot be."""

from collections.abc import Callable

import pandas as pd

from ipog_mvmo.analysis.significance import OUTCOMES, win_tie_loss
from ipog_mvmo.paper import notes
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks import outcomes
from ipog_mvmo.paper.checks.claims import cells_behind_miscounts, recount_claims
from ipog_mvmo.paper.checks.consistency import with_signs_restored
from ipog_mvmo.paper.tables.reading_tables import ran_closest
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.statistics_tables import EFFECT_RULE, rank_sum_rule, record_columns
from ipog_mvmo.reporting.table import (
    DIM,
    FUNCTION,
    Column,
    Table,
    TableRow,
    main_sample,
    pivot_wide,
    scientific,
    sort_rows,
    text_column,
    two_places,
    whole,
    yes_no,
)
from ipog_mvmo.reporting.wording import STATISTIC_HEADINGS

SETTINGS = {
    "default_reading": "Default reading",
    "closest_reading": "Closest reading",
    "equal_budget": "Equal budget",
    "origin": "Origin, default",
    "origin_small_t0": "Origin, strong barrier",
}
_MEASURES = {"lowest": "Lowest", "sole-lowest": "Strictly lowest", "zero": "Zero"}
_STATISTICS = {"best": "best", "worst": "worst", "mean": "mean", "std": "deviation"}


def verdict_counts(audit: Audit) -> Table:
    """Tabulate how many printed means each algorithm reaches."""
    return Table(
        "How the reproduced errors compare with the printed ones, in cases.",
        audit.verdict_counts.assign(shared_misses=audit.shared_misses).reset_index(),
        [
            wording.algorithm_column(audit),
            Column("cases", "Judged"),
            *(Column(outcome, outcome.capitalize()) for outcome in outcomes.OUTCOMES),
            Column("close", "Means match"),
            Column("shared_misses", "Missed where IPOG-MVMO misses"),
        ],
        [notes.RULE, notes.DEFAULT_READING, notes.mvmo(audit), wording.evaluations_note(audit)],
    )


def rows(audit: Audit) -> Table:
    """Tabulate Tables 2-8, printed beside reproduced."""
    table = sort_rows(audit.agreement, "function", "dim")
    return Table(
        "Tables 2-8, printed beside reproduced.",
        table.assign(close=table["close"].astype("boolean").mask(table["mean"].isna())),
        [
            FUNCTION,
            DIM,
            wording.algorithm_column(audit),
            *(
                Column(f"printed_{s}", h, scientific, "Printed")
                for s, h in STATISTIC_HEADINGS.items()
            ),
            Column("impossible", "Not ruled out", lambda flag: yes_no(not flag), "Printed"),
            *(
                Column(s, heading, scientific, "Reproduced", sample=main_sample)
                for s, heading in STATISTIC_HEADINGS.items()
            ),
            Column("evaluations", "Evals", whole, "Reproduced", sample=main_sample),
            text_column("verdict", "Outcome"),
            text_column("close", "Match", yes_no),
        ],
        [
            notes.RULE,
            "Not ruled out: our checks find no contradiction among the four printed values.",
            notes.mvmo(audit),
        ],
        blocks=True,
    )


def zero_error(audit: Audit) -> Table:
    """Tabulate Table 9, printed beside reproduced."""
    return Table(
        "Table 9, printed beside reproduced.",
        audit.zero_error_agreement,
        [
            wording.algorithm_column(audit),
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
            "functions, rounded up, to count as worse.",
            notes.mvmo(audit),
        ],
        blocks=True,
    )


def claims(audit: Audit) -> Table:
    """Tabulate the paper's counts: claimed, recounted and reproduced."""
    table = audit.claims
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
            f"Lowest: no higher than {wording.listed(map(audit.label, audit.paper_rivals))} at "
            "three digits, so ties count. Recounted: from the paper's own tables, bold where "
            "that differs from the claim. Where only some of a claim's cases were run, the cell "
            "gives the count, the cases run and, in brackets, the count in the paper's tables "
            "over those same cases.",
            miscounts(audit),
            f"{ran_closest(audit)} Few runs raise the best error, and lower the worst and the "
            "deviation."
            if audit.closest
            else "",
            notes.DEFAULT_READING,
            notes.origin_studies(audit),
            wording.evaluations_note(audit),
        ],
        blocks=True,
    )


def miscounts(audit: Audit) -> str:
    """Say how many of the paper's counts differ from a recount."""
    table = audit.claims
    wrong, cells = table["claimed"].ne(table["recounted"]).sum(), cells_behind_miscounts(table)
    cause = f" As few as {cells} misprinted cells would explain them all." if cells else ""
    mended = recount_claims(paper.printed_claims(), with_signs_restored(paper.printed_errors()), {})
    if (gone := wrong - mended["claimed"].ne(mended["recounted"]).sum()) > 0:
        cause += f" Minus signs that our source may have dropped account for {gone} of the {wrong}."
    return f"{wrong} of the text's {len(table)} counts differ from a recount of its tables.{cause}"


def _recount_differs(claim: TableRow) -> bool:
    return claim["recounted"] != claim["claimed"]


def _among(claim: TableRow) -> str:
    parts = [claim["function_class"], f"D = {claim['dim']}" if pd.notna(claim["dim"]) else None]
    return ", ".join(str(part) for part in parts if pd.notna(part)) or "all"


def _count(claim: TableRow, setting: str) -> str | None:
    count, cases = claim[setting], claim[f"{setting}_cases"]
    if cases == claim["cases"]:
        return str(count)
    return f"{count} of {cases} ({claim[f'{setting}_printed']})" if cases else None


def convergence(audit: Audit) -> Table:
    """Tabulate the claim of faster convergence."""
    return Table(
        "The claim of faster convergence than MVMO, in the panels of Figure 4.",
        sort_rows(audit.speed_counts, "setting", setting=list(SETTINGS)),
        [
            text_column("setting", "Setting", SETTINGS.__getitem__),
            Column("panels", "Panels run"),
            Column("equal_iterations", "Equal iterations", whole, "Faster in"),
            Column("iterations", "Iterations", whole, "Against the whole run"),
            Column("evaluations", "Evaluations", whole, "Against the whole run"),
        ],
        [
            "Faster: IPOG-MVMO's mean error reaches the last mean error of "
            f"{audit.label(audit.mvmo)} at an earlier recorded step than that rival does. Section "
            "3.2 makes the claim for iterations, from 12 panels whose values it does not print. "
            "Equal iterations tests it so: the rival's curve is cut where IPOG-MVMO's must end. "
            "Its whole run may have several times as many. Iterations count children and leave "
            "out the first two phases; evaluations include them.",
            wording.evaluations_note(audit),
        ],
    )


def impossible_caveat(audit: Audit) -> str:
    """Say whose rows are impossible, and how many a lost sign could explain."""
    rows = audit.impossible_rows
    of_the_method = rows["algorithm"].eq(paper.METHOD).sum()
    return (
        f"Of these rows {of_the_method} are IPOG-MVMO's and {len(rows) - of_the_method} its "
        "rivals'. We read the numbers from a web rendering that drops minus signs, and one lost "
        f"sign could mend up to {rows['lost_sign'].count()} rows."
    )


def impossible(audit: Audit) -> Table:
    """Tabulate the printed rows that contradict themselves."""
    return Table(
        f"Printed rows that no {paper.TRIALS} numbers can have.",
        sort_rows(audit.impossible_rows, "function", "dim"),
        [
            FUNCTION,
            DIM,
            text_column("algorithm", "Algorithm", paper.LABELS.__getitem__),
            Column("table", "Table"),
            *(Column(s, heading, scientific) for s, heading in STATISTIC_HEADINGS.items()),
            text_column("reason", "Reason"),
            text_column("lost_sign", "One lost sign"),
        ],
        [
            "Each printed value may be off by one in its last digit, a printed 0 may be anything "
            f"below {wording.ZERO}, and the deviation may have either divisor. The first reason "
            "found is given. The check shows that a row is inconsistent, not which value is "
            "wrong or why.",
            impossible_caveat(audit),
            "One lost sign: the value that would mend the row if its exponent were negative.",
        ],
        blocks=True,
    )


def spreads(audit: Audit) -> Table:
    """Tabulate the range of the errors over their deviation."""
    return Table(
        f"The median of (worst - best) / deviation at D = {paper.DIMS[-1]}.",
        audit.spreads.reset_index(),
        [
            wording.algorithm_column(audit),
            Column("printed", "Printed", "{:.1f}".format),
            Column("all_runs", "All our runs", "{:.1f}".format),
            Column("five_runs", "Our first five", "{:.1f}".format),
        ],
        [
            "Printed rows that contradict themselves are left out. The ratio grows with the number "
            "of runs, but errors that take only two values also give a low one. We found this "
            "after the fact, so it is a question and no finding."
        ],
    )


def records(audit: Audit) -> Table:
    """Tabulate the wins, ties and losses against each rival."""
    tests, pair = audit.rank_sum_tests, ["algorithm", "rival"]
    by_dim = pivot_wide(win_tie_loss(tests, ["dim"]), pair, "dim", list(OUTCOMES), prefix="d")
    dims = sorted(set(tests["dim"]))
    return Table(
        "Wins, ties and losses against each rival, in cases.",
        win_tie_loss(tests).merge(by_dim, on=pair),
        [
            *(wording.algorithm_column(audit, key) for key in pair),
            *record_columns(group="All cases"),
            Column("a12", "Mean A12", two_places, "All cases"),
            *(c for dim in dims if len(dims) > 1 for c in record_columns(f"d{dim}_", f"D = {dim}")),
        ],
        [
            rank_sum_rule(audit),
            EFFECT_RULE,
            wording.evaluations_note(audit),
        ],
        blocks=True,
    )


TABLES: dict[str, Callable[[Audit], Table | None]] = {
    "win_tie_loss": records,
    "audit_summary": verdict_counts,
    "audit_claims": claims,
    "audit_convergence": convergence,
    "audit_rows": rows,
    "audit_zero_error": zero_error,
    "audit_impossible": impossible,
    "audit_spreads": spreads,
}
