"""Evaluate an algorithm's points, count them, stop the run, and keep its trace."""
