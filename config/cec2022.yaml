# The protocol of the CEC 2022 competition, in the lower of its dimensions. See docs/suites.md.
entries:
  ipog-mvmo-equal: {algorithm: ipog-mvmo, label: IPOG-MVMO (equal)}

studies:
  main:
    suite: cec2022
    algorithms: [ipog-mvmo-equal, nbipop-acma, l-shade, jso, l-srtde, pso, de, gwo, woa]
    dims: [10]
    seeds: 1-30
