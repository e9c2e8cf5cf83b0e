"""`python -m ipog_mvmo` is the `ipog-mvmo` command."""

from ipog_mvmo.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
