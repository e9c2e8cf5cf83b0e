"""`python -m ipog_mvmo.reporting`, which released Snakefiles call, is `ipog-mvmo report`."""

from ipog_mvmo.cli.report_command import main

if __name__ == "__main__":
    main()
