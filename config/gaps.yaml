# The settings that the paper and the baselines' authors leave open, one at a time, on seeds that
# the tables do not use. Each study's first entry is the default. See docs/algorithms.md.

entries:
  ipog-mvmo: &paper {algorithm: ipog-mvmo, evaluations_per_dim: unlimited}
  t0-1e-6: {<<: *paper, options: {t0: 1.0e-6}}
  t0-1e-4: {<<: *paper, options: {t0: 1.0e-4}}
  t0-1e-2: {<<: *paper, options: {t0: 1.0e-2}}
  t0-100: {<<: *paper, options: {t0: 100}}
  cap-25: {<<: *paper, options: {ipm_iterations: 25}}
  cap-400: {<<: *paper, options: {ipm_iterations: 400}}
  select-all: {<<: *paper, options: {selection: all}}
  count-all: {<<: *paper, options: {statistics: all}}
  ogm-literal: {<<: *paper, options: {ogm_schedule: literal}}
  ipog-mvmo-equal: {algorithm: ipog-mvmo}
  ipm-tenth: {algorithm: ipog-mvmo, options: {ipm_share: 0.1}}
  ipm-third: {algorithm: ipog-mvmo, options: {ipm_share: 0.3}}
  ipm-most: {algorithm: ipog-mvmo, options: {ipm_share: 0.7}}
  ogm-fifth: {algorithm: ipog-mvmo, options: {ogm_share: 0.2}}
  mvmo-select-all: {algorithm: mvmo, options: {selection: all}}
  mvmo-count-all: {algorithm: mvmo, options: {statistics: all}}
  mvmo-archive-5: {algorithm: mvmo, options: {archive_size: 5}}
  yypo-2-4-10: {algorithm: yypo, options: {i_min: 2, i_max: 4, alpha: 10}}
  yypo-2-4-50: {algorithm: yypo, options: {i_min: 2, i_max: 4, alpha: 50}}
  yypo-5-10-50: {algorithm: yypo, options: {alpha: 50}}
  nbipop-acma: {options: {bounded: false}}
  eigen-always: {algorithm: nbipop-acma, options: {bounded: false, eigen_gap: 0}}

studies:
  gap-t0: &t0
    algorithms: [ipog-mvmo, t0-1e-6, t0-1e-4, t0-1e-2, t0-100]
    functions: 1-28
    dims: [10]
    seeds: 1001-1005
  gap-t0-origin: {<<: *t0, suite: cec2013-origin}
  gap-cap: &cap {<<: *t0, algorithms: [ipog-mvmo, cap-25, cap-400]}
  gap-cap-origin: {<<: *cap, suite: cec2013-origin}
  gap-mapping: &mapping {<<: *t0, algorithms: [ipog-mvmo, select-all, count-all]}
  gap-mapping-origin: {<<: *mapping, suite: cec2013-origin}
  gap-ogm-schedule: &ogm {<<: *t0, algorithms: [ipog-mvmo, ogm-literal]}
  gap-ogm-schedule-origin: {<<: *ogm, suite: cec2013-origin}
  gap-shares: &shares
    <<: *t0
    algorithms: [ipog-mvmo-equal, ipm-tenth, ipm-third, ipm-most, ogm-fifth]
  gap-shares-origin: {<<: *shares, suite: cec2013-origin}
  gap-mvmo: {<<: *t0, algorithms: [mvmo, mvmo-select-all, mvmo-count-all, mvmo-archive-5]}
  gap-yypo: {<<: *t0, algorithms: [yypo, yypo-2-4-10, yypo-2-4-50, yypo-5-10-50]}
  gap-eigen: {<<: *t0, algorithms: [nbipop-acma, eigen-always]}
