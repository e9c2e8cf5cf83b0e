# The tests' grid: every stage of the workflow in seconds. Its numbers mean nothing.
functions: [F1, F11]
dims: [10]
seeds: 1-2
evaluations_per_dim: 200
