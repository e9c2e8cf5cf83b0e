"""One module or package for each family of suites, which lists them in `SUITES`."""
