import subprocess
import sys

import pytest

from ipog_mvmo.cli import COMMANDS

RUN = "run --algorithm shade --function 1 --dim 10 --seed 1"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_explains_itself(cli, command):
    summary = COMMANDS[command].__doc__.splitlines()[0]
    result = cli(f"{command} --help")
    assert result.code == 0
    assert summary in result.out
    assert summary in " ".join(cli("--help").out.split())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "usage:"),
        ("lst", "Did you mean 'list'?"),
        ("run --algorithm shade", "--function"),
        (f"{RUN} --algorithm shde", "Did you mean 'shade'?"),
        (f"{RUN} --function 29", "from 1 to 28"),
        (f"{RUN} --dim 11", "no dimension 11"),
        (f"{RUN} --seed -1", "seed must be"),
        (f"{RUN} --suite origin", "cec2013-origin"),
        (f"{RUN} --config nowhere.yaml", "nowhere.yaml"),
        ("import nowhere --name theirs", "no file or folder nowhere"),
        ("import . --name theirs", "holds no files named"),
        ("import . --name ../up", "is not allowed"),
        ("import . --name PVADE", "'pvade' is taken"),
        ("export out --results absent", "stored experiment 'absent'"),
        ("verify --reference absent", "stored experiment 'absent'"),
    ],
)
def test_a_mistake_gets_a_message_and_changes_nothing(cli, tmp_path, line, message):
    result = cli(line)
    assert (result.code, result.out) == (2, "")
    assert message in result.err
    assert not list(tmp_path.iterdir())


def test_help_loads_no_heavy_library():
    code = "import sys, ipog_mvmo.cli; print({'numba', 'scipy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
