# Which method for which budget: every method of `minimize` with its defaults, and SciPy's dual
# annealing. See docs/minimize.md.
plugins: [workflow/examples/dual_annealing.py]

entries:
  auto-200: {algorithm: auto, evaluations_per_dim: 200}
  ipog-mvmo-200: {algorithm: ipog-mvmo, evaluations_per_dim: 200}
  nbipop-acma-200: {algorithm: nbipop-acma, evaluations_per_dim: 200}
  l-shade-200: {algorithm: l-shade, evaluations_per_dim: 200}
  jso-200: {algorithm: jso, evaluations_per_dim: 200}
  l-srtde-200: {algorithm: l-srtde, evaluations_per_dim: 200}
  shade-200: {algorithm: shade, evaluations_per_dim: 200}
  pvade-200: {algorithm: pvade, evaluations_per_dim: 200}
  mvmo-200: {algorithm: mvmo, evaluations_per_dim: 200}
  mvmo-sh-200: {algorithm: mvmo-sh, evaluations_per_dim: 200}
  yypo-200: {algorithm: yypo, evaluations_per_dim: 200}
  dual-annealing-200: {algorithm: dual-annealing, evaluations_per_dim: 200}
  auto-2000: {algorithm: auto, evaluations_per_dim: 2000}
  ipog-mvmo-2000: {algorithm: ipog-mvmo, evaluations_per_dim: 2000}
  nbipop-acma-2000: {algorithm: nbipop-acma, evaluations_per_dim: 2000}
  l-shade-2000: {algorithm: l-shade, evaluations_per_dim: 2000}
  jso-2000: {algorithm: jso, evaluations_per_dim: 2000}
  l-srtde-2000: {algorithm: l-srtde, evaluations_per_dim: 2000}
  shade-2000: {algorithm: shade, evaluations_per_dim: 2000}
  pvade-2000: {algorithm: pvade, evaluations_per_dim: 2000}
  mvmo-2000: {algorithm: mvmo, evaluations_per_dim: 2000}
  mvmo-sh-2000: {algorithm: mvmo-sh, evaluations_per_dim: 2000}
  yypo-2000: {algorithm: yypo, evaluations_per_dim: 2000}
  dual-annealing-2000: {algorithm: dual-annealing, evaluations_per_dim: 2000}
  auto-10000: {algorithm: auto}

studies:
  budget-200:
    suite: bbob
    dims: [10]
    seeds: 1-15
    algorithms:
      [ipog-mvmo-200, nbipop-acma-200, l-shade-200, jso-200, l-srtde-200, shade-200, pvade-200,
       mvmo-200, mvmo-sh-200, yypo-200, dual-annealing-200, auto-200]
  budget-2000:
    suite: bbob
    dims: [10]
    seeds: 1-15
    algorithms:
      [ipog-mvmo-2000, nbipop-acma-2000, l-shade-2000, jso-2000, l-srtde-2000, shade-2000,
       pvade-2000, mvmo-2000, mvmo-sh-2000, yypo-2000, dual-annealing-2000, auto-2000]
  # Its rivals at this budget are in bbob.yaml.
  budget-10000: {suite: bbob, dims: [10], seeds: 1-15, algorithms: [auto-10000]}
