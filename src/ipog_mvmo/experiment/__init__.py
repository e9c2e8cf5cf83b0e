"""The experiment: its config, one run, its record, and aggregation."""
