"""Read a YAML config file as people save it."""

import re
from pathlib import Path
from typing import Any

import yaml

from ipog_mvmo.text.encoding import decode
from ipog_mvmo.text.values import MAYBE_THOUSANDS

MAX_BYTES = 1_000_000
MAX_VALUES = 100_000  # with aliases expanded, which a few lines can blow up to billions


class _Loader(yaml.SafeLoader):
    """YAML without its silent surprises: repeated keys, 010 as 8, 1:10 as 70, 10.000 as 10."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(
                    None, None, f"{key.value} is given twice", key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)

    def construct_decimal(self, node: yaml.ScalarNode) -> int | str:
        """Read an integer as decimal, and leave 1:10 as text."""
        return int(node.value) if re.fullmatch(r"[-+]?[\d_]+", node.value) else node.value

    def construct_real(self, node: yaml.ScalarNode) -> float | str:
        """Read a float, and leave one that may have a thousands separator as text."""
        is_ambiguous = re.fullmatch(MAYBE_THOUSANDS, node.value)  # left to whoever knows the type
        return node.value if is_ambiguous else self.construct_yaml_float(node)


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_decimal)
_Loader.add_constructor("tag:yaml.org,2002:float", _Loader.construct_real)


def read_config_file(path: Path) -> dict[Any, Any]:
    """Return the settings in a config file, or raise ValueError with the line at fault."""
    try:
        with path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"Cannot read the config file: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise ValueError(f"A config file may hold at most {MAX_BYTES:,} bytes.")
    text = decode(content, path).replace("\N{NO-BREAK SPACE}", " ")
    settings = _parse(text.expandtabs(4).rstrip("\x1a"))
    if not isinstance(settings, dict):
        raise ValueError("A config file needs lines of the form `key: value`.")
    return settings


def _parse(text: str) -> object:
    try:
        _check_size(yaml.compose(text, _Loader))
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise ValueError(f"Line {line} is not valid YAML: {error.problem}.") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise ValueError(f"Not valid YAML: {str(error).splitlines()[0]}.") from None


def _check_size(root: yaml.Node | None) -> None:
    waiting, count = [root], 1
    while waiting and count <= MAX_VALUES:
        node = waiting.pop()
        if isinstance(node, yaml.CollectionNode):
            count += len(node.value)
            for child in node.value:
                waiting.extend(child if isinstance(child, tuple) else [child])
    if waiting:
        raise ValueError(f"A config file may hold at most {MAX_VALUES:,} values.")
