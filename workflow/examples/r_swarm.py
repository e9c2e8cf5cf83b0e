"""The particle swarm of swarm.R."""

from pathlib import Path

from ipog_mvmo import Program

HERE = Path(__file__).parent

solve = Program("Rscript", HERE / "swarm.R", HERE / "ipog_mvmo.R")
