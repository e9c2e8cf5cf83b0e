"""What a user asks `compare` for."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Request:
    """The arguments of `compare` that decide its config. Each is as the user gave it, or None."""

    algorithms: Sequence[Any]  # The subject first.
    out: Path | None = None
    against: Any = None
    suite: Any = None
    functions: Any = None
    dims: Any = None
    seeds: Any = None
    budget: Any = None
    sweep: Any = None
    ablate: Any = None
    marks: Any = None
    bias: bool | None = None
    time_limit: Any = None
    import_options: Mapping[str, Any] = field(default_factory=dict)  # Of `import_results`.

    def stated(self, *keys: str) -> dict[str, Any]:
        """Return those of these fields that were given, as a config would have them."""
        return {key: as_setting(value) for key in keys if (value := getattr(self, key)) is not None}


def as_setting(value: Any) -> Any:
    """Return a range, an array or a path as YAML can hold it."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [as_setting(item) for item in value]
    return str(value) if isinstance(value, Path) else value
