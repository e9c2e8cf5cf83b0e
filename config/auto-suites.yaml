# Today's `auto` on the grids of unseen.yaml and budgets.yaml, which have its rivals and `auto-v1`.
entries:
  auto-200: {algorithm: auto, evaluations_per_dim: 200}
  auto-2000: {algorithm: auto, evaluations_per_dim: 2000}
  auto-10000: {algorithm: auto, evaluations_per_dim: 10000}

studies:
  cec2014:
    {suite: cec2014, dims: [10, 30], seeds: 1-10, algorithms: &all [auto-200, auto-2000, auto-10000]}
  cec2017: {suite: cec2017, dims: [10, 30], seeds: 1-10, algorithms: *all}
  cec2022: {suite: cec2022, dims: [10, 20], seeds: 1-10, algorithms: *all}
  bbob: {suite: bbob, dims: [20], seeds: 1-10, algorithms: *all}
  budgets: {suite: bbob, dims: [10], seeds: 1-15, algorithms: *all}
