"""CMA-ES: its updates, one run, and restarts."""
