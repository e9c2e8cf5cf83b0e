"""earlier/ in a comparison's folder: its results as they were before each edit of the subject."""

import shutil
from pathlib import Path

from ipog_mvmo.results.bias_file import BIAS_FILE
from ipog_mvmo.results.code_copy import CODE
from ipog_mvmo.results.columns import RESULT_FILES

EARLIER = "earlier"


def earlier_versions(results: Path) -> list[Path]:
    """Return the results folders of the earlier versions, oldest first."""
    folders = [path.parent for path in results.glob(f"{EARLIER}/[0-9]*/provenance.json")]
    return sorted((f for f in folders if f.name.isdecimal()), key=lambda folder: int(folder.name))


def keep_as_earlier(results: Path) -> None:
    """Copy the current results into the next folder of earlier/."""
    kept = earlier_versions(results)
    if kept and (kept[-1] / "runs.csv").read_bytes() == (results / "runs.csv").read_bytes():
        return  # A start that failed has kept it already.
    scratch = results / EARLIER / ".copying"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    for name in (*RESULT_FILES, BIAS_FILE, "report.html", "tables", CODE):
        if (results / name).exists():
            copy = shutil.copytree if (results / name).is_dir() else shutil.copyfile
            copy(results / name, scratch / name)
    scratch.rename(scratch.with_name(str(int(kept[-1].name) + 1 if kept else 1)))
