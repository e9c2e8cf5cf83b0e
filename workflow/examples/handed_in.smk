# Runs a program that has an objective of its own on the main study's grid and hands in the results.
# To use it, copy this file to plugins/ and put your command in rule random_search.

from ipog_mvmo.workflow import digest_of, import_results, in_project

grid = experiment.studies.get("main") or next(iter(experiment.studies.values()))
program = in_project("workflow/examples/random_search.py")

# The folder's name follows the grid, so that another grid makes new results.
outside = (
    pipeline.results / "outside" / digest_of(grid.suite, grid.functions, grid.dims, grid.seeds)
)
pipeline.hand_in("random-search", outside / "imported")


rule random_search:
    """One CSV for each case, with the columns suite, function, dim, seed and error."""
    input:
        program,
    output:
        outside / "F{function}-D{dim}.csv",
    params:
        python=sys.executable,
        suite=grid.suite,
        seeds=grid.seeds,
    shell:
        "{params.python:q} {input:q} {params.suite} {wildcards.function} {wildcards.dim}"
        " {params.seeds} > {output:q}"


rule hand_in_random_search:
    input:
        expand(rules.random_search.output, function=grid.functions, dim=grid.dims),
    output:
        outside / "imported/runs.csv",
        joined=temp(outside / "all.csv"),
    localrule: True
    run:
        shell("awk 'NR == 1 || FNR > 1' {input:q} > {output.joined:q}")
        # A `run` block sees the last value of a variable, which another rule file may have set.
        import_results(
            Path(output.joined), "random-search", Path(output[0]).parent, replace=True
        )
