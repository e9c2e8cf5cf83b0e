"""The same runs at D = 50 with an earlier commit and with this checkout, in turns on one core.

    python -m speed.turns dcfb2d2

Turns cancel the drift of a shared machine's speed. The exit code is 1 if any run's bits differ.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

PROJECT = Path(__file__).parents[1]
ENTRIES = "ipog-mvmo,ipog-mvmo-equal,mvmo,pvade,nbipop-acma,yypo,shade"
_SERVE = """
import json, sys
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.record import execute
for line in sys.stdin:
    record = execute(*load_experiment(overrides=json.loads(line)).runs)
    print(json.dumps([record[key] for key in ("seconds", "error", "evaluations")]), flush=True)
"""


def _serve(checkout: Path) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-c", _SERVE],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout / "src")},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _ask(server: subprocess.Popen[str], entry: str, function: int, **more: object) -> list[float]:
    case = {"studies": "main", "algorithms": entry, "functions": function, "dims": 50, "seeds": 1}
    print(json.dumps(case | more), file=server.stdin, flush=True)
    return json.loads(server.stdout.readline())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--entries", default=ENTRIES)
    parser.add_argument("--per-dim", type=int, help="a smaller budget, for a quick look")
    arguments = parser.parse_args()
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    seconds, differ = (Counter[str](), Counter[str]()), 0
    with tempfile.TemporaryDirectory() as earlier:
        files = subprocess.check_output(["git", "archive", arguments.commit], cwd=PROJECT)
        subprocess.run(["tar", "-x", "-C", earlier], input=files, check=True)
        with _serve(Path(earlier)) as before, _serve(PROJECT) as now:
            print("| entry | CPU seconds before | now | gain |\n|---|---|---|---|")
            for entry in arguments.entries.split(","):
                short = {"entries": {entry: {"evaluations_per_dim": arguments.per_dim}}}
                for function in range(1, 29):
                    outcomes = []
                    for server, spent in zip((before, now), seconds, strict=True):
                        _ask(server, entry, function, entries={entry: {"evaluations_per_dim": 40}})
                        took, *outcome = _ask(
                            server, entry, function, **(short if arguments.per_dim else {})
                        )
                        spent.update({entry: took, "all": took})
                        outcomes.append(outcome)
                    differ += outcomes[0] != outcomes[1]
                _print_row(entry, seconds)
    _print_row("all", seconds)
    print(f"{differ} runs differ.")
    return 1 if differ else 0


def _print_row(name: str, seconds: tuple[Counter[str], Counter[str]]) -> None:
    before, now = (spent[name] for spent in seconds)
    print(f"| {name} | {before:.1f} | {now:.1f} | {before / now:.2f}x |", flush=True)


if __name__ == "__main__":
    sys.exit(main())
