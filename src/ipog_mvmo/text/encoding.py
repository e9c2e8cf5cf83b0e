"""Tell how an editor or a spreadsheet has encoded a text file."""

import codecs

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


def detect_encoding(content: bytes) -> str:
    """Return the codec that reads `content` and drops its byte-order mark; UTF-8 by default."""
    for encoding, marks in _MARKS.items():
        if content.startswith(marks):
            return encoding
    if content[:1] == b"\0":  # UTF-16 without a mark: every other byte of ASCII text is zero
        return "utf-16-be"
    return "utf-16-le" if content[1:2] == b"\0" else "utf-8-sig"
