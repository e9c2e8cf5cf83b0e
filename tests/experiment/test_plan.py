"""A run is redone exactly when the path of its record changes."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import ipog_mvmo

PRINT_DIGESTS = """
import json
from ipog_mvmo.experiment.config import load_experiment
plan = load_experiment()
print(json.dumps({e.name: plan.code(e.name).digest for e in plan.used_entries}))
"""


def changed(before, after):
    return {name for name in before if before[name] != after[name]}


def test_options_and_budget_change_exactly_their_own_entry(load):
    def digests(text):
        plan = load(text)
        return {entry.name: plan.code(entry.name).digest for entry in plan.used_entries}

    before = digests("seeds: 50")
    assert not changed(before, digests("{seeds: 51, entries: {shade: {label: New}}}"))
    assert not changed(before, digests("entries: {ipog-mvmo-large-t0: {options: {t0: 1e4}}}"))
    assert changed(before, digests("entries: {ipm-only: {options: {t0: 123}}}")) == {"ipm-only"}
    assert changed(before, digests("entries: {yypo: {evaluations_per_dim: 9}}")) == {"yypo"}


def test_edits_to_the_source_change_exactly_the_entries_that_use_it(project):
    package = shutil.copytree(Path(ipog_mvmo.__file__).parent, project / "src/ipog_mvmo")

    def digests_after(edits):
        for name, text in edits.items():
            with (package / name).open("a") as source:
                source.write(text)
        environment = os.environ | {"PYTHONPATH": "src", "IPOG_MVMO_CACHE": "cache"}
        command = [sys.executable, "-c", PRINT_DIGESTS]
        return json.loads(subprocess.check_output(command, env=environment))

    before = digests_after({})
    after = digests_after(
        {
            "algorithms/solvers/shade.py": "EDITED = 1\n",
            "algorithms/solvers/yypo.py": "# only a comment\n",
            "numerics/random.py": "# only a comment\n",
            "reporting/html.py": "EDITED = 1\n",
            "experiment/aggregate.py": "EDITED = 1\n",
        }
    )
    assert changed(before, after) == {"shade"}
    assert changed(after, digests_after({"numerics/random.py": "EDITED = 1\n"})) == set(before)
