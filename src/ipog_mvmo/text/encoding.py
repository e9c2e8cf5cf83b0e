"""Turn the bytes of a text file into text."""

from pathlib import Path

from charset_normalizer import from_bytes

# With more to choose from, Excel's ± is read as Japanese.
_ENCODINGS = ["ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]


def decode(content: bytes, path: Path) -> str:
    """Return the text without its byte-order mark, or raise ValueError."""
    text = from_bytes(content, cp_isolation=_ENCODINGS, threshold=1.0).best()
    if text is None or "\0" in str(text):
        raise ValueError(f"{path} is not a text file. Save it as plain text or CSV, in UTF-8.")
    return str(text)
