# The test of `auto` beside other libraries' optimisers. It needs a clone. See docs/minimize.md.
plugins: [dev/studies/real_problems, workflow/examples/dual_annealing.py]

entries:
  auto-20: {algorithm: auto, evaluations_per_dim: 20}
  auto-v1-20: {algorithm: auto-v1, evaluations_per_dim: 20}
  arrde-20: {algorithm: minion, label: ARRDE, options: {method: ARRDE}, evaluations_per_dim: 20}
  pycma-20: {algorithm: pycma, evaluations_per_dim: 20}
  scipy-de-20: {algorithm: scipy-de-defaults, evaluations_per_dim: 20}
  dual-annealing-20: {algorithm: dual-annealing, evaluations_per_dim: 20}
  cobyqa-20: {algorithm: cobyqa, evaluations_per_dim: 20}
  auto-200: {algorithm: auto, evaluations_per_dim: 200}
  auto-v1-200: {algorithm: auto-v1, evaluations_per_dim: 200}
  arrde-200: {algorithm: minion, label: ARRDE, options: {method: ARRDE}, evaluations_per_dim: 200}
  pycma-200: {algorithm: pycma, evaluations_per_dim: 200}
  scipy-de-200: {algorithm: scipy-de-defaults, evaluations_per_dim: 200}
  dual-annealing-200: {algorithm: dual-annealing, evaluations_per_dim: 200}
  auto-2000: {algorithm: auto, evaluations_per_dim: 2000}
  auto-v1-2000: {algorithm: auto-v1, evaluations_per_dim: 2000}
  arrde-2000: {algorithm: minion, label: ARRDE, options: {method: ARRDE}, evaluations_per_dim: 2000}
  pycma-2000: {algorithm: pycma, evaluations_per_dim: 2000}
  scipy-de-2000: {algorithm: scipy-de-defaults, evaluations_per_dim: 2000}
  dual-annealing-2000: {algorithm: dual-annealing, evaluations_per_dim: 2000}

# COBYQA takes milliseconds for an evaluation, and pycma nearly as long with 100 variables. So the
# seven problems with more than 40 variables have no runs at 2,000 D, and none of COBYQA.
studies:
  small-20:
    suite: real-world
    functions: &small 1-8, 10, 13-16, 21-32
    seeds: 1-5
    algorithms: [auto-20, auto-v1-20, arrde-20, pycma-20, scipy-de-20, dual-annealing-20, cobyqa-20]
  small-200:
    suite: real-world
    functions: *small
    seeds: 1-5
    algorithms: [auto-200, auto-v1-200, arrde-200, pycma-200, scipy-de-200, dual-annealing-200]
  small-2000:
    suite: real-world
    functions: *small
    seeds: 1-3
    algorithms: [auto-2000, auto-v1-2000, arrde-2000, pycma-2000, scipy-de-2000, dual-annealing-2000]
  large-20:
    suite: real-world
    functions: &large 9, 11, 12, 17-20
    seeds: 1-5
    algorithms: [auto-20, auto-v1-20, arrde-20, pycma-20, scipy-de-20, dual-annealing-20]
  large-200:
    suite: real-world
    functions: *large
    seeds: 1-3
    algorithms: [auto-200, auto-v1-200, arrde-200, pycma-200, scipy-de-200, dual-annealing-200]
