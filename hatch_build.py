"""Put the stored runs that `compare`, `reuse` and `load_results` need into the wheel."""

import gzip
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FILES = ("experiment.json", "provenance.json", "*.csv.gz")
ONLY_IN_A_CLONE = {"unseen", "auto-suites", "real"}  # Tests of `auto`, which no comparison needs.


class StoredRuns(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        every = Path(self.root, "data/reference").glob("**/experiment.json")
        found = [path for path in every if path.parent.name not in ONLY_IN_A_CLONE]
        for described in found if version != "editable" else ():
            stored = described.parent.relative_to(self.root)
            # The repository keeps this one unpacked, for people to read.
            runs = Path(self._scratch.name, stored, "runs.csv.gz")
            runs.parent.mkdir(parents=True, exist_ok=True)
            runs.write_bytes(gzip.compress((self.root / stored / "runs.csv").read_bytes(), mtime=0))
            for path in (runs, *(p for each in FILES for p in (self.root / stored).glob(each))):
                target = "ipog_mvmo/_project" / stored / path.name
                build_data["force_include"][str(path)] = target.as_posix()

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
