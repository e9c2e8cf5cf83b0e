# The whole paper: `snakemake --cores all`. See docs/workflow.md and docs/config.md.

import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from ipog_mvmo.workflow import Pipeline, choose_experiment

try:
    experiment = choose_experiment(workflow.configfiles, workflow.config_settings.config)
    pipeline = Pipeline(experiment, cores=workflow.resource_settings.cores or 1)
except ValueError as error:
    raise WorkflowError(str(error)) from None


rule all:
    """Every run, table and figure, the report, and the comparison with the reference."""
    input:
        pipeline.results / "report.html",
        [] if experiment.subject else pipeline.results / "comparison.txt",
    localrule: True


# Rules of your own, which may hand in results: see workflow/examples/.
for rule_file in sorted(Path("plugins").absolute().glob("*.smk")):

    include: rule_file


include: "workflow/rules/runs.smk"
include: "workflow/rules/results.smk"
include: "workflow/rules/reference.smk"


onstart:
    try:
        pipeline.start(local=workflow.local_exec, say=logger.info)
    except ValueError as error:
        raise WorkflowError(str(error)) from None


onsuccess:
    pipeline.close()
    logger.info(pipeline.success_message())


onerror:
    pipeline.close()
    logger.error(pipeline.failure_message())
