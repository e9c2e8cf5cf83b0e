# The stored full run in data/reference: compare with it, or replace it.

from ipog_mvmo.workflow import REFERENCE, store_reference


rule compare:
    """Count the runs that are bitwise identical to the stored ones."""
    input:
        rules.aggregate.output,
        list(in_project(REFERENCE).glob("runs.csv")),
    output:
        pipeline.results / "comparison.txt",
    log:
        pipeline.logs / "compare.log",
    localrule: True
    run:
        with log_to(log[0]):
            write_comparison(output[0])


rule reference:
    """Store this experiment as the reference, with its tables, figures and report."""
    input:
        rules.aggregate.output,
    log:
        pipeline.logs / "reference.log",
    localrule: True
    run:
        with log_to(log[0]):
            replace_reference()


rule archive:
    """Store this experiment beside the reference, in a folder named after its config."""
    input:
        rules.aggregate.output,
    log:
        pipeline.logs / "archive.log",
    localrule: True
    run:
        with log_to(log[0]):
            store_reference(pipeline.results, REFERENCE / experiment.config_name)


rule article:
    """The article's PDF. It needs a clone, Pandoc and LaTeX; `make report` fills in its numbers."""
    input:
        text="docs/article.md",
        figure="figures/reference/headline.png",
    output:
        "docs/article.pdf",
    log:
        pipeline.logs / "article.log",
    localrule: True
    run:
        shell(
            "SOURCE_DATE_EPOCH=0 pandoc {input.text:q} --output {output:q} --resource-path docs"
            " --shift-heading-level-by -1 --variable geometry:margin=2.4cm"
            " --variable papersize:a4 --variable colorlinks 2> {log:q}"
        )
