# The stored full run in data/reference: compare with it, or replace it.

from ipog_mvmo.workflow import REFERENCE, compare_with_reference, store_reference


rule compare:
    input:
        rules.aggregate.output,
        list(in_project(REFERENCE).glob("runs.csv")),
    output:
        pipeline.results / "comparison.txt",
    localrule: True
    run:
        comparison = compare_with_reference(pipeline.results, in_project(REFERENCE))
        Path(output[0]).write_text(comparison + "\n", encoding="utf-8")


rule reference:
    """Store this experiment as the reference, with its tables, figures and report."""
    input:
        rules.aggregate.output,
    localrule: True
    params:
        python=sys.executable,
    run:
        store_reference(pipeline.results, REFERENCE)
        shell("rm -rf {REFERENCE}/tables figures/reference")
        shell("{params.python:q} -P -m ipog_mvmo report {REFERENCE} figures/reference")


rule archive:
    """Store this experiment beside the reference, in a folder named after its config."""
    input:
        rules.aggregate.output,
    localrule: True
    run:
        store_reference(pipeline.results, REFERENCE / experiment.config_name)
