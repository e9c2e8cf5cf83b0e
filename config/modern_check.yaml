# The newer rivals on the suites for which their authors published results, with plain SHADE as a
# control that should fail. CEC 2017 at D = 30 is stored already. See docs/baselines.md.
studies:
  l-shade: &grid {suite: cec2014, algorithms: [l-shade], dims: [10, 30], seeds: 1-5}
  jso: {<<: *grid, suite: cec2017, algorithms: [jso], dims: [10]}
  l-srtde: {<<: *grid, suite: cec2017, algorithms: [l-srtde], dims: [10], seeds: 1-25}
  control-2014: {<<: *grid, algorithms: [shade], dims: [30]}
  control-2017: {<<: *grid, suite: cec2017, algorithms: [shade], dims: [30]}
