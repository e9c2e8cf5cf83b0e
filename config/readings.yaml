# `make readings`: the paper's open choices, crossed, on seeds that the tables do not use.
# See docs/article.md.
#
# The closest reading is the one, on the official suite, that reaches the printed mean on the
# most functions. Ties go to the most matches, then to the least distance from the printed means.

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
  swarm-sweeps: {<<: *paper, options: {phase3: swarm-sweeps}}

studies:
  official: &grid
    algorithms:
      [default, default-unpolished, default-small-t0, default-small-t0-unpolished,
       default-large-t0, default-large-t0-unpolished, printed, printed-unpolished,
       printed-small-t0, printed-small-t0-unpolished, printed-large-t0,
       printed-large-t0-unpolished, longer, longer-unpolished, longer-small-t0,
       longer-small-t0-unpolished, longer-large-t0, longer-large-t0-unpolished, swarm,
       swarm-unpolished, swarm-small-t0, swarm-small-t0-unpolished, swarm-large-t0,
       swarm-large-t0-unpolished, literal, literal-small-t0, literal-large-t0]
    functions: 1-28
    dims: [10]
    seeds: 2001-2010
  origin: {<<: *grid, suite: cec2013-origin}
  long-swarm: {<<: *grid, algorithms: [swarm-sweeps]}
