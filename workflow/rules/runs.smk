# One record for each run: by one job each, or in bundles on a cluster.

from ipog_mvmo.workflow import RECORD_PATTERN


# profiles/slurm raises this, which switches from rule run to rule run_bundle.
scattergather:
    bundles=1,


for program_name, program_files in pipeline.programs.items():

    rule:
        """Copy a program to where its runs use it."""
        name:
            f"keep-{program_name}"
        input:
            program_files.built,
        output:
            program_files.kept,
        localrule: True
        shell:
            "cp {input:q} {output:q}"


rule run:
    # Snakemake would make every run again if the text of this block changed.
    """Make one run. Its path holds a digest of its code, options and budget."""
    input:
        program_of if pipeline.programs else [],
    output:
        f"{pipeline.records}/{RECORD_PATTERN}",
    # The workers, one for each core, set the pace. A job that claimed a core here would make
    # Snakemake scan all waiting jobs once for every run, which costs more than many a run.
    threads: 0
    run:
        pipeline.run(output[0])


rule await_batch:
    """Wait for some records: starting a job takes time quadratic in its number of inputs."""
    input:
        lambda wildcards: pipeline.batches[wildcards.name],
    output:
        temp(touch(pipeline.scratch / "batch-{name}.done")),
    localrule: True
    threads: 0


rule list_bundle:
    """List the runs of one cluster job."""
    input:
        [program.kept for program in pipeline.programs.values()],
    output:
        temp(pipeline.scratch / "bundle-{name}.txt"),
    log:
        pipeline.logs / "list_bundle-{name}.log",
    localrule: True
    run:
        with log_to(log[0]):
            pipeline.list_bundle(wildcards.name, output[0])


rule run_bundle:
    """Make many runs in one cluster job. Records are no outputs here, so a failure spares them."""
    input:
        rules.list_bundle.output,
    output:
        temp(touch(pipeline.scratch / "bundle-{name}.done")),
    log:
        pipeline.logs / "run_bundle-{name}.log",
    run:
        with log_to(log[0]):
            pipeline.run_bundle(input[0], threads)
