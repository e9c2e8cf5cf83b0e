"""The search of `auto` for costly functions: a Gaussian process chooses each point."""
