"""Figures 1-4, and the figures of the audit."""
