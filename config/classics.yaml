# The classics on the paper's grid, stored for `ipog-mvmo compare`. See docs/algorithms.md.
studies:
  main: {algorithms: [pso, de, gwo, woa], functions: 1-28, dims: [10, 30, 50], seeds: 1-50}
