# From the records to tidy CSVs, and from those alone to tables, figures and the report.

from ipog_mvmo.workflow import RESULT_FILES


rule aggregate:
    input:
        finished_runs,
        [folder / "runs.csv" for folder in pipeline.imports.values()],
    output:
        [pipeline.results / name for name in RESULT_FILES],
        stamp=pipeline.stamp(),
    localrule: True
    message:
        "Aggregating the records"
    run:
        pipeline.aggregate(output.stamp)


rule results:
    """The runs and their CSVs, without tables and figures."""
    input:
        rules.aggregate.output,
    localrule: True


rule report:
    """Tables, figures and report.html, in a process of their own: pyplot is not thread-safe."""
    input:
        rules.aggregate.output,
        pipeline.reporting_sources(),
    output:
        pipeline.results / "report.html",
        directory(pipeline.results / "tables"),
        directory(pipeline.figures),
    localrule: True
    params:
        python=sys.executable,
    shell:
        "{params.python:q} -P -m ipog_mvmo report -- {pipeline.results:q} {pipeline.figures:q}"


rule gaps:
    """Compare the settings of config/gaps.yaml. The reference keeps a copy of this table."""
    input:
        rules.aggregate.output,
    output:
        pipeline.results / "gaps.csv",
    localrule: True
    run:
        from ipog_mvmo.workflow import write_gaps

        write_gaps(pipeline.results, Path(output[0]))
