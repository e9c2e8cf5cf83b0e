"""The computations that hold runs, or the print itself, against the paper."""
