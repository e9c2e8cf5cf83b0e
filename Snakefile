# The whole paper: `snakemake --cores all`. See docs/running.md.

import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from ipog_mvmo.workflow import OutputFiles, Pipeline, choose_experiment, in_project


include: "workflow/rules/common.smk"


if not workflow.modifier.is_main_snakefile():
    raise WorkflowError(
        "This workflow cannot be a module, whose config it would ignore. Use `include`, or put "
        "your rules into plugins/*.smk."
    )

with plain_errors():
    experiment = choose_experiment(
        workflow.configfiles, workflow.config_settings.config, workflow.basedir
    )
    pipeline = Pipeline(experiment, workflow.resource_settings.cores or 1, runs_are_forced)


# Rules of your own, which may add algorithms: see docs/extending.md.
for rule_file in sorted(in_project("plugins").absolute().glob("*.smk")):

    include: rule_file


if workflow.output_settings.dryrun:
    with plain_errors():
        print(pipeline.forecast(), file=sys.stderr)  # not into the graph of --dag


# Snakemake keeps one handler of each kind, so ours call those of your rules.
your_onstart = workflow._onstart
your_onsuccess = workflow._onsuccess
your_onerror = workflow._onerror


include: "workflow/rules/runs.smk"
include: "workflow/rules/results.smk"
include: "workflow/rules/reference.smk"


rule all:
    """Make every run, table and figure, the report, and the comparison with the reference."""
    default_target: True
    input:
        rules.aggregate.output,
        rules.report.output,
        [] if experiment.subject else rules.compare.output,
    localrule: True


onstart:
    with plain_errors():
        output_files.prepare()  # first, since a core is idle while the algorithms load
        pipeline.start(local=workflow.local_exec, say=logger.info)
    your_onstart(log)


onsuccess:
    pipeline.close()
    logger.info(pipeline.success_message())
    your_onsuccess(log)


onerror:
    pipeline.close()
    logger.error(pipeline.failure_message())
    your_onerror(log)
