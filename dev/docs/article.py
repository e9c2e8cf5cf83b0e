"""The numbers and tables of docs/article.md, by the names that it marks them with."""

from functools import cache

import pandas as pd

from dev.docs.measured import _hours, stored, table
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import CLOSEST, LITERAL, Audit
from ipog_mvmo.paper.checks import consistency, leads
from ipog_mvmo.paper.checks.claims import cells_behind_miscounts
from ipog_mvmo.paper.checks.outcomes import (
    MARGIN,
    OUTCOMES,
    REACHED,
)
from ipog_mvmo.paper.facts import Facts
from ipog_mvmo.paper.tables.outcome_tables import format_counts
from ipog_mvmo.reporting.wording import listed
from ipog_mvmo.results.stored import AUDITED

_ROLES = {
    "literal": "IPOG-MVMO, literal",
    "default": "IPOG-MVMO, default",
    "closest": "IPOG-MVMO, closest",
    "control": "MVMO-SH, against IPOG-MVMO's errors",
    "nbipop-acma": "NBIPOPaCMA, against its own",
    "pvade": "PVADE, against its own",
    "mvmo": "MVMO-SH, against the printed MVMO",
}


@cache
def facts() -> Facts:
    return Facts(Audit(stored()))


def _short(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.2g}".replace("e-0", "e-")


def _cases(rows: pd.DataFrame) -> str:
    by_dim = rows.sort_values("function").groupby("dim")["function"]
    return "; ".join(f"{listed(f'F{f}' for f in each)} at D = {dim}" for dim, each in by_dim)


def _range(numbers: pd.Series, form: str) -> str:
    return " to ".join(dict.fromkeys(map(form.format, (numbers.min(), numbers.max()))))


def outcomes_table() -> str:
    counts = facts().counts
    rows = (
        [label, format_counts(counts.loc[role]), format_counts(counts.loc[role], "lead_")]
        for role, label in _ROLES.items()
    )
    return (
        "\n"
        + table(["reached / undecided / missed", "all cases", "the leads"], rows, [3, 1, 1])
        + "\n"
    )


def leads_table() -> str:
    audit, key = facts().audit, ["dim", "function"]
    default = audit.trial_cases.query("role == 'default' and lead").set_index(key).sort_index()
    kinds = (leads.READING, leads.CHOICE), (leads.RIVAL,)
    columns = [default, *(leads.best_of(audit.lead_cases, *each).set_index(key) for each in kinds)]

    def cell(row: pd.Series) -> str:
        text = _short(row["mean"])
        return {REACHED: f"**{text}**", "undecided": f"{text} (?)"}.get(row["verdict"], text)

    rows = (
        [f"F{case[1]}", case[0], _short(row["printed_mean"]), _short(MARGIN.limit(row["level"]))]
        + [cell(column.loc[case]) for column in columns]
        for case, row in default.iterrows()
    )
    headings = ["function", "D", "printed", "limit", "default", "best variant", "best other"]
    return "\n" + table(headings, rows) + "\n"


def _of_the_leads() -> dict[str, object]:
    cases = facts().audit.lead_cases
    reached = cases[cases["verdict"] == REACHED].groupby(["kind", "name"]).size()
    readings = cases[cases["kind"] == leads.READING]
    ours, theirs = (
        leads.best_of(cases, leads.READING, leads.CHOICE),
        leads.best_of(cases, leads.RIVAL),
    )
    nobody = ours[ours["verdict"] == "missed"].merge(
        theirs.loc[theirs["verdict"] == "missed", ["dim", "function"]]
    )
    solver = cases[cases["name"] == "trust-constr"].set_index("function")
    unpolished = cases[cases["name"].eq("default-unpolished") & cases["dim"].eq(10)].set_index(
        "function"
    )
    wide = facts().with_a_wide_margin
    by_any, by_rivals = facts().leads_by_any(), facts().leads_by_any(leads.RIVAL)
    return {
        "leads": len(ours),
        "readings": facts().tried[leads.READING],
        "choices": facts().tried[leads.CHOICE],
        "variants": facts().tried[leads.READING] + facts().tried[leads.CHOICE],
        **{f"any_{outcome}": by_any[outcome] for outcome in OUTCOMES},
        **{f"rivals_{outcome}": by_rivals[outcome] for outcome in OUTCOMES},
        "fewest_missed": readings[readings["verdict"] == "missed"].groupby("name").size().min(),
        "choice_most": reached[leads.CHOICE].max(),
        "picks": cases["kind"].eq(leads.PICK).sum(),
        "picks_reached": reached[leads.PICK].sum(),
        "picks_missed": (cases["kind"].eq(leads.PICK) & cases["verdict"].eq("missed")).sum(),
        "cma_reached": reached[leads.RIVAL, "nbipop-acma"],
        "srtde_reached": reached[leads.RIVAL, "l-srtde"],
        "nobody": len(nobody),
        "nobody_cases": _cases(nobody),
        "solver_means": listed(map(_short, solver["mean"].sort_index())),
        "own_solver_means": listed(map(_short, unpolished["mean"].sort_index())),
        **{f"wide_{outcome}": wide[f"lead_{outcome}"] for outcome in OUTCOMES},
    }


def _of_the_claims() -> dict[str, object]:
    audit, found = facts().audit, {}
    for statistic in "best", "mean":
        claim = facts().claim(statistic)
        for name in "claimed", "default_reading", "closest_reading", "equal_budget":
            found[f"{statistic}_{name.partition('_')[0]}"] = claim[name]
    for name in "default", "closest":
        faster = facts().faster(f"{name}_reading")
        found |= {
            f"{name}_iterations": faster["equal_iterations"],
            f"{name}_evaluations": faster["evaluations"],
        }
    for role, name in ("default", paper.METHOD), ("closest", CLOSEST), ("literal", LITERAL):
        tests = audit.head_to_head[audit.head_to_head["algorithm"] == name]
        found[f"{role}_cost"] = _short(audit.cost_ratio(name))
        for outcome, word in (
            ("beats", "beats"),
            ("loses", "loses"),
            ("no significant difference", "ties"),
        ):
            rivals = tests.loc[tests["overall"] == outcome, "rival"].map(audit.label)
            found[f"{role}_{word}"] = listed(rivals) if len(rivals) else "none"
    best = audit.best_run_counts.loc["default"]
    return found | {"best_leads": best["lead_cases"], "best_leads_within": best["lead_within"]}


def _of_the_phases() -> dict[str, object]:
    audit, found = facts().audit, {}
    for name, form in ("ipm", "{:.1f}"), ("ogm", "{:.2f}"), ("mvmo", "{:.1f}"):
        found[f"{name}_gain"] = _range(facts().phase(name)["gain"], form)
    for test in audit.phases_help.itertuples():
        word = test.phase.split()[0]
        found |= {f"{word}_ahead": test.ahead, f"{word}_behind": test.behind}
    rows = audit.results.select(audit.results.phases, audit.study)
    ends = rows[rows["algorithm"] == paper.METHOD].pivot(
        index=["dim", "function", "seed"], columns="phase", values="evaluations"
    )
    spent = (ends["ogm"] - ends["ipm"]).loc[lambda each: each > 0]
    capped = spent >= 500 * spent.index.get_level_values("dim")
    share = _range(100 * facts().phase("ipm")["share"], "{:.0f}")
    return found | {"ipm_share": share, "capped": capped.sum(), "ogm_runs": f"{len(spent):,}"}


def _of_the_print() -> dict[str, object]:
    audit = facts().audit
    rows, claims, printed = audit.impossible_rows, audit.claims, paper.printed_errors()
    with_five = [
        not consistency.contradiction(r, 5) for r in printed.loc[rows.index].to_dict("records")
    ]
    repeated = consistency.repeated_rows(printed)
    low, high = (
        audit.spreads.loc[[paper.METHOD, "nbipop-acma"]],
        audit.spreads.loc[["pvade", audit.mvmo]],
    )
    return {
        "rows": len(printed),
        "impossible": len(rows),
        "impossible_own": rows["algorithm"].eq(paper.METHOD).sum(),
        "lost_sign": rows["lost_sign"].count(),
        "with_five": sum(with_five),
        "counts": len(claims),
        "miscounts": claims["claimed"].ne(claims["recounted"]).sum(),
        "cells": cells_behind_miscounts(claims),
        "repeated": len(repeated),
        "repeated_functions": listed(f"F{f}" for f in sorted(set(repeated["function"]))),
        "spread_low": _range(low["printed"], "{:.1f}"),
        "spread_high": _range(high["printed"], "{:.1f}"),
        "spread_fifty": _range(audit.spreads["all_runs"], "{:.1f}"),
        "spread_five": _range(audit.spreads["five_runs"], "{:.1f}"),
    }


@cache
def numbers() -> dict[str, object]:
    audit, counts = facts().audit, facts().counts
    outside = audit.results.table("outside_the_box.csv").sum(numeric_only=True)
    closest = audit.runs_with_readings.query("algorithm == @CLOSEST").groupby(["function", "dim"])
    return {
        "cases": paper.CASES,
        "runs": f"{sum(len(stored(name).runs) for name in ('', *AUDITED)):,}",
        "hours": f"{sum(map(_hours, ('', *AUDITED))):.0f}",
        "outside": f"{100 * outside['outside'] / outside['runs']:.0f}",
        "closest_runs": _range(closest.size(), "{}"),
        "shared_misses": audit.shared_misses["nbipop-acma"],
        **{f"{role}_{key}": value for (role, key), value in counts.stack().items()},
        **{f"{role}_{key}": value for (role, key), value in audit.fit.stack().items()},
        **_of_the_leads(),
        **_of_the_claims(),
        **_of_the_phases(),
        **_of_the_print(),
    }
