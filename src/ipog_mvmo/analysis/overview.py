"""Every analysis of one experiment, each computed when first asked for."""

import math
from collections.abc import Iterable
from functools import cached_property

import pandas as pd

from ipog_mvmo.analysis import ablation, agreement, centre_bias, convergence, paper, significance
from ipog_mvmo.analysis.claims import recount_claims
from ipog_mvmo.analysis.consistency import MEAN_ABOVE, MEAN_BELOW, impossible_rows
from ipog_mvmo.analysis.paper import METHOD, METHOD_AT_EQUAL_BUDGET
from ipog_mvmo.analysis.results import Results
from ipog_mvmo.analysis.summary import rank_within_cases, summarise, zero_error_shares


class Analysis:
    """A table that the experiment has no data for is empty."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.study = results.main
        self.runs = results.select(results.runs, self.study)
        self.curves = results.select(results.curves, self.study)
        self.origin_runs = self._rows_of(results.runs, "centre-bias", "centre-bias-high")
        self.ablation_runs = self._rows_of(results.runs, "ablation")
        self.printed = paper.printed_errors()

    def _rows_of(self, table: pd.DataFrame, *studies: str) -> pd.DataFrame:
        known = self.results.studies
        rows = [self.results.select(table, known[name]).index for name in studies if name in known]
        return table[table.index.isin([row for part in rows for row in part])]

    def present(self, names: Iterable[str]) -> list[str]:
        """Those of these entries that have runs in the main study."""
        have_runs = set(self.summary["algorithm"])
        return [name for name in names if name in have_runs]

    @cached_property
    def entries(self) -> list[str]:
        return self.present(self.study.entries)

    @cached_property
    def subjects(self) -> list[str]:
        """The entries that are tested against all others."""
        return self.present([METHOD, METHOD_AT_EQUAL_BUDGET]) or self.entries[:1]

    @cached_property
    def summary(self) -> pd.DataFrame:
        return rank_within_cases(summarise(self.runs))

    @cached_property
    def paper_summary(self) -> pd.DataFrame:
        """The algorithms of Tables 2-8, ranked among themselves."""
        return rank_within_cases(
            self.summary[self.summary["algorithm"].isin([*paper.RIVALS, METHOD])]
        )

    @cached_property
    def origin_summary(self) -> pd.DataFrame:
        return rank_within_cases(summarise(self.origin_runs))

    @cached_property
    def ablation_summary(self) -> pd.DataFrame:
        return rank_within_cases(summarise(self.ablation_runs))

    @cached_property
    def zero_error(self) -> pd.DataFrame:
        return zero_error_shares(self.summary)

    @cached_property
    def impossible_rows(self) -> pd.DataFrame:
        return impossible_rows(self.printed)

    @cached_property
    def agreement(self) -> pd.DataFrame:
        rows = agreement.compare_rows(self.printed, self.runs)
        reasons = self.impossible_rows["reason"].reindex(self.printed.index)
        return rows.assign(
            impossible=reasons.notna(), mean_outside_range=reasons.isin([MEAN_BELOW, MEAN_ABOVE])
        )

    @cached_property
    def verdict_counts(self) -> pd.DataFrame:
        return agreement.count_verdicts(self.agreement)

    @cached_property
    def zero_error_agreement(self) -> pd.DataFrame:
        return agreement.compare_zero_error(paper.printed_zero_error(), self.zero_error)

    @cached_property
    def claims(self) -> pd.DataFrame:
        settings = {
            "paper_settings": (self.summary, METHOD),
            "equal_budget": (self.summary, METHOD_AT_EQUAL_BUDGET),
            "origin": (self.origin_summary, METHOD),
            "origin_small_t0": (self.origin_summary, centre_bias.SMALL_T0),
        }
        return recount_claims(paper.printed_claims(), self.printed, settings)

    @cached_property
    def speed_counts(self) -> pd.DataFrame:
        """The claim of faster convergence, in each setting that was run."""
        origin_curves = self._rows_of(self.results.curves, "centre-bias")
        settings = {
            "paper_settings": (self.curves, METHOD),
            "equal_budget": (self.curves, METHOD_AT_EQUAL_BUDGET),
            "origin": (origin_curves, METHOD),
            "origin_small_t0": (origin_curves, centre_bias.SMALL_T0),
        }
        return convergence.count_faster(settings)

    @cached_property
    def cost_ratio(self) -> float:
        """IPOG-MVMO's evaluations over those of its mean rival; NaN if either is absent."""
        spent = self.paper_summary.groupby("algorithm")["evaluations"].sum()
        return spent.get(METHOD, math.nan) / spent.reindex(paper.RIVALS).mean()

    @cached_property
    def rank_sum_tests(self) -> pd.DataFrame:
        rivals = [name for name in self.entries if name not in self.subjects]
        pairs = [(subject, rival) for subject in self.subjects for rival in rivals]
        return significance.rank_sum_tests(self.runs, pairs)

    @cached_property
    def friedman(self) -> dict[str, significance.Friedman]:
        """Ranks in each dimension, and over all of them if there are several."""
        groups = {f"D = {dim}": part for dim, part in self.summary.groupby("dim")}
        if len(groups) > 1:
            groups["All dimensions"] = self.summary
        tests = {name: significance.friedman(part) for name, part in groups.items()}
        return {name: test for name, test in tests.items() if test}

    @cached_property
    def equal_budget_ranks(self) -> pd.Series:
        """Mean ranks, best first, of the entries that share the equal-budget entry's cap."""
        entries = self.results.entries
        if not self.present([METHOD_AT_EQUAL_BUDGET]):
            return pd.Series(dtype=float)
        cap = entries[METHOD_AT_EQUAL_BUDGET].evaluations_per_dim
        peers = [name for name in self.entries if entries[name].evaluations_per_dim == cap]
        ranks = significance.mean_error_ranks(self.summary[self.summary["algorithm"].isin(peers)])
        return ranks.mean().sort_values(kind="stable")

    @cached_property
    def ecdf(self) -> pd.DataFrame:
        return convergence.run_length_ecdf(self.curves)

    @cached_property
    def origin_agreement(self) -> pd.DataFrame:
        return centre_bias.compare_variants(self.printed, self.origin_runs)

    @cached_property
    def misses_at_origin(self) -> pd.DataFrame:
        return centre_bias.misses_at_origin(self.agreement, self.origin_agreement)

    @cached_property
    def origin_effect(self) -> pd.DataFrame:
        return centre_bias.origin_effect(self.runs, self.origin_runs)

    @cached_property
    def ablation(self) -> pd.DataFrame:
        return ablation.compare_combinations(self.ablation_runs)

    @cached_property
    def phase_gains(self) -> pd.DataFrame:
        tables = self.results.phases, self.results.curves
        return ablation.phase_gains(
            *(self._rows_of(t, self.study.name, "ablation") for t in tables)
        )
