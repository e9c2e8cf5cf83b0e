"""Counting, stopping and the trace: all that stands between an algorithm and its function."""
