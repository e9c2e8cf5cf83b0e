"""Pack the constants of CEC 2014, 2017 and 2022 from minionpy's copies of the organisers' files."""

import hashlib
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

import numpy as np

from ipog_mvmo.benchmarks.suites.later_cec import definitions
from ipog_mvmo.benchmarks.suites.later_cec.function import CONSTANTS_FILE

CHECKSUMS = CONSTANTS_FILE.with_suffix(".sha256")


def constants() -> Iterator[tuple[str, np.ndarray]]:
    """Only those that the functions use."""
    for suite, functions in definitions.DEFINITIONS.items():
        folder = Path(str(files("minionpy")), "cec_input_data", f"input_data_{suite[3:]}")
        for number, definition in functions.items():
            name, components = f"{suite}_F{number}", definitions.components_of(definition)
            count, dims = len(components), definitions.DIMENSIONS[suite]
            shifts = np.loadtxt(folder / f"shift_data_{number}.txt", ndmin=2)
            yield f"{name}_shift", shifts[:count, : dims[-1]]
            for dim in dims:
                rotations = np.loadtxt(folder / f"M_{number}_D{dim}.txt")
                yield f"{name}_D{dim}_rotation", rotations.reshape(-1, dim, dim)[:count]
                if isinstance(components[0], definitions.Hybrid):
                    shuffles = np.loadtxt(folder / f"shuffle_data_{number}_D{dim}.txt")
                    yield f"{name}_D{dim}_shuffle", shuffles.reshape(-1, dim)[:count].astype("u1")


def checksums(arrays: dict[str, np.ndarray]) -> str:
    """One line a suite: the SHA-256 of its arrays as little-endian doubles, by sorted name."""
    lines = []
    for suite in definitions.DEFINITIONS:
        subset = (arrays[name].astype("<f8") for name in sorted(arrays) if name.startswith(suite))
        lines.append(
            f"{hashlib.sha256(b''.join(a.tobytes() for a in subset)).hexdigest()}  {suite}\n"
        )
    return "".join(lines)


if __name__ == "__main__":
    packed = dict(constants())
    np.savez_compressed(CONSTANTS_FILE, **packed)
    CHECKSUMS.write_text(checksums(packed), "utf-8")
