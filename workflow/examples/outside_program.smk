# Builds an optimiser in C, and adds it to the main study. Copy this file to plugins/.

name = "c-de"


rule:
    name:
        f"build-{name}"
    input:
        source=in_project("workflow/examples/de.c"),
        client=in_project("workflow/examples/ipog_mvmo.h"),
    output:
        f"build/{name}",
    shell:
        'cc -O2 -I "$(dirname {input.client:q})" -o {output:q} {input.source:q} -lm'


pipeline.add_program(name, workflow.get_rule(f"build-{name}"))
