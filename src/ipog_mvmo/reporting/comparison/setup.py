"""A paragraph on the set-up, for a paper, and the references that it cites."""

import re
from importlib.resources import files

from ipog_mvmo.algorithms.registry import BUILT_IN_PREFIX
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.significance import ALPHA
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.comparison.cautions import cautions
from ipog_mvmo.reporting.escape import latex
from ipog_mvmo.reporting.statistics_tables import rank_sum_rule


def setup_and_references(comparison: Comparison) -> dict[str, str]:
    """Return the texts of setup.tex and references.bib."""
    bib = (files(__package__) / "references.bib").read_text("utf-8")
    known = {found[1]: found[0] for found in re.finditer(r"@\w+\{(.+?),.*?\n\}\n", bib, re.DOTALL)}
    results, study, suite, cited = comparison.results, comparison.study, comparison.suite, []

    def cite(text: str, key: str) -> str:
        if key not in known:
            return latex(text)
        cited.append(known[key])
        return rf"{latex(text)}~\cite{{{key}}}"

    def named(name: str) -> str:
        """Return an entry's label, with a citation only if it is the built-in algorithm."""
        entry = results.entries[name]
        is_built_in = not entry.imported and name not in results.provenance.get("plugins", ())
        return cite(
            comparison.label(name),
            entry.algorithm.removeprefix(BUILT_IN_PREFIX) if is_built_in else "",
        )

    made_here = [name for name in comparison.entries if not results.entries[name].imported]
    budgets = {name: wording.budget(comparison, name) for name in made_here}
    if len(set(budgets.values())) > 1:
        budget = wording.listed(f"{text} for {comparison.label(n)}" for n, text in budgets.items())
    else:
        budget = next(iter(budgets.values()), "the budget of its source")
    versions = [
        f"{label} {results.provenance[key]}"
        for key, label in (("ipog-mvmo", "ipog-mvmo"), ("python", "Python"), ("numpy", "NumPy"))
        if key in results.provenance
    ]
    rivals = wording.listed(map(named, comparison.rivals)) if comparison.rivals else "no rival"
    sentences = [
        f"Each algorithm ran {len(study.seeds)} times in each case, with {budget}.",
        "Imported results were made elsewhere, with their own numbers of runs."
        if len(made_here) < len(comparison.entries)
        else "",
        "The seeds are not those that the competition prescribes for MATLAB's generator."
        if suite.name == "cec2022"
        else "",
        wording.zeros_note(comparison),
        f"Each case was tested as follows. {rank_sum_rule(comparison)}",
        "Overall differences were judged by two-sided sign tests over the functions, with Holm's "
        f"correction over the rivals, at the {ALPHA:.0%} level.",
        f"The experiment used {wording.listed(versions)}." if versions else "",
        *cautions(comparison),
    ]
    opening = (
        f"We compared {named(comparison.subjects[0])} with {rivals} on "
        f"{wording.plural(len(study.functions), 'function')} of "
        f"{cite(suite.title, suite.name.removesuffix('-origin'))} at "
        f"$D = {wording.listed(study.dims).replace(' and ', '$ and $')}$."
    )
    text = "\n".join([opening, *map(latex, filter(None, sentences))]) + "\n"
    return {"setup.tex": text, "references.bib": "\n".join(dict.fromkeys(cited))}
