"""Where files are: in the package, in the project, and relative to each other."""

import os
from pathlib import Path

PROJECT_VARIABLE = "IPOG_MVMO_PROJECT"  # The Snakefile's folder, for it and its processes.


def package_path(relative: Path | str = "") -> Path:
    """Return a path in the wheel's copy of the workflow and its data, or in the checkout."""
    package = Path(__file__).parent
    root = package / "_project" if (package / "_project").is_dir() else package.parents[1]
    return root / relative


def in_project(path: Path | str) -> Path:
    """Locate an input in the working directory or, after ``snakemake --directory``, in the project.

    Parameters
    ----------
    path : path or str

    Returns
    -------
    Path

    Examples
    --------
    >>> from ipog_mvmo.workflow import in_project
    >>> in_project("plugins").name
    'plugins'
    """
    other = Path(os.environ.get(PROJECT_VARIABLE, ""), path)
    return other if other.exists() and not Path(path).exists() else Path(path)


def relative_path(path: Path, start: Path = Path()) -> str:
    """Return the way from a folder to a path, as any system reads it. Another drive has none."""
    is_on_the_drive = path.absolute().drive == start.absolute().drive
    return Path(os.path.relpath(path, start) if is_on_the_drive else path.absolute()).as_posix()
