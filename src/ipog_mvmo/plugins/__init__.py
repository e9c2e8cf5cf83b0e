"""Find and load users' files: their algorithms and their suites of problems."""
