"""Lay out the workflow in a folder of your own.

example:
  ipog-mvmo init my-study && cd my-study && snakemake --cores all
"""

import argparse
import shutil
from importlib.util import find_spec
from pathlib import Path

from ipog_mvmo.locations import package_path

PARTS = ("workflow/examples", "profiles", "config", "plugins", "data/published")
_SNAKEFILE = """\
# The whole paper: `snakemake --cores all`. Rules of your own go into plugins/*.smk.

from ipog_mvmo.workflow import SNAKEFILE


include: SNAKEFILE


rule everything:
    default_target: True
    input:
        rules.all.input,
    localrule: True
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="made if need be")


def execute(arguments: argparse.Namespace) -> int:
    folder = arguments.folder
    if taken := [part for part in ("Snakefile", *PARTS) if (folder / part).exists()]:
        raise ValueError(f"{folder} already has {', '.join(taken)}. Choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "Snakefile").write_text(_SNAKEFILE, "utf-8")
    for part in PARTS:
        _copy(package_path(part), folder / part)
    print(f"Laid out the workflow in {folder}. There, run `snakemake --cores all`,")
    print("or first the small grid: `snakemake --cores all --configfile config/quick.yaml`.")
    if find_spec("snakemake") is None:
        print("Snakemake is not installed: install this package again with its extra [workflow].")
    return 0


def _copy(source: Path, target: Path) -> None:
    """Copy contents alone, so that a read-only install still gives files that one can edit."""
    if source.is_file():
        shutil.copyfile(source, target)
    elif source.name != "__pycache__":
        target.mkdir(parents=True)
        for child in source.iterdir():
            _copy(child, target / child.name)
