"""`compare` (docs/comparing.md)."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from ipog_mvmo.algorithms import Method
from ipog_mvmo.comparison import config
from ipog_mvmo.comparison.request import Request
from ipog_mvmo.evaluation.processes import available_cores
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.executor import Executor
from ipog_mvmo.reports import require_extra
from ipog_mvmo.reports.output_files import OutputFiles
from ipog_mvmo.results.folder import Results, open_results
from ipog_mvmo.text.names import match_name
from ipog_mvmo.text.values import is_word, parse_integer

_IMPORT_OPTIONS = (
    "algorithm",
    "dim",
    "columns",
    "layout",
    "values",
    "errors",
    "renumbered",
    "ignore",
)


def compare(
    subject: Method,
    *more: Method,
    against: Method | Sequence[Method] | None = None,
    suite: str | os.PathLike[str] | None = None,
    functions: Any = None,
    dims: Any = None,
    seeds: Any = None,
    budget: float | str | None = None,
    sweep: Mapping[str, Any] | str | Sequence[str] | None = None,
    ablate: str | Sequence[str] | None = None,
    marks: str | None = None,
    bias: bool | None = None,
    time_limit: float | str | None = None,
    out: str | os.PathLike[str] | None = None,
    cores: int | str | None = None,
    **import_options: Any,
) -> Results:
    """Compare an algorithm with rivals, and write the tables, the figures and a report.

    Only the runs that are neither stored nor already in `out` are made. Ctrl-C keeps the finished
    ones. The keywords are the flags of ``ipog-mvmo compare``.

    Parameters
    ----------
    subject : callable, path or str
        A function ``solve(problem, rng)``, a plug-in's file, an algorithm's name, results to
        import, or a comparison's config.yaml. A function's runs are made again when it, or a value
        that it uses, has changed. Its default arguments are its options.
    *more
        Rivals besides the usual ones.
    against : list, optional
        The rivals, given like the subject, or ``"winners"``, ``"classics"`` or ``"paper"``.
        Default: all that are stored for the suite, or none in a sweep.
    suite : str or path, optional
        A built-in suite, or a file of problems. Default: ``"cec2013"``.
    functions, dims : list, range or str, optional
        Such as ``[1, 2, 9]`` or ``"1-5,9"``. Default: all functions, in the usual dimension.
    seeds : int, list or range, optional
        A number n means the seeds 1 to n. Default: 20.
    budget : int or str, optional
        The evaluations of every algorithm, such as 15000 or ``"1000D"``. Default: the suite's.
    sweep : dict, optional
        The values to try for some of the subject's options, each varied alone.
    ablate : list of str, optional
        True/false options to try in all their combinations.
    marks : {"holm", "uncorrected"}, optional
        Whether the tests in single cases are corrected.
    bias : bool, optional
        False skips the check for bias.
    time_limit : float or str, optional
        For each run, such as 90 or ``"10min"``.
    out : path, optional
        The output folder. Default: ``comparison-NAME``.
    cores : int, optional
        The number of worker processes. Default: all cores.
    **import_options
        How to read a file of results: keywords of `ipog_mvmo.exchange.import_results`.

    Returns
    -------
    Results
        As from `load_results`. Printing it gives the verdict.

    Raises
    ------
    ValueError
        For a mistake in the arguments. Nothing is written then.
    RuntimeError
        If some runs fail. The others are kept.

    Examples
    --------
    >>> from ipog_mvmo import compare
    >>> def random_search(problem, rng):
    ...     problem(rng.uniform(*problem.bounds.T, (problem.budget, problem.dim)))
    >>> results = compare(random_search, against="de", functions=[1, 2], seeds=6, bias=False)
    >>> results.table("win_tie_loss")[["rival", "win", "tie", "loss"]]
      rival  win  tie  loss
    0    de    0    0     2
    """
    keywords = [*(compare.__kwdefaults__ or ()), *_IMPORT_OPTIONS]
    for name in import_options.keys() - set(_IMPORT_OPTIONS):
        raise ValueError(f"Write {match_name(name, keywords, 'keyword')}, not {name}.")
    request = Request(
        [subject, *more],
        None if out is None else Path(out),
        against=against,
        suite=suite,
        functions=functions,
        dims=dims,
        seeds=seeds,
        budget=budget,
        sweep=sweep,
        ablate=ablate,
        marks=marks,
        bias=bias,
        time_limit=time_limit,
        import_options=import_options,
    )
    return carry_out(prepare(request, cores))


def prepare(request: Request, cores: object, describe: Callable[[str], None] = print) -> Executor:
    """Write the request's config, and plan its runs. `describe` gets how imports were read."""
    is_all = cores is None or is_word(cores, "all", "-1")
    count = available_cores() if is_all else parse_integer(cores, "cores", 1, 10_000)
    require_extra("compare")
    path = config.write(request, describe)
    return Executor(load_experiment(path, {"out": path.parent}), count, _say)


def carry_out(executor: Executor) -> Results:
    """Make what is missing of the runs, the CSVs and the report."""
    with executor, closing(OutputFiles(executor)) as outputs:
        if not executor.is_aggregated():
            outputs.prepare()
            executor.warm_up()
            executor.run_all(executor.pending, executor.cores)
            executor.write_results()
        if not outputs.are_current():
            outputs.make_all()
    for line in executor.where_prints_went():
        executor.say(line)
    return open_results(executor.results.absolute())


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
