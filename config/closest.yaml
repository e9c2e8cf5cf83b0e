# `make closest`: the reading that config/readings.yaml finds closest to the printed errors, and the
# literal one, on the official suite and the reported seeds. See docs/article.md.

entries:
  ipog-mvmo-closest:
    algorithm: ipog-mvmo
    label: IPOG-MVMO (closest)
    options: {phase3: swarm-sweeps}
    evaluations_per_dim: unlimited
  ipog-mvmo-literal:
    algorithm: ipog-mvmo
    label: IPOG-MVMO (literal)
    options: {selection: all, statistics: all, polished: 0, ogm_schedule: literal}
    evaluations_per_dim: unlimited

# A run of the closest takes up to 1.5 million D evaluations.
studies:
  main: &grid
    algorithms: [ipog-mvmo-closest, ipog-mvmo-literal]
    functions: 1-28
    dims: [10, 30, 50]
    seeds: 1-3
  more-seeds: {<<: *grid, dims: [10], seeds: 1-20}

  # The cases that three runs left undecided. Five leave at most 8 of 84 for each reading.
  closest-d30:
    algorithms: [ipog-mvmo-closest]
    functions: 1-8, 10-11, 14, 16-28
    dims: [30]
    seeds: 1-5
  closest-d50:
    algorithms: [ipog-mvmo-closest]
    functions: 1-6, 8, 10-11, 14, 16-17, 19, 21-28
    dims: [50]
    seeds: 1-5
  literal-d30:
    algorithms: [ipog-mvmo-literal]
    functions: 1, 4-6, 8, 10, 16, 20-21, 23-27
    dims: [30]
    seeds: 1-5
  literal-d50:
    algorithms: [ipog-mvmo-literal]
    functions: 1, 4, 8, 10, 16, 21-28
    dims: [50]
    seeds: 1-5
