"""The numbers that the verdict states. The words around them are in templates/."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks import leads
from ipog_mvmo.paper.checks.centre_bias import LARGE_T0, SMALL_T0
from ipog_mvmo.paper.checks.outcomes import MISSED, OUTCOMES, Margin, count_with_leads
from ipog_mvmo.paper.printed import METHOD

READINGS = ("literal", "default", "closest")
_OPTIONS_CHANGED = {METHOD: {}, SMALL_T0: {"t0": 1e-6}, LARGE_T0: {"t0": 1e4}}


@dataclass(frozen=True)
class Facts:
    """What the verdict states, computed from an audit."""

    audit: Audit

    @property
    def counts(self) -> pd.DataFrame:
        """The outcomes of each trial that was run, by its role."""
        return self.audit.trial_counts

    @property
    def readings(self) -> pd.DataFrame:
        return self.counts[self.counts.index.isin(READINGS)]

    @cached_property
    def support_the_finding(self) -> bool:
        """Whether the runs bear out every sentence of the verdict. If not, it gives only counts."""
        counts, rivals = self.counts, list(paper.RIVALS)
        needed = counts.reindex([*rivals, "default", "origin"])
        if self.audit.is_subset or not needed["cases"].eq(paper.CASES).all():
            return False
        share = counts["reached"] / counts["cases"]
        return bool(
            all(map(self.is_as_described, _OPTIONS_CHANGED))
            and (2 * self.readings["lead_missed"] > self.readings["lead_cases"]).all()
            and 2 * counts.at["origin", "lead_reached"] > counts.at["origin", "lead_cases"]
            and self.audit.fit.at["origin", "within"] < self.audit.fit.at["default", "within"]
            and (share[rivals] > 0.5).all()
            and (not self.tried or 2 * self.leads_by_any()[MISSED] > self.leads_by_any().sum())
            and self.phase("ipm")["gain"].min() > self.phase("mvmo")["gain"].max()
        )

    def is_as_described(self, name: str) -> bool:
        """Return whether an entry has the budget and options that the text gives it."""
        entry = self.audit.results.entries[name]
        described = load_algorithm(METHOD).defaults | _OPTIONS_CHANGED[name]
        is_uncapped = entry.evaluations_per_dim is None
        return is_uncapped and all(described.get(k) == v for k, v in entry.options.items())

    def version(self, name: str) -> str:
        """Return the one name by which all outputs call a version of IPOG-MVMO."""
        if name not in _OPTIONS_CHANGED:
            return self.audit.label(name)
        if not self.is_as_described(name):
            return f"{self.audit.label(name)}, other settings"
        return "IPOG-MVMO (default)" if name == METHOD else self.audit.label(name)

    def label(self, role: str) -> str:
        """Describe the runs that have this role in the verdict."""
        trial = self.audit.trials[role]
        name = self.version(trial.algorithm)
        if role in paper.RIVALS:
            return f"{name}, against its own printed errors"
        if role == "control":
            return f"Control: {name}, against IPOG-MVMO's"
        return f"{name}, optimum at the origin" if trial.suite == paper.ORIGIN_SUITE else name

    @cached_property
    def tried(self) -> dict[str, int]:
        """The number of entries of each kind that ran on the leads."""
        cases = self.audit.lead_cases
        return cases.groupby("kind")["name"].nunique().to_dict() if len(cases) else {}

    def leads_by_any(self, *kinds: str) -> pd.Series:
        """Count the leads by the best outcome that any entry of these kinds has on them."""
        best = leads.best_of(self.audit.lead_cases, *(kinds or (leads.READING, leads.CHOICE)))
        return best["verdict"].value_counts().reindex(OUTCOMES, fill_value=0)

    @cached_property
    def with_a_wide_margin(self) -> pd.Series:
        """The closest reading's outcomes if it may be ten times worse than printed."""
        return count_with_leads(self.audit.judge_trials(Margin(factor=10)), "role").loc["closest"]

    def phase(self, name: str) -> pd.DataFrame:
        """Return what a phase of the default reading gains and costs, in each dimension."""
        gains = self.audit.phase_gains
        return gains[gains["algorithm"].eq(METHOD) & gains["phase"].eq(name)]

    def faster(self, setting: str) -> pd.Series:
        """Return the panels of Figure 4 in which this setting is faster than MVMO."""
        return self.audit.speed_counts.set_index("setting").loc[setting].astype(int)

    def claim(self, statistic: str) -> dict[str, Any]:
        """Return the paper's and our counts of the cases in which this statistic is lowest."""
        claims = self.audit.claims
        overall = claims["measure"].eq("lowest") & claims["cases"].eq(paper.CASES)
        return claims[overall & claims["statistic"].eq(statistic)].to_dict("records")[0]
