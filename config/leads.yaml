# `make leads`: the 17 cases in which the paper prints a large lead, on the official suite.
#
# This plan was fixed before any of its new runs. The rule for "reached" is that of docs/article.md.
# A lead counts for the paper if any reading or varied choice reaches it. That picks the best of
# many, so each such pick is also to be run on the fresh seeds 3001-3010, and both are reported.

plugins: ["{package}/workflow/readings"]

entries:
  default: &paper {algorithm: ipog-mvmo, evaluations_per_dim: unlimited}
  default-unpolished: {<<: *paper, options: {polished: 0}}
  default-small-t0: {<<: *paper, options: {t0: 1.0e-6}}
  default-small-t0-unpolished: {<<: *paper, options: {t0: 1.0e-6, polished: 0}}
  default-large-t0: {<<: *paper, options: {t0: 1.0e+4}}
  default-large-t0-unpolished: {<<: *paper, options: {t0: 1.0e+4, polished: 0}}
  printed: {<<: *paper, options: {selection: all, statistics: all}}
  printed-unpolished: {<<: *paper, options: {selection: all, statistics: all, polished: 0}}
  printed-small-t0: {<<: *paper, options: {selection: all, statistics: all, t0: 1.0e-6}}
  printed-small-t0-unpolished: {<<: *paper, options: {selection: all, statistics: all, t0: 1.0e-6, polished: 0}}
  printed-large-t0: {<<: *paper, options: {selection: all, statistics: all, t0: 1.0e+4}}
  printed-large-t0-unpolished: {<<: *paper, options: {selection: all, statistics: all, t0: 1.0e+4, polished: 0}}
  longer: {<<: *paper, options: {children: 15}}
  longer-unpolished: {<<: *paper, options: {children: 15, polished: 0}}
  longer-small-t0: {<<: *paper, options: {children: 15, t0: 1.0e-6}}
  longer-small-t0-unpolished: {<<: *paper, options: {children: 15, t0: 1.0e-6, polished: 0}}
  longer-large-t0: {<<: *paper, options: {children: 15, t0: 1.0e+4}}
  longer-large-t0-unpolished: {<<: *paper, options: {children: 15, t0: 1.0e+4, polished: 0}}
  swarm: {<<: *paper, options: {phase3: swarm}}
  swarm-unpolished: {<<: *paper, options: {phase3: swarm, polished: 0}}
  swarm-small-t0: {<<: *paper, options: {phase3: swarm, t0: 1.0e-6}}
  swarm-small-t0-unpolished: {<<: *paper, options: {phase3: swarm, t0: 1.0e-6, polished: 0}}
  swarm-large-t0: {<<: *paper, options: {phase3: swarm, t0: 1.0e+4}}
  swarm-large-t0-unpolished: {<<: *paper, options: {phase3: swarm, t0: 1.0e+4, polished: 0}}
  literal: {<<: *paper, options: {selection: all, statistics: all, polished: 0, ogm_schedule: literal}}
  literal-small-t0: {<<: *paper, options: {selection: all, statistics: all, t0: 1.0e-6, polished: 0, ogm_schedule: literal}}
  literal-large-t0: {<<: *paper, options: {selection: all, statistics: all, t0: 1.0e+4, polished: 0, ogm_schedule: literal}}
  ipog-mvmo-closest: {<<: *paper, label: IPOG-MVMO (closest), options: {phase3: swarm-sweeps}}

  # The default reading, with one of the choices that the readings do not cross.
  mu-2: {<<: *paper, options: {mu: 2}}
  mu-100: {<<: *paper, options: {mu: 100}}
  epsilon-1e-3: {<<: *paper, options: {epsilon: 1.0e-3}}
  epsilon-1e-15: {<<: *paper, options: {epsilon: 1.0e-15}}
  cap-25: {<<: *paper, options: {ipm_iterations: 25}}
  cap-1000: {<<: *paper, options: {ipm_iterations: 1000}}
  without-phase-3: {<<: *paper, options: {use_mvmo: false}}
  step-1e-10: &varied {<<: *paper, algorithm: varied, options: {difference_step: 1.0e-10}}
  step-1e-4: {<<: *varied, options: {difference_step: 1.0e-4}}
  step-1e-2: {<<: *varied, options: {difference_step: 1.0e-2}}
  norm: {<<: *varied, options: {distance: norm}}
  trust-constr: {<<: *paper, algorithm: trust-constr}

  # What config/paper.yaml's ablation lacks.
  ipm-ogm: {algorithm: ipog-mvmo, label: IPM + OGM, options: {use_mvmo: false}}

  # Two rivals, with the mean evaluations of the default reading's stored runs in that case.
  nbipop-acma-f14-d10: &cma {algorithm: nbipop-acma, options: {bounded: false}, evaluations: 166345}
  nbipop-acma-f15-d10: {<<: *cma, evaluations: 164235}
  nbipop-acma-f18-d10: {<<: *cma, evaluations: 175067}
  nbipop-acma-f7-d30: {<<: *cma, evaluations: 959138}
  nbipop-acma-f9-d30: {<<: *cma, evaluations: 1157492}
  nbipop-acma-f11-d30: {<<: *cma, evaluations: 931787}
  nbipop-acma-f12-d30: {<<: *cma, evaluations: 995689}
  nbipop-acma-f13-d30: {<<: *cma, evaluations: 892025}
  nbipop-acma-f14-d30: {<<: *cma, evaluations: 788701}
  nbipop-acma-f15-d30: {<<: *cma, evaluations: 736813}
  nbipop-acma-f3-d50: {<<: *cma, evaluations: 5026689}
  nbipop-acma-f7-d50: {<<: *cma, evaluations: 2531085}
  nbipop-acma-f9-d50: {<<: *cma, evaluations: 3062752}
  nbipop-acma-f11-d50: {<<: *cma, evaluations: 2949984}
  nbipop-acma-f15-d50: {<<: *cma, evaluations: 1899628}
  nbipop-acma-f18-d50: {<<: *cma, evaluations: 3061924}
  nbipop-acma-f20-d50: {<<: *cma, evaluations: 396114}
  l-srtde-f14-d10: {algorithm: l-srtde, evaluations: 166345}
  l-srtde-f15-d10: {algorithm: l-srtde, evaluations: 164235}
  l-srtde-f18-d10: {algorithm: l-srtde, evaluations: 175067}
  l-srtde-f7-d30: {algorithm: l-srtde, evaluations: 959138}
  l-srtde-f9-d30: {algorithm: l-srtde, evaluations: 1157492}
  l-srtde-f11-d30: {algorithm: l-srtde, evaluations: 931787}
  l-srtde-f12-d30: {algorithm: l-srtde, evaluations: 995689}
  l-srtde-f13-d30: {algorithm: l-srtde, evaluations: 892025}
  l-srtde-f14-d30: {algorithm: l-srtde, evaluations: 788701}
  l-srtde-f15-d30: {algorithm: l-srtde, evaluations: 736813}
  l-srtde-f3-d50: {algorithm: l-srtde, evaluations: 5026689}
  l-srtde-f7-d50: {algorithm: l-srtde, evaluations: 2531085}
  l-srtde-f9-d50: {algorithm: l-srtde, evaluations: 3062752}
  l-srtde-f11-d50: {algorithm: l-srtde, evaluations: 2949984}
  l-srtde-f15-d50: {algorithm: l-srtde, evaluations: 1899628}
  l-srtde-f18-d50: {algorithm: l-srtde, evaluations: 3061924}
  l-srtde-f20-d50: {algorithm: l-srtde, evaluations: 396114}

studies:
  readings-d10: &readings
    algorithms:
      [default, default-unpolished, default-small-t0, default-small-t0-unpolished,
       default-large-t0, default-large-t0-unpolished, printed, printed-unpolished,
       printed-small-t0, printed-small-t0-unpolished, printed-large-t0,
       printed-large-t0-unpolished, longer, longer-unpolished, longer-small-t0,
       longer-small-t0-unpolished, longer-large-t0, longer-large-t0-unpolished, swarm,
       swarm-unpolished, swarm-small-t0, swarm-small-t0-unpolished, swarm-large-t0,
       swarm-large-t0-unpolished, literal, literal-small-t0, literal-large-t0]
    functions: [14, 15, 18]
    dims: [10]
    seeds: 2001-2010
  readings-d30: &d30 {<<: *readings, functions: [7, 9, 11, 12, 13, 14, 15], dims: [30]}
  readings-d50: &d50 {<<: *readings, functions: [3, 7, 9, 11, 15, 18, 20], dims: [50]}

  choices-d10:
    <<: *readings
    algorithms: &choices
      [mu-2, mu-100, epsilon-1e-3, epsilon-1e-15, cap-25, cap-1000, without-phase-3, step-1e-10,
       step-1e-4, step-1e-2, norm]
  choices-d30: {<<: *d30, algorithms: *choices}
  choices-d50: {<<: *d50, algorithms: *choices}

  other-solver: {<<: *readings, algorithms: [trust-constr]}
  ablation: {algorithms: [ipm-ogm], functions: 1-28, dims: [10], seeds: 1-50}

  # The closest was picked on seeds 2001-2010, so it runs on the reported ones.
  closest-d10: {<<: *readings, algorithms: [ipog-mvmo-closest], seeds: 1-10}
  closest-d30: {<<: *d30, algorithms: [ipog-mvmo-closest], seeds: 1-10}
  closest-d50: {<<: *d50, algorithms: [ipog-mvmo-closest], seeds: 1-10}

  # The picks. On each lead that any of the above did not miss, the closest had the lowest mean.
  picks-d10: &picks {algorithms: [ipog-mvmo-closest], functions: [14], dims: [10], seeds: 3001-3010}
  picks-d30: {<<: *picks, functions: [7, 11, 14], dims: [30]}
  picks-d50: {<<: *picks, functions: [3, 11], dims: [50]}

  rivals-f14-d10: {<<: *readings, algorithms: [nbipop-acma-f14-d10, l-srtde-f14-d10], functions: [14], dims: [10]}
  rivals-f15-d10: {<<: *readings, algorithms: [nbipop-acma-f15-d10, l-srtde-f15-d10], functions: [15], dims: [10]}
  rivals-f18-d10: {<<: *readings, algorithms: [nbipop-acma-f18-d10, l-srtde-f18-d10], functions: [18], dims: [10]}
  rivals-f7-d30: {<<: *readings, algorithms: [nbipop-acma-f7-d30, l-srtde-f7-d30], functions: [7], dims: [30]}
  rivals-f9-d30: {<<: *readings, algorithms: [nbipop-acma-f9-d30, l-srtde-f9-d30], functions: [9], dims: [30]}
  rivals-f11-d30: {<<: *readings, algorithms: [nbipop-acma-f11-d30, l-srtde-f11-d30], functions: [11], dims: [30]}
  rivals-f12-d30: {<<: *readings, algorithms: [nbipop-acma-f12-d30, l-srtde-f12-d30], functions: [12], dims: [30]}
  rivals-f13-d30: {<<: *readings, algorithms: [nbipop-acma-f13-d30, l-srtde-f13-d30], functions: [13], dims: [30]}
  rivals-f14-d30: {<<: *readings, algorithms: [nbipop-acma-f14-d30, l-srtde-f14-d30], functions: [14], dims: [30]}
  rivals-f15-d30: {<<: *readings, algorithms: [nbipop-acma-f15-d30, l-srtde-f15-d30], functions: [15], dims: [30]}
  rivals-f3-d50: {<<: *readings, algorithms: [nbipop-acma-f3-d50, l-srtde-f3-d50], functions: [3], dims: [50]}
  rivals-f7-d50: {<<: *readings, algorithms: [nbipop-acma-f7-d50, l-srtde-f7-d50], functions: [7], dims: [50]}
  rivals-f9-d50: {<<: *readings, algorithms: [nbipop-acma-f9-d50, l-srtde-f9-d50], functions: [9], dims: [50]}
  rivals-f11-d50: {<<: *readings, algorithms: [nbipop-acma-f11-d50, l-srtde-f11-d50], functions: [11], dims: [50]}
  rivals-f15-d50: {<<: *readings, algorithms: [nbipop-acma-f15-d50, l-srtde-f15-d50], functions: [15], dims: [50]}
  rivals-f18-d50: {<<: *readings, algorithms: [nbipop-acma-f18-d50, l-srtde-f18-d50], functions: [18], dims: [50]}
  rivals-f20-d50: {<<: *readings, algorithms: [nbipop-acma-f20-d50, l-srtde-f20-d50], functions: [20], dims: [50]}
