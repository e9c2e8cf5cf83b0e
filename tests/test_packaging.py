"""The wheel, used without the checkout. `make install-check` tries real environments."""

import os
import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
import yaml
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ipog_mvmo import load_results
from ipog_mvmo.cli.init_command import PARTS

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def files_under(root, parts):
    paths = [path for part in parts for path in (root / part, *(root / part).rglob("*"))]
    return {
        path.relative_to(root): path.read_bytes()
        for path in paths
        if path.is_file() and "__pycache__" not in path.parts
    }


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def test_the_wheel_has_all_of_the_source(installed):
    packages = [path.name for path in (ROOT / "src").iterdir() if path.is_dir()]
    source = files_under(ROOT / "src", packages)
    assert Path("ipog_mvmo/py.typed") in source
    assert not [
        path
        for path in installed.rglob("*")
        if {"dev", "scripts"} & set(path.relative_to(installed).parts)
    ]
    assert source.items() <= files_under(installed, packages).items()


def test_a_wheel_without_extras_lays_out_the_workflow(installed, tmp_path):
    script = f"""
import sys
sys.modules.update(dict.fromkeys(["snakemake", "pandas", "matplotlib", "tqdm"]))
import ipog_mvmo.cli, ipog_mvmo.exchange, ipog_mvmo.optimize, ipog_mvmo.verify.folder
assert ipog_mvmo.__file__.startswith({str(installed)!r})
sys.exit(ipog_mvmo.cli.main(["list"]) or ipog_mvmo.cli.main(["init", "study"]))
"""
    environment = os.environ | {"PYTHONPATH": str(installed)}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    written = files_under(tmp_path / "study", ["."])
    assert b"include: SNAKEFILE" in written.pop(Path("Snakefile"))
    assert written == files_under(ROOT, PARTS)


def test_without_extras_each_command_works_or_names_the_extra(tmp_path):
    script = """
import sys
absent = "snakemake pandas matplotlib tqdm jinja2 statsmodels seaborn"
sys.modules.update(dict.fromkeys(absent.split()))
from ipog_mvmo import minimize
from ipog_mvmo.cli import main
for line in sys.argv[1:]:
    print("exit", main(line.split()))
print("exit", minimize(sum, [(0, 1)], "yypo", max_evals=9).nfev)
"""
    stored = ROOT / "data/reference/bbob"
    commands = {
        "run --algorithm yypo --function 1 --dim 2 --seed 1": 0,
        f"verify jso:1:10:1 --reference {stored} --no-tables": 0,
        f"export out --results {stored}": 0,
        "import out --algorithm jso --suite bbob --name theirs": 0,
        "verify": 2,
        f"report {stored}": 2,
        "compare shade": 2,
    }
    ended = subprocess.run(
        [sys.executable, "-c", script, *commands], cwd=tmp_path, capture_output=True, text=True
    )
    assert re.findall(r"exit (\d)", ended.stdout) == [*map(str, commands.values()), "9"], ended
    assert ended.stderr.count("[compare]") == len(ended.stderr.splitlines()) == 3


def test_the_wheel_carries_the_stored_runs_within_33_mb(installed, tmp_path):
    (wheel,) = installed.parent.glob("*.whl")
    assert wheel.stat().st_size < 33_000_000
    script = "from ipog_mvmo import *; r = load_results('rivals'); print(r.folder, len(r.runs))"
    environment = os.environ | {"PYTHONPATH": str(installed)}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert printed.decode().startswith(str(installed))
    assert printed.decode().endswith(f" {len(load_results('rivals').runs)}\n")


def test_the_lock_pins_every_dependency_and_names_no_address():
    lock = (ROOT / "requirements.lock").read_text()
    pins = re.findall(r"^([\w.-]+)==(\S+)", lock, re.MULTILINE)
    assert len(pins) == len(lock.splitlines())
    for group in [PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()]:
        for needed in map(Requirement, group):
            versions = [v for name, v in pins if name == canonicalize_name(needed.name)]
            assert versions or needed.name == PROJECT["name"], needed
            assert all(version in needed.specifier for version in versions), needed


def test_the_citation_names_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["version"] == PROJECT["version"]
