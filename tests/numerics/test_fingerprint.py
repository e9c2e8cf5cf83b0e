import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import ipog_mvmo
from ipog_mvmo.algorithms import BUILT_IN, load_algorithm
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.experiment.trial import trial_fingerprint
from ipog_mvmo.numerics import fingerprint
from ipog_mvmo.plugins.loader import Plugin


@pytest.fixture
def changed_by(tmp_path, monkeypatch):
    """Return the algorithms whose runs are outdated by appending text to a file of the package."""

    def fingerprints():
        suite = replace(load_suite("cec2013")).fingerprint  # A copy, with nothing cached.
        return {name: (trial_fingerprint(load_algorithm(name)), suite) for name in BUILT_IN}

    before = fingerprints()
    package = shutil.copytree(Path(ipog_mvmo.__file__).parent, tmp_path / "ipog_mvmo")

    def edit(name, text, old=None):
        path = package / name
        source = path.read_text() if path.exists() else ""
        assert old is None or old in source
        path.write_text(source + text if old is None else source.replace(old, text))
        monkeypatch.setattr(fingerprint, "_PACKAGE", package)
        afresh = cache(fingerprint._read_module.__wrapped__)
        monkeypatch.setattr(fingerprint, "_read_module", afresh)
        return {name for name, digest in fingerprints().items() if digest != before[name]}

    return edit


@pytest.mark.parametrize(
    ("name", "text", "outdated"),
    [
        ("numerics/elementary.py", "\n\n# A comment\n", set()),
        ("benchmarks/suites/new_one.py", "X = 1\n", set()),
        ("results/rows.py", "X = 1\n", set()),
        ("reporting/__init__.py", "X = 1\n", set()),
        ("algorithms/solvers/new_one.py", "X = 1\n", set()),
        ("algorithms/solvers/yypo.py", "X = 1\n", {"yypo"}),
        ("algorithms/method/mapping.py", "X = 1\n", {"mvmo", "mvmo-sh", "ipog-mvmo"}),
        ("numerics/eigen.py", "X = 1\n", {"nbipop-acma", "auto", "auto-v1"}),
        ("benchmarks/steps/bases.py", "X = 1\n", set(BUILT_IN)),
    ],
)
def test_an_edit_outdates_exactly_the_algorithms_that_use_it(changed_by, name, text, outdated):
    assert changed_by(name, text) == outdated


@pytest.mark.parametrize(
    ("name", "old"),
    [
        ("text/names.py", "Did you mean"),
        ("algorithms/options.py", "above "),
        ("algorithms/solvers/yypo.py", "must not exceed"),
        ("algorithms/solvers/yypo.py", '"YYPO"'),
        ("evaluation/objective.py", "variables are supported"),
        ("evaluation/problem.py", "cannot be pickled"),
        ("experiment/trial.py", "below its stated optimum"),
    ],
)
def test_rewording_a_message_outdates_nothing(changed_by, name, old):
    assert changed_by(name, old[:2] + "x" + old[2:], old) == set()


def test_a_relative_import_is_followed(changed_by):
    changed_by("algorithms/method/extra.py", "X = 1\n")
    changed_by("algorithms/solvers/yypo.py", "from ..method.extra import X\n")
    before = load_algorithm("yypo").fingerprint
    changed_by("algorithms/method/extra.py", "X = 2\n")
    assert load_algorithm("yypo").fingerprint != before


def test_docstrings_and_formatting_do_not_count(tmp_path):
    digests = []
    for text in "def f(): return 1+2", 'def f():\n    "Doc."\n    return (1 + 2)', "def f(): 1+2":
        (tmp_path / "a.py").write_text(text)
        digests.append(Plugin(tmp_path / "a.py").fingerprint)
    assert digests[0] == digests[1] != digests[2]
