from ipog_mvmo.experiment.provenance import wall_seconds


def test_wall_time_counts_overlaps_once_short_pauses_in_and_long_breaks_out():
    assert wall_seconds([(1000, 7), (0, 10), (2, 3), (8, 4), (13, 2)]) == 15 + 7
