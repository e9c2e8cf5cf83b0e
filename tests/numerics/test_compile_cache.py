import os
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import ipog_mvmo

PROBE = "from ipog_mvmo.numerics.elementary import portable_log as f; print(f(1.25))"


def probe(source, cache):
    environment = {**os.environ, "PYTHONPATH": str(source), "IPOG_MVMO_CACHE": str(cache)}
    return float(subprocess.check_output([sys.executable, "-c", PROBE], env=environment))


def test_an_edit_to_a_helper_in_another_file_is_never_stale(tmp_path):
    package = shutil.copytree(Path(ipog_mvmo.__file__).parent, tmp_path / "ipog_mvmo")
    before = probe(tmp_path, tmp_path / "cache")
    assert list((tmp_path / "cache").rglob("*.nbc"))
    lanes = package / "numerics" / "lanes.py"
    lanes.write_text(lanes.read_text().replace('"fma", a, b, c)', '"fma", a, b, b)'))
    assert probe(tmp_path, tmp_path / "cache") != before


def test_a_cache_folder_that_cannot_be_made_is_not_needed(tmp_path):
    (tmp_path / "file").touch()
    source = Path(ipog_mvmo.__file__).parents[1]
    assert abs(probe(source, tmp_path / "file" / "cache") - 0.22314355131420976) < 1e-15


def test_a_damaged_file_is_rebuilt_and_a_blocked_folder_bypassed(tmp_path):
    source = Path(ipog_mvmo.__file__).parents[1]
    before = probe(source, tmp_path)
    (index,), (code,) = tmp_path.rglob("*.nbi"), tmp_path.rglob("*.nbc")
    coefficient = struct.pack("<d", 0.666666666666667)
    assert coefficient in code.read_bytes()
    for file, damaged in (
        (code, code.read_bytes().replace(coefficient, bytes(8))),
        (index, index.read_bytes()[:40]),
    ):
        file.write_bytes(damaged)
        assert probe(source, tmp_path) == before
        assert file.read_bytes() != damaged
    shutil.rmtree(index.parent)
    index.parent.touch()
    assert probe(source, tmp_path) == before
    assert not list(source.rglob("*.nbi"))


def test_of_two_processes_on_an_empty_cache_one_compiles_and_one_loads(tmp_path):
    # Each waits for the other, and a compilation takes long enough for both to want it.
    script = """if True:
        import os, pathlib, sys, time
        from ipog_mvmo.numerics.elementary import portable_log as f
        pathlib.Path(f"{os.getpid()}.ready").touch()
        while len(list(pathlib.Path().glob("*.ready"))) < 2:
            time.sleep(0.001)
        f(1.25)
        sys.exit(len(f.stats.cache_misses))
    """
    settings = {"env": os.environ | {"IPOG_MVMO_CACHE": str(tmp_path)}, "cwd": tmp_path}
    both = [subprocess.Popen([sys.executable, "-c", script], **settings) for _ in range(2)]
    assert sorted(process.wait(120) for process in both) == [0, 1]


def test_without_a_compiler_the_message_names_the_setting():
    ended = subprocess.run(
        [sys.executable, "-m", "ipog_mvmo", "list"],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1)
    assert "NUMBA_DISABLE_JIT" in ended.stderr
