# L-SHADE on the suite for which its authors published results, and plain SHADE as a control that
# should fail. The runs of jSO and L-SRTDE on CEC 2017 are stored already. See docs/algorithms.md.
studies:
  l-shade: &grid {suite: cec2014, algorithms: [l-shade], dims: [10, 30], seeds: 1-5}
  control-2014: {<<: *grid, algorithms: [shade], dims: [30]}
  control-2017: {<<: *grid, suite: cec2017, algorithms: [shade], dims: [30]}
