"""A small copy of DejaVu Sans. Embedding the whole font in a PDF takes longer than drawing."""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.ft2font import FT2Font

from ipog_mvmo.numerics.cache_folder import cache_root
from ipog_mvmo.results.files import write_atomically

_SMALL, _WHOLE = "DejaVu Sans, small", "DejaVu Sans"
_WEIGHTS = {"DejaVuSans.ttf": 400, "DejaVuSans-Bold.ttf": 700}
# Latin-1, Greek, dashes and quotes, raised digits, and the minus.
_RANGES = (0x20, 0x100), (0x391, 0x3CA), (0x2010, 0x2020), (0x2070, 0x207C), (0x2212, 0x2213)


@cache
def font_families() -> list[str]:
    """Register the subset, and return it with the whole font as the fallback."""
    if (root := cache_root()) is None:
        root = Path(tempfile.mkdtemp())
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    for name, weight in _WEIGHTS.items():
        path = root / f"fonts-{matplotlib.__version__}" / name
        try:
            FT2Font(str(path))
        except (OSError, RuntimeError):
            _write_subset(Path(matplotlib.get_data_path(), "fonts/ttf", name), path)
        fontManager.ttflist.append(FontEntry(str(path), name=_SMALL, weight=weight))
    return [_SMALL, _WHOLE]


def _write_subset(source: Path, path: Path) -> None:
    from fontTools import subset

    options = subset.Options(glyph_names=True, legacy_kern=True, notdef_outline=True)
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]
    font, subsetter = (
        subset.load_font(source, options, dontLoadGlyphNames=False),
        subset.Subsetter(options),
    )
    subsetter.populate(unicodes=[point for ends in _RANGES for point in range(*ends)])
    subsetter.subset(font)
    with write_atomically(path, "wb") as stream:
        font.save(stream)
