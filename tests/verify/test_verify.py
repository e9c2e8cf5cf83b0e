import gzip
import shutil
from pathlib import Path

import pytest

from ipog_mvmo.algorithms import BUILT_IN
from ipog_mvmo.experiment.aggregate import aggregate
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.run import execute
from ipog_mvmo.experiment.stored_runs import Source, differences, rows_in
from ipog_mvmo.reports.choice import write_tables
from ipog_mvmo.results.archive import store_reference
from ipog_mvmo.results.folder import open_results
from ipog_mvmo.results.frames import keys_of
from ipog_mvmo.results.record import write_record
from ipog_mvmo.results.stored import AUDITED, stored_by_name
from ipog_mvmo.verify.folder import verify
from ipog_mvmo.verify.reruns import plan_to_repeat

CHECKOUT = Path(__file__).parents[2]
GRID = {"algorithms": "ipog-mvmo-equal, pvade", "studies": "main"}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("verification")
    experiment = load_experiment(CHECKOUT / "config/tiny.yaml", GRID)
    for run in experiment.runs:
        write_record(execute(run), folder / "records" / run.record_name)
    aggregate(experiment, folder / "records", folder / "results")
    store_reference(folder / "results", folder / "reference")
    write_tables(folder / "reference", folder / "reference/tables")
    return folder / "reference"


@pytest.fixture
def reference(original, tmp_path, monkeypatch):
    """The runs' own tables are computed once, since the tests alter only the stored ones."""

    def copy_tables(_results, folder):
        shutil.copytree(original / "tables", folder, dirs_exist_ok=True)

    monkeypatch.setattr("ipog_mvmo.verify.tables.write_tables", copy_tables)
    return shutil.copytree(original, tmp_path / "reference")


def alter_last_digit(reference):
    """Move the error of pvade on F11, seed 2 by a few parts in 1e15."""
    *lines, last = (reference / "runs.csv").read_text().splitlines()
    cells = last.split(",")
    cells[5] = repr(float(cells[5]) * (1 + 4e-16))
    (reference / "runs.csv").write_text("\n".join([*lines, ",".join(cells), ""]))


def test_the_stored_tables_follow_from_the_stored_runs():
    assert verify("paper", sample=0) == []


@pytest.mark.parametrize("name", stored_by_name())
def test_the_code_still_gives_a_sample_of_each_stored_experiment(name):
    """Drawn from the runs that took under half a second, to keep this short."""
    results = open_results(stored_by_name()[name])
    runs = results.table("runs.csv").query("seconds < 0.5").sample(frac=1, random_state=1)
    # A plug-in repeats only as exactly as the libraries that it calls.
    runs = runs[runs["algorithm"].map(lambda n: results.entries[n].algorithm in BUILT_IN)]
    runs = runs.groupby("algorithm").head(1).head(12)
    plan = plan_to_repeat(results, keys := keys_of(runs))
    for key in keys:
        suite, fresh = plan.suite(key.suite), rows_in(execute(plan.run(key)))
        if suite.library and results.provenance["probes"][suite.name] != suite.probe:
            pytest.skip(f"{suite.library} rounds otherwise on this machine")
        assert list(differences(key, fresh, Source(results, key.algorithm))) == []
    assert keys


def test_a_table_that_an_earlier_edition_computed_otherwise_is_named_and_left_out(reference):
    table, listing = reference / "tables/audit_rows.csv", reference / "tables/tables.tex"
    table.write_text(table.read_text().replace(",undecided,", ",agrees,"))
    listing.write_text(listing.read_text().partition("\n")[2])
    said = []
    assert verify(reference, sample=0, say=said.append) == []
    assert "audit_rows (verdict)" in said[-2]


def test_rows_that_another_version_wrote_in_another_order_are_confirmed(reference):
    as_if_from_the_last_release(reference)
    table, said = reference / "tables/extended_errors.csv", []
    header, *rows = table.read_text().splitlines()
    table.write_text("\n".join([header, *reversed(rows)]))
    assert verify(reference, sample=0, say=said.append) == []
    assert "extended_errors" not in said[-2]


@pytest.mark.parametrize("part", AUDITED)
def test_an_edit_to_an_experiment_behind_the_verdict_is_found(reference, original, part):
    shutil.copytree(original, reference / part)
    assert verify(reference, sample=0, tables=False) == []
    alter_last_digit(reference / part)
    assert verify(reference, sample=0, tables=False)[0].startswith(f"{part}/runs.csv, line 9")


def test_an_untouched_reference_holds(reference):
    said = []
    assert verify(reference, sample=100, say=said.append) == []
    assert sum(line.endswith(": identical") for line in said) == 8


def test_an_altered_row_is_named_without_any_rerun(reference):
    alter_last_digit(reference)
    row, file = verify(reference, sample=0, tables=False)
    assert row.startswith("runs.csv, line 9, was altered: cec2013,pvade,11,10,2,")
    assert file.startswith("runs.csv does not match its checksum")


def test_a_rerun_finds_an_altered_row_whose_checksums_were_forged(reference, monkeypatch):
    alter_last_digit(reference)
    (reference / "row_checksums.json.gz").unlink()
    monkeypatch.setattr("ipog_mvmo.results.folder.Results.is_altered", lambda *_: False)
    assert verify(reference, cells=["PVADE:F11:10:1"], tables=False) == []
    (problem,) = verify(reference, cells=["pvade:11:10:cec2013"], tables=False)
    assert "pvade on cec2013 F11, D = 10, seed 2: error is stored as" in problem


def test_a_deleted_row_is_named(reference):
    packed = reference / "checkpoints.csv.gz"
    lines = gzip.decompress(packed.read_bytes()).splitlines(keepends=True)
    packed.write_bytes(gzip.compress(b"".join(lines[:-1])))
    problems = verify(reference, sample=0, tables=False)
    assert "checkpoints.csv has 0 rows for pvade on cec2013 F11, D = 10, seed 2." in problems


def test_an_altered_table_is_named_with_its_line(reference):
    table = reference / "tables/table_2.csv"
    header, first, *rest = table.read_text().splitlines()
    table.write_text("\n".join([header, first + "1", *rest]))
    (problem,) = verify(reference, sample=0)
    assert problem.startswith("tables/table_2.csv, line 2,")


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("audit_impossible.md", "| 2 |", "| 3 |"),
        ("audit_impossible.tex", "10^{2}", "10^{3}"),
        ("audit_claims.md", " of 1 (", " of 3 ("),
        ("audit_claims.tex", " of 1 (", " of 3 ("),
        ("audit_impossible.md", "at most 1", "at most 2"),
        ("verdict.md", "0 / ", "1 / "),
        ("audit_rows.csv", ",undecided,", ",reached,"),
    ],
)
def test_an_altered_number_or_verdict_is_found_in_every_format(reference, file, old, new):
    table = reference / "tables" / file
    table.write_text(table.read_text().replace(old, new, 1))
    (problem,) = verify(reference, sample=0)
    assert problem.startswith(f"tables/{file}, line")


def as_if_from_the_last_release(reference):
    listing = reference / "tables/tables.tex"
    listing.write_text("% Edition 2 of the tables\n" + listing.read_text().partition("\n")[2])


def swap_algorithms(text):
    text = text.replace("pvade", "@").replace("ipog-mvmo-equal", "pvade")
    return text.replace("@", "ipog-mvmo-equal")


def drop_last_column(text):
    return "".join(line.rpartition(",")[0] + "\n" for line in text.splitlines())


@pytest.mark.parametrize("is_earlier", [False, True])
@pytest.mark.parametrize("change", [swap_algorithms, drop_last_column, str.upper])
def test_the_headers_and_labels_of_a_csv_must_be_exact(reference, change, is_earlier):
    if is_earlier:
        as_if_from_the_last_release(reference)
    table = reference / "tables/extended_errors.csv"
    table.write_text(change(table.read_text()))
    said = []
    problems = verify(reference, sample=0, say=said.append)
    assert len(problems) == (not is_earlier)
    if not (is_earlier and change is drop_last_column):  # A later version may add a column.
        assert "extended_errors" in (said[-2] if is_earlier else problems[0])


@pytest.mark.parametrize("file", ["table_2.md", "table_2.tex", "verdict.md"])
def test_other_wording_fails_unless_another_version_wrote_it(reference, file):
    table = reference / "tables" / file
    table.write_text(table.read_text().replace("PVADE", "SHADE"))
    assert len(verify(reference, sample=0)) == 1
    as_if_from_the_last_release(reference)
    said = []
    assert verify(reference, sample=0, say=said.append) == []
    assert "Markdown" in said[-2]


def test_a_missing_table_is_a_problem(reference):
    (reference / "tables/table_2.md").unlink()
    (problem,) = verify(reference, sample=0)
    assert problem.startswith("tables/table_2.md cannot be read")


def test_an_unreadable_file_is_a_problem_and_no_crash(reference):
    (reference / "curves.csv.gz").write_bytes(b"rubbish")
    (problem,) = verify(reference)
    assert "cannot be read" in problem


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("pvade", "ENTRY:FUNCTION:DIM"),
        ("pvada:1:10", "Did you mean 'pvade'"),
        ("pvade:1:30", "No stored run"),
        ("pvade:1:10:1:cec2013-origin", "No stored run"),
    ],
)
def test_a_cell_that_is_not_stored_is_the_users_mistake(reference, cell, message):
    with pytest.raises(ValueError, match=message):
        verify(reference, cells=[cell])
