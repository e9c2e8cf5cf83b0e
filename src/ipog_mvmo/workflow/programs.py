"""Turn a rule that builds a program into a plug-in, before the rule has run."""

import os
from pathlib import Path
from typing import Any, NamedTuple

from ipog_mvmo.experiment.plan import digest_of
from ipog_mvmo.plugins.user_files import content_digest
from ipog_mvmo.results.files import write_atomically

_PLUGIN = '''"""A program that a rule builds."""

from pathlib import Path

from ipog_mvmo import Program

BUILD = {command!r}
OPTIONS = {options!r}
HERE = Path(__file__).parent

solve = Program(HERE / "program", files=[HERE / name for name in {sources!r}], is_built=True)
'''


class BuiltProgram(NamedTuple):
    """The files of a program. The folder of the first two is named after its sources."""

    plugin: Path
    kept: str  # The copy that runs use, which no later build replaces.
    built: str  # The rule's output.


def write_plugin(name: str, rule: Any, options: dict[str, Any], programs: Path) -> BuiltProgram:
    """Write the plug-in, with a copy of the rule's inputs for a reviewer."""
    if len(rule.output) != 1 or rule.has_wildcards() or not rule.shellcmd:
        raise ValueError(f"Rule {rule.name} needs a shell command, and the program as its output.")
    inputs = [Path(str(each)).absolute() for each in rule.input]
    if missing := [path for path in inputs if not path.is_file()]:
        raise ValueError(f"The inputs of rule {rule.name} must be files. {missing[0]} is none.")
    root = os.path.commonpath([path.parent for path in inputs] or [Path()])
    sources = {f"source/{path.relative_to(root).as_posix()}": path for path in inputs}
    command = [rule.shellcmd, *map(str, rule.params)]
    text = _PLUGIN.format(command=command, options=options, sources=list(sources))
    version = digest_of(text, *map(content_digest, inputs))
    rule.set_params(sources=version)  # So that it is built again, whatever the files' times say.
    folder = programs / f"{name}-{version}"
    files = {place: path.read_bytes() for place, path in sources.items()}
    for place, content in {**files, f"{name}.py": text.encode()}.items():
        if not (folder / place).exists():
            with write_atomically(folder / place, "wb") as stream:
                stream.write(content)
    return BuiltProgram(folder / f"{name}.py", str(folder / "program"), str(rule.output[0]))
