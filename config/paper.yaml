# The default experiment: the paper's comparison and two studies of our own. See docs/running.md.

# To compare an algorithm of your own, put its file in plugins/ and name it here.
add: []

# An entry is an algorithm with its options and its budget (10,000 D unless stated).
entries:
  ipog-mvmo:
    evaluations_per_dim: unlimited # the paper limits its iterations, not its evaluations
  ipog-mvmo-equal:
    algorithm: ipog-mvmo
    label: IPOG-MVMO (equal)
  nbipop-acma:
    options: {bounded: false} # as its author ran it
  ipog-mvmo-small-t0:
    algorithm: ipog-mvmo
    label: IPOG-MVMO (strong barrier)
    options: {t0: 1.0e-6}
    evaluations_per_dim: unlimited
  ipog-mvmo-large-t0:
    algorithm: ipog-mvmo
    label: IPOG-MVMO (weak barrier)
    options: {t0: 1.0e+4}
    evaluations_per_dim: unlimited
  ipm-only:
    algorithm: ipog-mvmo
    label: IPM alone
    options: {use_ogm: false, use_mvmo: false}
  ipm-mvmo:
    algorithm: ipog-mvmo
    label: IPM + MVMO
    options: {use_ogm: false}
  ogm-mvmo:
    algorithm: ipog-mvmo
    label: OGM + MVMO
    options: {use_ipm: false}

# A study is a grid. A run that two studies share is made once.
studies:
  main:
    algorithms: [ipog-mvmo, ipog-mvmo-equal, mvmo-sh, mvmo, pvade, nbipop-acma, yypo, shade]
    functions: 1-28
    dims: [10, 30, 50]
    seeds: 1-50
  centre-bias:
    suite: cec2013-origin
    algorithms:
      [ipog-mvmo, ipog-mvmo-equal, mvmo-sh, mvmo, pvade, nbipop-acma, yypo, shade,
       ipog-mvmo-small-t0, ipog-mvmo-large-t0]
    functions: 1-28
    dims: [10]
    seeds: 1-50
  centre-bias-high:
    suite: cec2013-origin
    algorithms: [ipog-mvmo-small-t0, ipog-mvmo-large-t0]
    functions: 1-28
    dims: [30, 50]
    seeds: 1-10
  ablation:
    algorithms: [mvmo, ipm-only, ipm-mvmo, ogm-mvmo, ipog-mvmo-equal]
    functions: 1-28
    dims: [10]
    seeds: 1-50
