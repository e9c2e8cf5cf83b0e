"""`snakemake --lint` finds only that rule `run` has no log, which would cost a file a run."""

import re
import subprocess
import sys
from pathlib import Path


def test_only_the_run_rule_has_a_finding(tmp_path):
    snakefile = Path(__file__).parents[2] / "Snakefile"
    command = [sys.executable, "-m", "snakemake", "--lint", "--snakefile", snakefile]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    findings = re.findall(r"(?m)^Lints for (\w+ \S+)|^    \* (.*):$", done.stdout + done.stderr)
    assert findings == [("rule run", ""), ("", "No log directive defined")]
