"""Every public function and class has a numpydoc docstring, with an example that runs."""

import doctest
import importlib
import inspect
from importlib.metadata import version

import pytest
from numpydoc.docscrape import NumpyDocString

import ipog_mvmo
from ipog_mvmo.algorithms import BUILT_IN, load_algorithm

MODULES = ["ipog_mvmo", "ipog_mvmo.benchmarks", "ipog_mvmo.exchange", "ipog_mvmo.workflow"]
PUBLIC = {
    name: member
    for module in map(importlib.import_module, MODULES)
    for name in module.__all__
    if callable(member := getattr(module, name))
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_every_parameter_is_documented(name):
    sections = NumpyDocString(inspect.getdoc(PUBLIC[name]))
    documented = {n.strip(" *") for entry in sections["Parameters"] for n in entry.name.split(",")}
    assert documented == set(inspect.signature(PUBLIC[name]).parameters)


@pytest.mark.parametrize("name", BUILT_IN)
def test_list_describes_every_option(name, cli):
    printed = cli(f"list {name}").out
    for key, option in load_algorithm(name).options.items():
        assert option.description
        assert f"{key} = " in printed
        assert option.description in printed


def test_the_version_is_the_distributions():
    assert ipog_mvmo.__version__ == version("ipog-mvmo")
