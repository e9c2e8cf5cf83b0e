# `make closest`: the reading that config/readings.yaml finds closest to the printed errors, and the
# literal one, on the official suite and the reported seeds. See docs/readings.md.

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

# A run of the closest takes up to 1.5 million D evaluations. More seeds cost 40 CPU minutes each.
studies:
  main: &grid
    algorithms: [ipog-mvmo-closest, ipog-mvmo-literal]
    functions: 1-28
    dims: [10, 30, 50]
    seeds: 1-3
  more-seeds: {<<: *grid, dims: [10], seeds: 1-20}
