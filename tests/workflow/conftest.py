import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]
VOLATILE = ("crc32", "started", "seconds", "environment")


class Project:
    """A scratch copy of the workflow, in a path with a space and an accent."""

    def __init__(self, parent):
        self.folder = parent / "my café"
        self.folder.mkdir()
        shutil.copy(CHECKOUT / "Snakefile", self.folder)
        for name in ("workflow", "profiles", "config", "plugins"):
            shutil.copytree(CHECKOUT / name, self.folder / name)

    def __truediv__(self, name):
        return self.folder / name

    def start(self, arguments, **settings):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments.split()],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **settings,
        )

    def snakemake(self, arguments, status=0, **settings):
        process = self.start(arguments, **settings)
        try:
            output = process.communicate(timeout=600)[0]
        finally:
            process.kill()
        assert process.returncode == status, output
        return output

    def record_files(self, config):
        records = self / f"data/results/{config}/records"
        return {str(path.relative_to(records)): path for path in records.glob("*/*/*/*.json")}

    def records(self, config):
        """All of each record that must repeat."""
        files = self.record_files(config)
        return {name: self.repeatable(json.loads(files[name].read_text())) for name in files}

    @staticmethod
    def repeatable(record):
        return {key: value for key, value in record.items() if key not in VOLATILE}


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture(scope="module")
def new_project(tmp_path_factory):
    return lambda: Project(tmp_path_factory.mktemp("project"))
