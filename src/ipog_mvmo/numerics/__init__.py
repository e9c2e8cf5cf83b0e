"""Compiled arithmetic that is fast and bitwise identical on every CPU.

Only operations that IEEE 754 defines exactly are used, in a fixed order: no fastmath, BLAS,
LAPACK or libm.
"""

# BLAS reads these when it is loaded. Its sums, and so a plug-in's results, depend on its threads.
ONE_THREAD = {
    f"{library}_THREADS": "1"
    for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM")
}
