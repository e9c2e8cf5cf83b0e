# COCO's 15 default instances, one for each seed. See docs/suites.md.
entries:
  ipog-mvmo-equal: {algorithm: ipog-mvmo, label: IPOG-MVMO (equal)}

studies:
  main:
    suite: bbob
    algorithms: [ipog-mvmo-equal, nbipop-acma, l-shade, jso, l-srtde, pso, de, gwo, woa]
    dims: [10]
    seeds: 1-15
