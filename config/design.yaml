# The usual rivals on the constrained design problems. See docs/suites.md.
entries:
  ipog-mvmo-equal: {algorithm: ipog-mvmo, label: IPOG-MVMO (equal)}

studies:
  main:
    suite: design
    algorithms: [ipog-mvmo-equal, nbipop-acma, l-shade, jso, l-srtde, pso, de, gwo, woa]
  auto:  # It is no default rival, because it uses each constraint's value.
    suite: design
    algorithms: [auto]
