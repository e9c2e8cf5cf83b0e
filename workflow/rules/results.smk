# From the records to tidy CSVs, and from those alone to tables, figures and the report.

from ipog_mvmo.workflow import RESULT_FILES

output_files = OutputFiles(pipeline)
IN_SNAKEMAKES_REPORT = {".png": "Figures", ".md": "Tables"}


rule aggregate:
    """Gather the records into the CSVs of the results folder."""
    input:
        finished_runs,
        lambda wildcards: pipeline.force_rerun_input(),
        [ancient(program.kept) for program in pipeline.programs.values()],
        [folder / "runs.csv" for folder in pipeline.imports.values()],
    output:
        [pipeline.results / name for name in RESULT_FILES],
        stamp=pipeline.stamp(),
    log:
        pipeline.logs / "aggregate.log",
    localrule: True
    message:
        "Aggregating the records"
    run:
        with log_to(log[0]):
            pipeline.aggregate(output.stamp)


rule results:
    """The runs and their CSVs, without tables and figures."""
    input:
        rules.aggregate.output,
    localrule: True


rule report:
    """Every table and figure, and report.html."""
    input:
        rules.aggregate.output,
        pipeline.reporting_sources(),
    output:
        report(pipeline.results / "report.html", category="Report"),
        [
            (
                report(path, category=kind)
                if (kind := IN_SNAKEMAKES_REPORT.get(path.suffix))
                else path
            )
            for path in output_files.known
        ],
        output_files.listing,
    log:
        pipeline.logs / "report.log",
    localrule: True
    threads: pipeline.cores  # so that the next two rules never write a file at the same time
    run:
        with log_to(log[0]):
            output_files.make_all()


rule table:
    """One table that is asked for by name, before rule report has made them all."""
    input:
        rules.report.input,
    output:
        pipeline.results / "tables" / r"{name,[^/]+\.(csv|md|tex)}",
    log:
        pipeline.logs / "table-{name}.log",
    localrule: True
    run:
        with log_to(log[0]):
            output_files.make_one(output[0])


use rule table as figure with:
    output:
        pipeline.figures / r"{name,[^/]+\.(png|pdf|csv)}",
    log:
        pipeline.logs / "figure-{name}.log",


ruleorder: report > table
ruleorder: report > figure


rule gaps:
    """Compare the settings of config/gaps.yaml. The reference keeps a copy of this table."""
    input:
        rules.aggregate.output,
    output:
        pipeline.results / "gaps.csv",
    log:
        pipeline.logs / "gaps.log",
    localrule: True
    run:
        from ipog_mvmo.workflow import write_gaps

        with log_to(log[0]):
            write_gaps(pipeline.results, Path(output[0]))
