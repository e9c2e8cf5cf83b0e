import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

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


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_file_that_was_cut_short_is_rebuilt(tmp_path, pattern):
    source = Path(ipog_mvmo.__file__).parents[1]
    before = probe(source, tmp_path)
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(half := file.read_bytes()[: file.stat().st_size // 2])
    assert probe(source, tmp_path) == before
    assert len(file.read_bytes()) > len(half)
