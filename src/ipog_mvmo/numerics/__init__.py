"""Compiled arithmetic that is fast and gives the same bits on every CPU.

Only operations that IEEE 754 defines exactly are used, in a fixed order: no fastmath, BLAS,
LAPACK or libm.
"""
