"""The evolution strategy of es.m, in Octave."""

from pathlib import Path

from ipog_mvmo import Program

HERE = Path(__file__).parent

solve = Program("octave-cli", "-q", "--no-history", HERE / "es.m", files=[HERE / "ipog_mvmo.m"])
