"""The limits and settings of the code that the docs state."""

from ipog_mvmo.algorithms import pipes
from ipog_mvmo.algorithms.solvers import auto
from ipog_mvmo.evaluation import point_cache, scales
from ipog_mvmo.exchange.importing import lines, options
from ipog_mvmo.experiment import config, subject_bias, watchdog
from ipog_mvmo.results import archive, files

LIMITS = {
    "descends_first": auto.DESCENDS_FIRST,
    "enough_for_restarts": auto.ENOUGH_FOR_RESTARTS,
    "costly": auto.COSTLY,
    "cache_mb": 8 * point_cache.MAX_NUMBERS // 10**6,
    "surrogate_dim": auto.MAX_SURROGATE_DIM,
    "plain_dim": auto.MAX_PLAIN_DIM,
    "wide": scales.WIDE,
    "idle_seconds": round(pipes.IDLE_SECONDS),
    "quiet_seconds": round(watchdog.QUIET_SECONDS),
    "bias_seconds": round(subject_bias.BIAS_SECONDS),
    "experiment_runs": config.MAX_RUNS,
    "import_mb": lines.MAX_FILE_BYTES >> 20,
    "import_runs": options.MAX_IMPORTED_RUNS,
    "format_version": files.FORMAT_VERSION,
    "table_mb": files.MAX_BYTES >> 20,
    "packed_mb": files.MAX_UNPACKED_BYTES >> 20,
    "reference_mb": archive.MAX_BYTES // 10**6,
}
