from pathlib import Path

import pytest

from ipog_mvmo.benchmarks import cec2013
from ipog_mvmo.experiment.run import execute, read_record
from ipog_mvmo.results.record import write_record
from ipog_mvmo.results.schema import Key


@pytest.fixture
def run(load):
    return load("evaluations_per_dim: 300").run(Key("cec2013", "ipog-mvmo-equal", 14, 10, 7))


def test_a_record_holds_the_run_and_loses_no_digit_on_disk(run):
    record = execute(run)
    f = cec2013(14, 10)
    assert record["error"] == f(record["x"]) - f.f_opt == record["checkpoints"][10]
    assert [end["phase"] for end in record["phases"]] == ["ipm", "ogm", "mvmo"]
    assert record["evaluations"] == record["settings"]["budget"] == 3000
    write_record(record, Path(run.record_name))
    stored = read_record(run, Path())
    del stored["crc32"]
    assert stored == record


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:-20],
        lambda content: content.replace(b'"evaluations":3000', b'"evaluations":3001'),
    ],
)
def test_damage_is_noticed_even_if_the_json_stays_valid(run, damage):
    path = Path(run.record_name)
    write_record(execute(run), path)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(ValueError, match=r"F14, D = 10, seed 7: .* is damaged"):
        read_record(run, Path())


def test_a_record_in_the_wrong_place_is_noticed(run):
    write_record(execute(run._replace(seed=8)), Path(run.record_name))
    with pytest.raises(ValueError, match="belongs to another run"):
        read_record(run, Path())


def test_code_edited_after_planning_does_not_run_under_the_old_digest(load):
    plugin = Path("plugins/edited_meanwhile.py")
    plugin.write_text("def solve(problem, rng): problem([0, 0])")
    run = load("add: edited-meanwhile").run(Key("cec2013", "edited-meanwhile", 1, 2, 1))
    assert run.record_name
    plugin.write_text("def solve(problem, rng): problem([1, 1])")
    with pytest.raises(RuntimeError, match="changed after the run was planned"):
        execute(run)
