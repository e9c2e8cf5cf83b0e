# The protocol of the CEC 2024-2026 competitions. See docs/suites.md.
entries:
  ipog-mvmo-equal: {algorithm: ipog-mvmo, label: IPOG-MVMO (equal)}

studies:
  main:
    suite: cec2017
    algorithms: [ipog-mvmo-equal, nbipop-acma, l-shade, jso, l-srtde]
    dims: [30]
    seeds: 1-25
