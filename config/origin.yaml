# `make origin`: the default reading with the optimum at the origin, in the dimensions that
# paper.yaml leaves out. The audit reads it beside the reference.
entries:
  ipog-mvmo: {evaluations_per_dim: unlimited}

studies:
  centre-bias-high:
    suite: cec2013-origin
    algorithms: [ipog-mvmo]
    functions: 1-28
    dims: [30, 50]
    seeds: 1-10
