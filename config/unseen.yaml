# The test of `auto` on suites that had no part in its design. See docs/minimize.md.
entries:
  auto-200: {algorithm: auto, evaluations_per_dim: 200}
  ipog-mvmo-200: {algorithm: ipog-mvmo, evaluations_per_dim: 200}
  nbipop-acma-200: {algorithm: nbipop-acma, evaluations_per_dim: 200}
  l-shade-200: {algorithm: l-shade, evaluations_per_dim: 200}
  jso-200: {algorithm: jso, evaluations_per_dim: 200}
  l-srtde-200: {algorithm: l-srtde, evaluations_per_dim: 200}
  auto-2000: {algorithm: auto, evaluations_per_dim: 2000}
  ipog-mvmo-2000: {algorithm: ipog-mvmo, evaluations_per_dim: 2000}
  nbipop-acma-2000: {algorithm: nbipop-acma, evaluations_per_dim: 2000}
  l-shade-2000: {algorithm: l-shade, evaluations_per_dim: 2000}
  jso-2000: {algorithm: jso, evaluations_per_dim: 2000}
  l-srtde-2000: {algorithm: l-srtde, evaluations_per_dim: 2000}
  auto-10000: {algorithm: auto, evaluations_per_dim: 10000}
  ipog-mvmo-10000: {algorithm: ipog-mvmo, evaluations_per_dim: 10000}
  nbipop-acma-10000: {algorithm: nbipop-acma, evaluations_per_dim: 10000}
  l-shade-10000: {algorithm: l-shade, evaluations_per_dim: 10000}
  jso-10000: {algorithm: jso, evaluations_per_dim: 10000}
  l-srtde-10000: {algorithm: l-srtde, evaluations_per_dim: 10000}

studies:
  cec2014:
    suite: cec2014
    dims: [10, 30]
    seeds: 1-10
    algorithms: &all
      [auto-200, ipog-mvmo-200, nbipop-acma-200, l-shade-200, jso-200, l-srtde-200,
       auto-2000, ipog-mvmo-2000, nbipop-acma-2000, l-shade-2000, jso-2000, l-srtde-2000,
       auto-10000, ipog-mvmo-10000, nbipop-acma-10000, l-shade-10000, jso-10000, l-srtde-10000]
  cec2017: {suite: cec2017, dims: [10, 30], seeds: 1-10, algorithms: *all}
  cec2022: {suite: cec2022, dims: [10, 20], seeds: 1-10, algorithms: *all}
  bbob: {suite: bbob, dims: [20], seeds: 1-10, algorithms: *all}
