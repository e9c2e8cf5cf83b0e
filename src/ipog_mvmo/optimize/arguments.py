"""Check the arguments of `minimize` before anything is compiled or evaluated."""

from pathlib import Path

from ipog_mvmo.algorithms import Algorithm, load_algorithm


def find_algorithm(method: str | Path) -> Algorithm:
    """Load a built-in algorithm by name, or a plug-in by the path of its file."""
    path = Path(str(method))
    if path.suffix != ".py":
        return load_algorithm(str(method))
    if not path.is_file():
        raise ValueError(f"There is no plug-in file {path}.")
    return load_algorithm(path.stem, [path])
