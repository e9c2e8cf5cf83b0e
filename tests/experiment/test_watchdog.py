import time

import pytest

from ipog_mvmo.experiment import watchdog
from ipog_mvmo.text.values import parse_time_limit


class Counted:
    evaluations, running = 0, True


@pytest.mark.parametrize(
    ("step", "running", "said"),
    [(0, True, "has evaluated nothing"), (0, False, "has continued past its end"), (1, True, "")],
)
def test_a_run_is_named_once_and_only_if_it_stops_evaluating(
    step, running, said, monkeypatch, capfd
):
    monkeypatch.setattr(watchdog, "_TICK", 0.01)
    monkeypatch.setattr(watchdog, "QUIET_SECONDS", 0.3)
    objective = Counted()
    objective.running = running
    with watchdog.watched("the run", None, pytest.fail) as on_start:
        on_start(objective)
        for _ in range(70):
            objective.evaluations += step
            time.sleep(0.01)
    printed = capfd.readouterr().err
    assert printed.count("Warning") == bool(said)
    assert not said or (f"the run {said}" in printed and "time_limit" in printed)


def test_time_limits_as_people_write_them():
    written = [90, "90s", 1.5, "10 min", "2H", "unlimited", None]
    assert list(map(parse_time_limit, written)) == [90, 90, 1.5, 600, 7200, None, None]
    for bad in (0, -1, "soon", "1:30", "10ms"):
        with pytest.raises(ValueError, match="time limit"):
            parse_time_limit(bad)
