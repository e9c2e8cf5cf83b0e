"""The audit of one experiment against the paper. Each table is computed when first asked for."""

import math
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from ipog_mvmo.analysis import significance
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.summary import (
    CASE,
    ROW,
    rank_within_cases,
    summarise,
    zero_small_errors,
)
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.checks import (
    ablation,
    centre_bias,
    convergence,
    leads,
    outcomes,
    readings,
    zero_error,
)
from ipog_mvmo.paper.checks.claims import recount_claims
from ipog_mvmo.paper.checks.consistency import (
    MEAN_ABOVE,
    MEAN_BELOW,
    impossible_rows,
    spread_ratios,
)
from ipog_mvmo.paper.printed import METHOD, METHOD_AT_EQUAL_BUDGET, MVMO_SH
from ipog_mvmo.results.columns import KEY_COLUMNS
from ipog_mvmo.results.folder import Results, load_results

LITERAL, CLOSEST = "ipog-mvmo-literal", "ipog-mvmo-closest"


class Trial(NamedTuple):
    """One of our entries on a suite, to be compared with an algorithm's printed rows."""

    suite: str
    algorithm: str
    printed: str


class Audit(Comparison):
    """An experiment compared with the paper. A table that it has no data for is empty.

    Its folder may hold four more experiments: `readings`, `closest`, `origin` and `leads`.
    """

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.curves = results.select(results.curves, self.study)
        self.origin_runs = self._rows_of(results.runs, "centre-bias", "centre-bias-high")
        self.origin = self._experiment("origin")
        if self.origin:
            runs = pd.concat([self.origin_runs, self.origin.runs], ignore_index=True)
            self.origin_runs = runs.drop_duplicates(list(KEY_COLUMNS))
        self.ablation_runs = self._rows_of(results.runs, "ablation")
        self.readings, self.closest, self.leads = map(
            self._experiment, ("readings", "closest", "leads")
        )
        if self.leads and len(self.ablation_runs) and "ablation" in self.leads.studies:
            more = self.leads.select(self.leads.runs, self.leads.studies["ablation"])
            self.ablation_runs = pd.concat([self.ablation_runs, more], ignore_index=True)

        self.mvmo = MVMO_SH if self.present([MVMO_SH]) else "mvmo"  # Fills the paper's column.
        self.paper_rivals = [self.mvmo if name == "mvmo" else name for name in paper.RIVALS]
        self.four = [*self.paper_rivals, METHOD]
        self.five = [*self.paper_rivals, "yypo", METHOD]
        self.additions = [name for name in self.entries if name not in paper.IN_OUR_STUDY]
        self.printed = self._with_our_mvmo(paper.printed_errors())
        self.is_subset = (
            results.subset
            or self.study.suite != paper.SUITE
            or self.present(self.five) != self.five
        )

    def _experiment(self, name: str) -> Results | None:
        folder = self.results.folder / name
        return load_results(folder) if (folder / "experiment.json").exists() else None

    def _rows_of(self, table: pd.DataFrame, *studies: str) -> pd.DataFrame:
        known = self.results.studies
        return self.results.select(table, *(known[name] for name in studies if name in known))

    def _with_our_mvmo(self, printed: pd.DataFrame) -> pd.DataFrame:
        return printed.assign(algorithm=printed["algorithm"].replace("mvmo", self.mvmo))

    def label(self, name: str) -> str:
        """Return the label of an entry, or of an algorithm of the paper that was not run."""
        if name in self.results.entries:
            return super().label(name)
        parts = (part for part in (self.closest, self.leads) if part and name in part.entries)
        return next((part.entries[name].label for part in parts), None) or paper.LABELS[name]

    @cached_property
    def subjects(self) -> list[str]:
        return self.present([METHOD, METHOD_AT_EQUAL_BUDGET]) or self.entries[:1]

    @cached_property
    def unequal(self) -> list[str]:
        """None: the paper itself sets a method without a budget beside rivals that have one."""
        return []

    @property
    def shown(self) -> list[str]:
        """The algorithms of Tables 2-8 and Figures 1-4: the paper's four, and a user's."""
        return [*self.four, *self.additions]

    @cached_property
    def paper_summary(self) -> pd.DataFrame:
        """The algorithms of Tables 2-8, ranked among themselves."""
        return rank_within_cases(self.summary[self.summary["algorithm"].isin(self.shown)])

    @cached_property
    def origin_summary(self) -> pd.DataFrame:
        return rank_within_cases(summarise(self.origin_runs))

    @cached_property
    def zero_error(self) -> pd.DataFrame:
        return zero_error.zero_error_shares(
            self.summary[self.summary["function"].isin(paper.CLASS_OF)].dropna(subset="runs")
        )

    @cached_property
    def impossible_rows(self) -> pd.DataFrame:
        """The printed rows that contradict themselves, under the paper's own names."""
        return impossible_rows(paper.printed_errors())

    @cached_property
    def agreement(self) -> pd.DataFrame:
        rows = outcomes.compare_rows(self.printed, self.runs)
        reasons = self.impossible_rows["reason"].reindex(self.printed.index)
        return rows.assign(
            impossible=reasons.notna(), mean_outside_range=reasons.isin([MEAN_BELOW, MEAN_ABOVE])
        )

    @cached_property
    def verdict_counts(self) -> pd.DataFrame:
        return outcomes.count_outcomes(self.agreement)

    @cached_property
    def classic_mvmo_counts(self) -> pd.DataFrame:
        """Classic MVMO against the printed MVMO rows, whichever entry fills that column."""
        runs = self.runs[self.runs["algorithm"] == "mvmo"]
        return outcomes.count_outcomes(
            outcomes.compare_with_printed(paper.printed_errors(), "mvmo", runs)
        )

    @cached_property
    def shared_misses(self) -> pd.Series:
        """In the cases that IPOG-MVMO misses, how often each algorithm misses its own row."""
        missed = self.agreement[self.agreement["verdict"] == outcomes.MISSED]
        misses = missed.loc[missed["algorithm"] == METHOD, CASE]
        counts = missed.merge(misses)["algorithm"].value_counts()
        return counts.reindex(self.verdict_counts.index, fill_value=0)

    @cached_property
    def zero_error_agreement(self) -> pd.DataFrame:
        printed = self._with_our_mvmo(paper.printed_zero_error())
        return zero_error.compare_zero_error(printed, self.zero_error)

    @cached_property
    def claims(self) -> pd.DataFrame:
        settings = {
            "default_reading": (self.summary, METHOD),
            "closest_reading": (self._summary_with_readings, CLOSEST),
            "equal_budget": (self.summary, METHOD_AT_EQUAL_BUDGET),
            "origin": (self.origin_summary, METHOD),
            "origin_small_t0": (self.origin_summary, centre_bias.SMALL_T0),
        }
        return recount_claims(paper.printed_claims(), self.printed, settings, self.paper_rivals)

    @cached_property
    def speed_counts(self) -> pd.DataFrame:
        """The claim of faster convergence, in each setting that was run."""
        origin_curves = self._rows_of(self.results.curves, "centre-bias")
        closest_curves = (
            pd.concat([self.curves, self.closest.curves]) if self.closest else self.curves
        )
        settings = {
            "default_reading": (self.curves, METHOD),
            "closest_reading": (closest_curves, CLOSEST),
            "equal_budget": (self.curves, METHOD_AT_EQUAL_BUDGET),
            "origin": (origin_curves, METHOD),
            "origin_small_t0": (origin_curves, centre_bias.SMALL_T0),
        }
        return convergence.count_faster(settings, self.mvmo)

    def cost_ratio(self, name: str = METHOD) -> float:
        """Return its evaluations over the mean of the paper's four others', in the cases it has."""
        summary = self._summary_with_readings
        shared = summary.merge(summary.loc[summary["algorithm"] == name, CASE])
        spent = shared.groupby("algorithm")["evaluations"].sum()
        return spent.get(name, math.nan) / spent.reindex(self.five[:-1]).mean()

    @cached_property
    def origin_agreement(self) -> pd.DataFrame:
        runs = self.origin_runs[self.origin_runs["algorithm"].isin(centre_bias.VARIANTS)]
        return outcomes.compare_with_printed(self.printed, METHOD, runs)

    @cached_property
    def fit(self) -> pd.DataFrame:
        cases = self.trial_cases
        return centre_bias.fit(cases[cases["printed"] == METHOD])

    @cached_property
    def lead_cases(self) -> pd.DataFrame:
        return leads.judge(self.printed, self.leads) if self.leads else pd.DataFrame()

    @cached_property
    def spreads(self) -> pd.DataFrame:
        """The spread ratios at the highest D: printed, of all our runs, and of our first five."""
        printed = self.printed.drop(self.impossible_rows.index)
        runs = self.runs[self.runs["dim"] == paper.DIMS[-1]]
        tables = {
            "printed": printed[printed["dim"] == paper.DIMS[-1]],
            "all_runs": summarise(runs),
            "five_runs": summarise(runs[runs["seed"].isin(self.study.seeds[:5])]),
        }
        ratios = pd.DataFrame({name: spread_ratios(rows) for name, rows in tables.items()})
        return ratios.reindex(self.four).dropna().rename_axis("algorithm")

    @cached_property
    def ablation(self) -> pd.DataFrame:
        return ablation.compare_combinations(self.ablation_runs)

    @cached_property
    def phases_help(self) -> pd.DataFrame:
        return ablation.phases_help(self.ablation_runs)

    @cached_property
    def phase_gains(self) -> pd.DataFrame:
        tables = self.results.phases, self.results.curves
        return ablation.phase_gains(
            *(self._rows_of(t, self.study.name, "ablation") for t in tables)
        )

    @cached_property
    def reading_scores(self) -> pd.DataFrame:
        if not self.readings:
            return pd.DataFrame()
        return readings.score(readings.judge_cases(self.printed, self.readings), self.readings)

    @cached_property
    def runs_with_readings(self) -> pd.DataFrame:
        if not (self.closest and self.readings):
            return self.runs
        picked = self.reading_scores.loc[self.reading_scores["closest"], "reading"].item()
        ran = self.closest.entries.get(CLOSEST)
        if ran and not ran.has_same_settings(self.readings.entries[picked]):
            raise ValueError(
                f"The closest reading is {picked}, but {self.closest.folder} holds another. "
                "Put its options into config/closest.yaml, and run `make closest`."
            )
        runs = [self.runs, self.closest.runs]
        if self.leads:  # There it has ten runs of each lead.
            on_leads = self.leads.runs
            runs.append(
                on_leads[
                    on_leads["algorithm"].eq(CLOSEST) & on_leads["seed"].isin(self.study.seeds)
                ]
            )
        return pd.concat(runs, ignore_index=True).drop_duplicates(list(KEY_COLUMNS))

    @cached_property
    def _summary_with_readings(self) -> pd.DataFrame:
        return summarise(self.runs_with_readings)

    @cached_property
    def head_to_head(self) -> pd.DataFrame:
        """Each form of IPOG-MVMO against the paper's other algorithms, tested over functions."""
        summary, rivals = self._summary_with_readings, self.five[:-1]
        tests = [
            significance.compare_over_functions(summary, [(name, rival) for rival in rivals])
            for name in (LITERAL, METHOD, CLOSEST, METHOD_AT_EQUAL_BUDGET)
        ]
        return pd.concat([test for test in tests if len(test)] or tests, ignore_index=True)

    @cached_property
    def trials(self) -> dict[str, Trial]:
        """What the verdict rests on, by role: the rivals, the control, and IPOG-MVMO's forms."""
        rivals = zip(paper.RIVALS, self.paper_rivals, strict=True)
        return {
            **{printed: Trial(paper.SUITE, ours, printed) for printed, ours in rivals},
            "control": Trial(paper.SUITE, self.mvmo, METHOD),
            "literal": Trial(paper.SUITE, LITERAL, METHOD),
            "default": Trial(paper.SUITE, METHOD, METHOD),
            "closest": Trial(paper.SUITE, CLOSEST, METHOD),
            "origin_weak": Trial(paper.ORIGIN_SUITE, centre_bias.LARGE_T0, METHOD),
            "origin_default": Trial(paper.ORIGIN_SUITE, METHOD, METHOD),
            "origin": Trial(paper.ORIGIN_SUITE, centre_bias.SMALL_T0, METHOD),
        }

    @cached_property
    def _trial_runs(self) -> pd.DataFrame:
        runs = pd.concat([self.runs_with_readings, self.origin_runs], ignore_index=True)
        return runs.drop_duplicates(list(KEY_COLUMNS))

    @cached_property
    def trial_cases(self) -> pd.DataFrame:
        """One row for each case that a trial has runs of."""
        runs, printed, parts = self._trial_runs, paper.printed_errors(), []
        for role, trial in self.trials.items():
            subset = runs[runs["suite"].eq(trial.suite) & runs["algorithm"].eq(trial.algorithm)]
            rows = outcomes.compare_with_printed(printed, trial.printed, subset)
            parts.append(rows.assign(role=role, suite=trial.suite, printed=trial.printed))
        rows = pd.concat([part for part in parts if len(part)] or parts, ignore_index=True)
        return rows.astype({"runs": int, "lead": bool})

    def judge_trials(self, margin: outcomes.Margin) -> pd.DataFrame:
        """Return `trial_cases`, judged with another margin."""
        keys, cases = ["suite", *ROW], self.trial_cases
        errors = zero_small_errors(self._trial_runs["error"]).to_numpy()
        places = self._trial_runs.groupby(keys).indices
        verdicts = [
            outcomes.judge(errors[places[tuple(key)]], level, margin)
            for *key, level in cases[[*keys, "level"]].itertuples(index=False)
        ]
        return cases.assign(verdict=verdicts)

    @cached_property
    def trial_counts(self) -> pd.DataFrame:
        return outcomes.count_with_leads(self.trial_cases, "role")

    @cached_property
    def best_run_counts(self) -> pd.DataFrame:
        """For each role, the cases in which our best run is within the printed best's limit."""
        return outcomes.count_best_runs(self.trial_cases, paper.printed_errors())
