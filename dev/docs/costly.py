"""The docs' table of `auto` beside its peers on costly problems."""

import pandas as pd

from dev.docs.measured import ROOT, table
from dev.studies.costly.run import RUNS, summary


def costly_table() -> str:
    runs, rows = pd.read_csv(ROOT / RUNS), []
    for row in summary(runs[runs["suite"] == "bbob-mixint"]).itertuples():
        ranks, record = f"{row.rank:.2f} against {row.peer_rank:.2f}", f"{row.won} to {row.lost}"
        ratio = f"{row.peer_gap / row.gap:.1f} times smaller"
        rows.append([row.budget, row.method, row.peer, ranks, ratio, f"{record}, p = {row.p:.1g}"])
    return table(["evaluations", "ours", "best peer", "mean rank", "gap", "problems won"], rows)
