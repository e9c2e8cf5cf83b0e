"""Paragraphs on the set-up, for a paper, and the references that they cite."""

import re
from collections.abc import Iterator
from importlib.resources import files

from ipog_mvmo.algorithms.registry import BUILT_IN_PREFIX
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.significance import ALPHA
from ipog_mvmo.analysis.variants import is_combination, sweep
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.comparison.cautions import cautions
from ipog_mvmo.reporting.escape import latex
from ipog_mvmo.reporting.wording import listed
from ipog_mvmo.results.schema import HOLM

_SOFTWARE = {
    "ipog-mvmo": "ipog-mvmo",
    "python": "Python",
    "numpy": "NumPy",
    "scipy": "SciPy",
    "niapy": "NiaPy",
    "minionpy": "minionpy",
    "cma": "pycma",
    "pygmo": "pygmo",
}
_SUITE_NOTES = {
    "cec2017": "The functions are numbered as in the organisers' program, which skips the "
    "withdrawn F2.",
    "cec2022": "The seeds are not those that the competition prescribes for MATLAB's generator.",
    "bbob": "Each seed runs on one of COCO's 15 default instances.",
}


def setup_and_references(comparison: Comparison) -> dict[str, str]:
    """Return the texts of setup.tex and references.bib.

    The references are the same for every comparison, so that one copy serves a paper with several.
    """
    references = (files(__package__) / "references.bib").read_text("utf-8")
    writer = _Writer(comparison, re.findall(r"@\w+\{(.+?),", references))
    paragraphs = [[*writer.algorithms(), *writer.protocol()], list(writer.statistics())]
    text = "\n\n".join("\n".join(filter(None, sentences)) for sentences in paragraphs)
    return {"setup.tex": text + "\n", "references.bib": references}


def _prose(text: str) -> str:
    """Escape a sentence of ours, and set its dimensions and powers of ten as mathematics."""
    text = re.sub(r"\b1e-(\d+)", r"$10^{-\1}$", latex(text))
    text = re.sub(r"\bD = (\d+)", r"$D = \1$", text)
    return re.sub(r"(\d) D evaluations", r"\1\\,$D$ evaluations", text)


class _Writer:
    """Writes the sentences as LaTeX, citing those of the `known` keys that apply."""

    def __init__(self, comparison: Comparison, known: list[str]) -> None:
        self._known = known
        self.comparison, self.entries = comparison, comparison.results.entries
        self.provenance = comparison.results.provenance
        self.made_here = [name for name in comparison.entries if not self.entries[name].imported]
        self.built_in = [n for n in self.made_here if n not in self.provenance.get("plugins", ())]

    def _cite(self, text: str, key: str) -> str:
        if key not in self._known:
            return latex(text)
        return rf"{latex(text)}~\cite{{{key}}}"

    def _named(self, name: str) -> str:
        """Return an entry's label, with a citation only if we know whose algorithm it is."""
        key = self.entries[name].algorithm.removeprefix(BUILT_IN_PREFIX)
        return self._cite(
            self.comparison.label(name), key if name in self.built_in or key == "niapy" else ""
        )

    def algorithms(self) -> Iterator[str]:
        """Say what was compared, and whose implementations they are."""
        comparison, suite, study = self.comparison, self.comparison.suite, self.comparison.study
        rivals = (
            listed(map(self._named, comparison.rivals)) if comparison.rivals else "its variants"
        )
        members = wording.plural(len(study.functions), wording.function_noun(comparison))
        if study.functions == suite.functions:
            members = f"the {members}"
        elif not suite.fixed_dims:
            members += f" ({wording.function_list(study.functions)})"
        at = "" if suite.fixed_dims else " " + _prose(f"in the dimension D = {listed(study.dims)}")
        yield (
            f"We compared {self._named(comparison.subjects[0])} with {rivals} on {members} of "
            f"{self._cite(suite.title, suite.name.removesuffix('-origin'))}"
            f"{at.replace('dimension', 'dimensions') if len(study.dims) > 1 else at}."
        )
        yield from self._variants()
        if ours := [name for name in comparison.rivals if name in self.built_in]:
            who = "All rivals" if ours == comparison.rivals else listed(map(comparison.label, ours))
            verb = (
                "is the implementation"
                if who == comparison.label(ours[0])
                else "are the implementations"
            )
            yield latex(f"{who} {verb} in the package ipog-mvmo, not the original authors' code.")
        for name in self.built_in:
            if self.entries[name].label == "IPOG-MVMO (equal)":
                yield (
                    "IPOG-MVMO (equal) is that method held to a budget of evaluations, finite "
                    "differences included; as published, it has none."
                )
        if len(self.made_here) < len(comparison.entries):
            yield "Imported results were made elsewhere, with their own numbers of runs."

    def _variants(self) -> Iterator[str]:
        rows = sweep(self.comparison)
        for option, of_option in () if rows.empty else rows.groupby("option", sort=False):
            if is_combination(of_option).all():
                switches = listed(str(option).split(", "))
                yield latex(f"We tried every combination of turning {switches} on and off.")
            else:
                yield latex(f"We varied {option} over the values {listed(of_option['value'])}.")

    def protocol(self) -> Iterator[str]:
        """Describe the runs, their budgets and the versions that made them, with the warnings."""
        comparison, suite = self.comparison, self.comparison.suite
        budgets = {name: wording.budget(comparison, name) for name in self.made_here}
        budget = next(iter(budgets.values()), "the budget of its source")
        if len(set(budgets.values())) > 1:
            budget = listed(f"{text} for {comparison.label(n)}" for n, text in budgets.items())
        runs = wording.plural(len(comparison.study.seeds), "independent run")
        noun = wording.function_noun(comparison)
        yield _prose(f"Each algorithm made {runs} on each {noun}, with {budget}.")
        if not suite.fixed_dims and suite.name != "cec2017":
            yield "The functions are numbered as in the suite's report."
        yield _SUITE_NOTES.get(suite.name, "")
        if comparison.has_constraints:
            rules = self._cite("Deb's feasibility rules", "deb")
            yield f"Constraints were handled by {rules}, and discrete variables by rounding."
        yield _prose(wording.zeros_note(comparison))
        new = _versions(self.provenance.get("computed_on", ()))
        stored = _versions(self.provenance.get("reused_computed_on", ()))
        if new and stored and new != stored:
            yield latex(f"The new runs were made with {new}, and the stored ones with {stored}.")
        elif new or stored:
            yield latex(f"The runs were made with {new or stored}.")
        yield from map(_prose, cautions(comparison))

    def statistics(self) -> Iterator[str]:
        """Describe the tests."""
        noun, holm = wording.function_noun(self.comparison), self._cite("Holm's correction", "holm")
        cases = f"the {noun}s" + (" and dimensions" if len(self.comparison.dim_groups) > 1 else "")
        is_corrected = self.comparison.results.marks == HOLM
        others = "rivals" if self.comparison.rivals else "variants"
        yield (
            f"On each {noun}, the runs of two algorithms were compared by the two-sided "
            f"{self._cite('Wilcoxon rank-sum test', 'wilcoxon')}, "
            f"{f'with {holm} over {cases}' if is_corrected else 'uncorrected'}."
        )
        yield (
            f"Whether one algorithm is better overall was decided by a two-sided "
            f"{self._cite('sign test', 'demsar')} over the {noun}s, with ties split evenly and "
            f"{holm} over the {others}."
        )
        also = "Wilcoxon's signed-rank test and " if self.comparison.rivals else ""
        yield (
            f"We also report {also}{self._cite('Friedman ranks', 'friedman')}. "
            f"All tests use the {latex(f'{ALPHA:.0%}')} level."
        )


def _versions(environments: list[dict[str, str]]) -> str:
    parts = []
    for key, name in _SOFTWARE.items():
        if found := sorted({each[key] for each in environments if key in each}):
            parts.append(f"{name} {' or '.join(found)}")
    return listed(parts) if parts else ""
