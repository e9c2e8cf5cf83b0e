"""The one threshold of zero: a run stops below it, and tables and exports show 0."""

ZERO_BELOW = 1e-8
