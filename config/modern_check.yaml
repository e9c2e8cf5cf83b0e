# The newer rivals on the suites for which their authors published results, with plain SHADE as a
# control that should fail. See docs/baselines.md.
studies:
  cec2014: &grid {suite: cec2014, algorithms: [l-shade], dims: [10, 30], seeds: 1-5}
  cec2017: {<<: *grid, suite: cec2017, algorithms: [jso, l-srtde]}
  control-2014: {<<: *grid, algorithms: [shade], dims: [30]}
  control-2017: {<<: *grid, suite: cec2017, algorithms: [shade], dims: [30]}
