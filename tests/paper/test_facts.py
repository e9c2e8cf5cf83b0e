"""The verdict is given only to runs that bear it out."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from ipog_mvmo import load_results
from ipog_mvmo.paper import verdict
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.facts import Facts


@pytest.fixture(scope="module")
def stored():
    return Facts(Audit(load_results()))


def with_counts(facts, role, **changes):
    audit = Audit.__new__(Audit)
    vars(audit).update(vars(facts.audit), trial_counts=facts.counts.copy())
    for column, count in changes.items():
        audit.trial_counts.loc[role, column] = count
    return Facts(audit)


def test_the_stored_runs_support_the_finding_in_few_words(stored):
    assert stored.support_the_finding
    prose = re.sub(r"^\|.*", "", verdict.verdict(stored), flags=re.MULTILINE)
    assert len(prose.split()) <= 260
    assert len(stored.counts) == 10
    assert stored.counts.loc[["literal", "closest"], "undecided"].max() <= 8


@pytest.mark.parametrize(
    ("role", "changes"),
    [
        ("closest", {"lead_missed": 8}),
        ("origin", {"lead_reached": 8}),
        ("pvade", {"reached": 42}),
        ("default", {"cases": 83}),
    ],
)
def test_each_sentence_needs_its_data(stored, role, changes):
    assert with_counts(stored, role).support_the_finding
    changed = with_counts(stored, role, **changes)
    assert not changed.support_the_finding
    assert verdict.headline(changed) != verdict.headline(stored)


@pytest.mark.parametrize("change", [{"evaluations_per_dim": 10}, {"options": {"t0": 5.0}}])
def test_a_changed_entry_is_not_taken_for_the_papers_method(stored, change):
    changed, results = with_counts(stored, "default"), stored.audit.results
    entries = {**results.entries, "ipog-mvmo": replace(results.entries["ipog-mvmo"], **change)}
    changed.audit.results = replace(results, entries=entries)
    assert not changed.support_the_finding
    assert changed.label("default") != stored.label("default")


def test_a_subset_gets_the_counts_of_its_own_cases(make_results):
    grid = {"entries": ["ipog-mvmo", "mvmo-sh"], "functions": [1, 14, 15], "seeds": 5}
    folder = make_results(grid, level=lambda s, name, f, d: 1e6 * (name == "mvmo-sh" or f == 14))
    facts = Facts(Audit(load_results(folder)))
    assert not facts.support_the_finding
    counts = facts.counts[["cases", "reached", "missed", "lead_cases", "lead_reached"]]
    assert counts.T.to_dict("list") == {
        "mvmo": [3, 0, 3, 2, 0],
        "control": [3, 0, 3, 2, 0],
        "default": [3, 2, 1, 2, 1],
    }


def test_the_stored_outcomes_are_those_of_the_stored_runs(stored):
    table = pd.read_csv(stored.audit.results.folder / "tables/outcomes.csv")
    assert list(table) == [
        "suite",
        "algorithm",
        "printed",
        "function",
        "dim",
        "runs",
        "lead",
        "printed_mean",
        "limit",
        "mean",
        "outcome",
    ]
    assert table.groupby(["suite", "algorithm", "printed"]).size().tolist() == [84] * 10
    assert table["outcome"].tolist() == stored.audit.trial_cases["verdict"].tolist()
