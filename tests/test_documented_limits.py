"""The limits, counts and thresholds that the docs state are those of the code."""

import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest
import yaml

from ipog_mvmo import cli, minimize
from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.algorithms.parts import barrier, ogm
from ipog_mvmo.analysis import significance
from ipog_mvmo.benchmarks import DIMENSIONS
from ipog_mvmo.evaluation import checkpoints, objective, tally
from ipog_mvmo.exchange import competition, sources, text
from ipog_mvmo.experiment import config, config_file, pipeline, provenance
from ipog_mvmo.numerics import lanes
from ipog_mvmo.numerics.memory import stride_of
from ipog_mvmo.optimize import interface
from ipog_mvmo.paper import agreement, validation
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.outputs import answers, findings
from ipog_mvmo.results import files, reference
from ipog_mvmo.results.targets import TARGETS
from ipog_mvmo.results.threshold import ZERO_BELOW
from ipog_mvmo.text import values

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def planned():
    return len(config.load_experiment(ROOT / "config/paper.yaml").runs)


def profile(name):
    return yaml.safe_load((ROOT / "profiles" / name / "config.yaml").read_text())


def mentions(prose, pattern):
    """Every value that the pattern's group takes on any page."""
    pages = " ".join(prose(page) for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")])
    return {float(number.replace(",", "")) for number in re.findall(pattern, pages)}


def stated():
    slurm = profile("slurm")
    bundles, resources = slurm["set-scatter"]["bundles"], slurm["set-resources"]["run_bundle"]
    (most, *_), (half, *_), _ = answers._OUTCOMES
    too_many = next(k for k in range(50) if agreement._too_many_outside(pd.RangeIndex(50) < k))
    pvade = validation.CHECKS["pvade"].functions
    defaults = load_algorithm("ipog-mvmo").defaults
    dimensions = ", ".join(map(str, [*DIMENSIONS[:5], "...", DIMENSIONS[-1]]))
    percents = checkpoints.CHECKPOINT_PERCENTS
    status = {ending: number for ending, (number, _) in interface._ENDINGS.items()}
    python = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"]
    return {
        "architecture": [
            f"padded to a multiple of {lanes.NARROW},",
            "D = 10 and 50 take {} and {} places".format(*map(stride_of, (10, 50))),
            f"run {lanes.WIDE} lanes wide",
        ],
        "baselines": [f"F{pvade[0]}-F{pvade[-1]}. The released program"],
        "benchmark": [
            f"all {len(DIMENSIONS)} dimensions",
            f"The {len(paper.CLASS_OF)} functions",
            f"D = {dimensions}.",
        ],
        "cli": [
            f"With Python {python.removeprefix('>=')} or later",
            f"| {cli.BAD_INPUT} | A mistake",
            f"| {cli.INTERRUPTED} | Interrupted",
        ],
        "clusters": [
            f"at most {bundles}, and one for every {pipeline.MIN_RUNS_PER_BUNDLE} runs",
            f"{resources['mem_mb']:,} MB, {resources['runtime']} minutes",
            f"| Jobs at once | {slurm['jobs']} |",
        ],
        "config": [
            f"# default: {checkpoints.EVALUATIONS_PER_DIM};",
            f"From 1 to {max(paper.CLASS_OF)}.",
            f"From {dimensions}.",
            f"all {paper.CASES} cases with at least {paper.TRIALS} seeds",
            f"{config_file.MAX_BYTES / 1e6:g} MB and {config_file.MAX_VALUES:,} values a file",
            f"{values.MAX_SEEDS:,} seeds, and {config.MAX_RUNS:,} runs an experiment",
        ],
        "exchange": [
            "after {} %, {} %, {} %, ..., {} %".format(*percents[:3], percents[-1]),
            f"the suite's {len(DIMENSIONS)} dimensions",
            f"More than {text.MAX_FILE_BYTES >> 20} MB in a file",
            f"{competition.MAX_RUNS_PER_FILE:,} runs in a competition file",
            f"{sources.MAX_RUNS:,} runs in an import",
            f"one column a run and {competition.CHECKPOINTS} rows",
        ],
        "method": [
            f"gives up after {barrier._PATIENCE_PER_DIM} D iterations",
            f"each of {defaults['starts_per_dim']} D random points",
            f"the {defaults['archive_size']} best points",
            f"at most {defaults['ipm_iterations']} iterations. | That is the cap",
            f"w = min(1, {ogm._WEIGHT_FACTOR} NP / t)",
        ],
        "minimize": [
            f"at most {tally.MAX_DIM:,} variables",
            f"keeps {defaults['starts_per_dim']} D points",
            f"| {status['budget']} | true | The budget",
            f"| {status['never finite']} | false | The function was never finite",
            f"| {status['callback']} | false | The callback",
        ],
        "outputs": [
            f"The {len(paper.printed_errors())} printed rows",
            f"share of {len(TARGETS)} targets",
            "on F{}-F{}, F{}-F{} and F{}-F{}.".format(
                *(each[end] for each in paper.FIGURE_FUNCTIONS.values() for end in (0, -1))
            ),
            "on F{}, F{}, F{} and F{},".format(*paper.CONVERGENCE_FUNCTIONS),
            f"scikit-posthocs at {100 * significance.LEVEL:g} %",
            f"four values of {paper.TRIALS} trials",
            f"{too_many} of 50 is too many",
            f"{100 * agreement._TEST_LEVEL:g} % in each direction",
            f"for {100 * agreement.ROW_LEVEL:g} % a row",
            f"over the pair's cases, at {100 * significance.LEVEL:g} %",
            f"at least {100 * most:g} % of the cases run",
            f'in part" from {100 * half:g} %',
            f"fewer than {findings.FEWEST_RUNS_FOR_A_VERDICT} runs a case",
        ],
        "workflow": [
            "after {}, {}, {}, ..., {} %".format(*percents[:3], percents[-1]),
            f"format version {files.FORMAT_VERSION}.",
            f"about {sum(1000 <= mark < 10_000 for mark in objective._MARKS)} a decade",
            f"reached of {len(TARGETS)} targets",
            f"breaks of over {provenance._LONGEST_PAUSE:g} s",
            f"queues them {profile('default')['scheduler-subsample']} at a time",
            f"batches of {pipeline.RUNS_PER_BATCH} records",
            f"more than {reference.MAX_BYTES / 1e6:g} MB",
        ],
    }


def test_the_docs_state_the_codes_numbers(prose):
    phrases = [(f"docs/{name}.md", phrase) for name, each in stated().items() for phrase in each]
    assert [(name, phrase) for name, phrase in phrases if phrase not in prose(name)] == []


def test_every_page_states_the_same_threshold_of_zero(prose):
    assert mentions(prose, r"(?:below|plus|at least|rounded to) -?(1e-\d+)") == {ZERO_BELOW}


def test_every_page_states_the_same_budget(prose):
    assert mentions(prose, r"(\d+,\d{3}) D\b") == {checkpoints.EVALUATIONS_PER_DIM}


def test_every_page_states_the_same_targets(prose):
    assert mentions(prose, r"targets(?:,| from) (\S+) to") == {TARGETS.max()}
    (lowest,) = mentions(prose, r"targets(?:,| from) \S+ to (1e-\d+)")
    assert lowest == pytest.approx(TARGETS.min(), rel=1e-12, abs=0)


def test_the_slurm_proofs_counts_are_those_that_its_script_checks(prose):
    script, page = prose("workflow/scripts/slurm_check.sh"), prose("docs/clusters.md")
    kept, runs = re.search(r"kept == (\d+)\)\) .*? of (\d+) records", script).groups()
    assert f"It makes {runs} runs" in page
    assert f"{kept} records survive" in page


def test_snakemakes_memory_for_each_run_follows_from_the_benchmark(prose, planned):
    table = prose("docs/performance.md")
    megabytes = re.search(r"Snakemake, full grid \| \*\*([\d,]+) MB", table)[1].replace(",", "")
    assert f"about {round(1000 * int(megabytes) / planned, -1):.0f} kB" in prose("docs/config.md")


def test_the_memory_to_add_for_a_worker_is_the_benchmarks_limit(prose):
    limit = re.search(r"Memory of a worker \|.*?at most (\d+ MB)", prose("docs/performance.md"))[1]
    assert f"add {limit} for it" in prose("docs/clusters.md")


def test_the_first_phase_works_on_values_up_to_the_stated_size(prose):
    limit = float(re.search(r"`fun` below about (\S+),", prose("docs/minimize.md"))[1])
    options = {"use_ogm": False, "use_mvmo": False}
    result = minimize(lambda x: limit * (x @ x) / 8, [(-1, 2)] * 2, rng=1, options=options)
    assert abs(result.x).max() < 1e-6
