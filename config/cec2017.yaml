# The protocol of CEC 2017 at D = 30, which the competitions of 2024-2026 use too. See docs/suites.md.
entries:
  ipog-mvmo-equal: {algorithm: ipog-mvmo, label: IPOG-MVMO (equal)}

studies:
  main:
    suite: cec2017
    algorithms: [ipog-mvmo-equal, nbipop-acma, l-shade, jso, l-srtde, pso, de, gwo, woa]
    dims: [30]
    seeds: 1-51
