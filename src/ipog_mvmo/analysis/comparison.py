"""The main study of an experiment, seen from its subject. Each table is computed once."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from ipog_mvmo.analysis import fairness, profiles, significance
from ipog_mvmo.analysis.ranking import Ranking, mean_error_ranks, ranking
from ipog_mvmo.analysis.significance import BEATS, NOT_COMPARABLE, OUTCOMES
from ipog_mvmo.analysis.summary import (
    CASE,
    DIGITS,
    DIGITS_OF_VALUES,
    ROW,
    rank_within_cases,
    summarise,
    thresholds_of,
    zero_small_errors,
)
from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS, IMPORTED, MADE, SOURCE, STORED
from ipog_mvmo.results.folder import Results
from ipog_mvmo.results.schema import HOLM, Study

MEANS_ONLY = "means only"
BY_MEAN = ("lower", "equal", "higher")


class Comparison:
    """The tables of a main study. One that the experiment has no data for is empty."""

    def __init__(self, results: Results, study: Study | None = None) -> None:
        self.results, self.study = results, study or results.main
        self.suite = results.suite(self.study.suite)
        self.plain = self.suite.without_optimum & set(self.study.functions)
        self.digits = DIGITS_OF_VALUES if self.plain else DIGITS
        self.measure = "relative error" if self.suite.has_relative_errors else "error"
        self.measure = "value" if self.plain else self.measure
        self.runs = results.select(results.runs, self.study)
        self.has_constraints = "violation" in self.runs
        if results.subject and results.subject not in self.entries:
            raise ValueError(f"The subject, {results.subject}, has no run in the chosen grid.")

    def label(self, name: str) -> str:
        """Return an entry's label, or its name if the label is shared. Imports are marked."""
        entries = self.results.entries
        entry = entries[name]
        shared = sum(other.label == entry.label for other in entries.values()) > 1
        text = " ".join((name if shared else entry.label).split())
        return text + (" (imported)" if entry.imported else "")

    def present(self, names: Iterable[str]) -> list[str]:
        """Return those of these entries that have results in the main study."""
        have_runs = set(self.summary["algorithm"])
        return [name for name in names if name in have_runs]

    @cached_property
    def entries(self) -> list[str]:
        return self.present(sorted(self.study.entries, key=lambda n: n != self.results.subject))

    @cached_property
    def subjects(self) -> list[str]:
        """The entries that are tested against all others."""
        return self.entries[:1]

    @cached_property
    def rivals(self) -> list[str]:
        return [name for name in self.entries if name not in self.subjects]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The statistics of each entry and case. An import of means has only mean and deviation."""
        summary, cases = summarise(self.runs, self.suite.thresholds), set(self.study.cases)
        published = [
            (name, function, dim, mean, math.nan if std is None else std)
            for name in self.study.entries
            for suite, function, dim, mean, std in self.results.entries[name].summaries
            if suite == self.study.suite and (function, dim) in cases
        ]
        if published:
            means = pd.DataFrame(published, columns=[*ROW, "mean", "std"])
            means["mean"] = zero_small_errors(
                means["mean"], thresholds_of(means, self.suite.thresholds)
            )
            summary = pd.concat([summary, means] if len(summary) else [means], ignore_index=True)
            summary = summary.reindex(columns=summarise(self.runs[:0]).columns)
        return rank_within_cases(summary, self.digits)

    @cached_property
    def rank_sum_tests(self) -> pd.DataFrame:
        pairs = [(subject, rival) for subject in self.subjects for rival in self.rivals]
        return self.test_cases(self.runs, pairs)

    def test_cases(self, runs: pd.DataFrame, pairs: Sequence[tuple[str, str]]) -> pd.DataFrame:
        """Run the rank-sum tests of these pairs, with the experiment's correction."""
        corrected = self.results.marks == HOLM
        return significance.rank_sum_tests(runs, pairs, self.suite.thresholds, corrected=corrected)

    @cached_property
    def overall(self) -> pd.DataFrame:
        """Whether the first subject beats each rival, by a test over the functions."""
        pairs = [(self.subjects[0], rival) for rival in self.rivals]
        tests = significance.compare_over_functions(self.summary, pairs, self.digits)
        return self.if_fair(tests.set_index("rival", drop=False)).reset_index(drop=True)

    @cached_property
    def unequal(self) -> list[str]:
        """The rivals that had another budget than the subject. They are not ranked."""
        return fairness.rivals_with_other_budgets(self)

    @cached_property
    def stalled(self) -> list[str]:
        """The rivals that hardly searched, so that nobody can be said to beat them."""
        return fairness.stalled_rivals(self)

    def if_fair(self, tests: pd.DataFrame) -> pd.DataFrame:
        """Withhold the outcome of the sign tests, by rival, that an unfair pair has decided."""
        is_easy = tests.index.isin(self.stalled) & tests["overall"].eq(BEATS)
        is_unfair = is_easy | tests.index.isin(self.unequal)
        return tests.assign(overall=tests["overall"].mask(is_unfair, NOT_COMPARABLE))

    @cached_property
    def ranked_summary(self) -> pd.DataFrame:
        return self.summary[~self.summary["algorithm"].isin(self.unequal)]

    @cached_property
    def signed_ranks(self) -> pd.DataFrame:
        """The signed-rank tests in each dimension. Problems of fixed dimensions are pooled."""
        parts = []
        for dims in self.dim_groups.values():
            summary = self.summary[self.summary["dim"].isin(dims)]
            tests = significance.signed_rank_tests(
                summary, self.subjects[0], self.rivals, self.digits
            )
            tests.insert(1, "dim", dims[0] if len(dims) == 1 else "all")
            parts.append(tests)
        return pd.concat(parts, ignore_index=True)

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        """The tests, with the function's class and how the means compare."""
        summary = self.summary.assign(mean=self.summary["mean_rank"])
        ours, theirs = (summary[summary["algorithm"].isin(s)] for s in (self.subjects, self.rivals))
        rows = ours[[*ROW, "mean"]].merge(
            theirs[[*ROW, "mean"]].rename(columns={"algorithm": "rival"}),
            on=CASE,
            suffixes=("", "_rival"),
        )
        rows = rows.sort_values(
            ["rival", *CASE], key=lambda c: c.map(self.entries.index) if c.name == "rival" else c
        )
        rows = rows.merge(self.rank_sum_tests, how="left", on=["algorithm", "rival", *CASE])
        mean, rival_mean = rows["mean"], rows["mean_rival"]
        lower, equal, higher = BY_MEAN
        return rows[self.rank_sum_tests.columns].assign(
            outcome=rows["outcome"].fillna(MEANS_ONLY),
            by_mean=np.select([mean < rival_mean, mean > rival_mean], [lower, higher], equal),
            function_class=rows["function"].map(self.suite.class_of),
        )

    @cached_property
    def untested(self) -> dict[str, str]:
        """The rivals against which some case could not be tested, and why."""
        rows = self.outcomes[~self.outcomes["outcome"].isin(OUTCOMES)]
        return dict(zip(rows["rival"], rows["outcome"], strict=True))

    def record(self, *by: str) -> pd.DataFrame:
        """Count the outcomes in each group. Where nothing could be tested, they are missing."""
        flags = {outcome: self.outcomes["outcome"] == outcome for outcome in OUTCOMES}
        flags |= {side: self.outcomes["by_mean"] == side for side in BY_MEAN}
        flags["untested"] = ~self.outcomes["outcome"].isin(OUTCOMES)
        counts = self.outcomes.assign(**flags).groupby(list(by), as_index=False, sort=False)
        record = counts.agg(**{name: (name, "sum") for name in flags}, a12=("a12", "mean"))
        tested = record[list(OUTCOMES)].astype("Int64")
        return record.assign(**tested.mask(tested.sum(axis=1) == 0))

    @cached_property
    def dim_groups(self) -> dict[str, tuple[int, ...]]:
        """The dimensions that are reported together, by their heading."""
        if self.suite.fixed_dims:
            return {"All problems": self.study.dims}
        return {f"D = {dim}": (dim,) for dim in self.study.dims}

    @cached_property
    def rankings(self) -> dict[str, Ranking]:
        """Ranks in each dimension, and last over all of them if there are several."""
        summary = self.ranked_summary
        groups = {name: summary[summary["dim"].isin(d)] for name, d in self.dim_groups.items()}
        groups = {name: part for name, part in groups.items() if len(part)}
        if len(groups) > 1:
            groups["All dimensions"] = summary
        tests = {name: ranking(part, self.digits) for name, part in groups.items()}
        return {name: test for name, test in tests.items() if test}

    @cached_property
    def ranks(self) -> pd.DataFrame:
        """The ranks of the mean errors, in the cases (rows) that the first subject has."""
        subset = self.summary.loc[self.summary["algorithm"] == self.subjects[0], CASE]
        return mean_error_ranks(self.ranked_summary.merge(subset), self.digits)

    def above_the_best(self, runs: pd.DataFrame, *columns: str) -> pd.DataFrame:
        """Prepare errors for a log axis. Without an optimum, subtract the best value of any run.

        Where no finite value was found, ten times the function's greatest stands in.
        """
        finite = self.runs[np.isfinite(self.runs["error"]) & self.runs["function"].isin(self.plain)]
        best = runs["function"].map(finite.groupby("function")["error"].min()).astype(float)
        thresholds = thresholds_of(runs, self.suite.thresholds)
        shown = runs[list(columns)].apply(
            lambda c: (c - best).fillna(zero_small_errors(c, thresholds))
        )
        if not np.isfinite(shown.to_numpy(float)).all():
            greatest = shown.where(np.isfinite(shown)).max(axis=1).groupby(runs["function"])
            ceiling = 10 * greatest.transform("max")
            shown = shown.clip(upper=ceiling.where(ceiling > 0, 1.0), axis=0)
        return runs.assign(**shown)

    @cached_property
    def checkpoints(self) -> pd.DataFrame:
        return self.results.select(self.results.checkpoints, self.study)

    def budget(self, name: str, dim: int) -> int | None:
        """Return an entry's budget in one dimension."""
        return self.results.entries[name].budget(self.suite, dim)

    @cached_property
    def checkpoint_curves(self) -> pd.DataFrame:
        shown = self.above_the_best(self.checkpoints, *CHECKPOINT_COLUMNS)
        return profiles.checkpoint_curves(shown, self.budget)

    @cached_property
    def targets(self) -> np.ndarray:
        """The ECDF's targets, which reach high enough to tell most of these runs apart."""
        usual = self.runs[~self.runs["function"].isin(list(self.suite.thresholds))]
        return profiles.targets_for(usual["error"], 0 if self.suite.has_relative_errors else 2)

    @cached_property
    def ecdf(self) -> pd.DataFrame:
        """The ECDF in each dimension. Problems of fixed dimensions but one budget are pooled."""
        rows = self.checkpoints[~self.checkpoints["function"].isin(list(self.suite.thresholds))]
        curves = profiles.targets_reached(rows, self.budget, self.targets)
        budgets = {tuple(self.budget(n, dim) for n in self.entries) for dim in self.study.dims}
        if self.suite.fixed_dims and len(budgets) == 1 < len(self.study.dims):
            curves = curves.assign(dim="all")
        return profiles.run_length_ecdf(curves)

    @cached_property
    def sources(self) -> pd.DataFrame:
        """For each entry, how many of its runs were made here, stored or imported."""
        runs = self.results.select(self.results.runs, *self.results.studies.values())
        imported = runs["algorithm"].map(lambda name: self.results.entries[name].imported)
        source = runs.get(SOURCE, imported.map({True: IMPORTED, False: MADE}))
        counts = pd.crosstab(runs["algorithm"], source)
        order = [
            n for n in dict.fromkeys([*self.entries, *self.results.entries]) if n in counts.index
        ]
        counts = counts.reindex(index=order, columns=[MADE, STORED, IMPORTED], fill_value=0)
        return counts.rename_axis(columns=None).reset_index()
