"""Speed measurements, each beside its peer in the same run: `make bench`."""

import os

# The peers get one thread, as we do. BLAS reads this when NumPy is first imported.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
