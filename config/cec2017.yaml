# See docs/suites.md.
entries:
  ipog-mvmo-equal: {algorithm: ipog-mvmo, label: IPOG-MVMO (equal)}

studies:
  # The protocol of the CEC 2024-2026 competitions.
  main:
    suite: cec2017
    algorithms: [ipog-mvmo-equal, nbipop-acma, l-shade, jso, l-srtde, pso, de, gwo, woa]
    dims: [30]
    seeds: 1-25
  small:
    suite: cec2017
    algorithms: [ipog-mvmo-equal, nbipop-acma, l-shade, jso, l-srtde, pso, de, gwo, woa]
    dims: [10]
    seeds: 1-51
