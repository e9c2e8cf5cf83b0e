"""`python -m ipog_mvmo.reporting`, which released Snakefiles call, is `ipog-mvmo report`."""

from ipog_mvmo import reporting

if __name__ == "__main__":
    reporting.main()
