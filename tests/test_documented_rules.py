"""The rules and formulas that the docs state are those that the code applies.

Each test reads the numbers from the page and tries the code with them.
"""

import math
import re

import numpy as np
import pytest

from ipog_mvmo import minimize
from ipog_mvmo.analysis.summary import portable
from ipog_mvmo.paper.agreement import are_close
from ipog_mvmo.text.values import NAME_PATTERN, parse_label


@pytest.fixture
def numbers_in(prose):
    """The numbers that stand at each # of a phrase on a page."""

    def read(page, phrase):
        pattern = re.escape(phrase).replace(r"\#", r"(\d+(?:\.\d+)?)")
        found = re.search(pattern, prose(f"docs/{page}.md"))
        assert found, f"docs/{page}.md no longer says: {phrase}"
        return [float(number) if "." in number else int(number) for number in found.groups()]

    return read


@pytest.mark.parametrize("page", ["baselines", "outputs"])
def test_closeness(numbers_in, page):
    offset, other_offset = numbers_in(page, "if (a + #) / (b + #)")
    above, below, highest = numbers_in(page, "between #/# and #.")
    for ratio, outwards in (above / below, -1e-6), (highest, 1e-6):
        edge = ratio * (9 + other_offset) - offset
        assert are_close(edge, 9)
        assert not are_close(edge + outwards, 9)


def test_pvades_population(numbers_in):
    base, per_dim = numbers_in("baselines", "population has # + # D members")
    sizes = numbers_in("baselines", "the authors' #, # and #;")
    for dim, size in zip((10, 30, 50), sizes, strict=True):
        default, stated = (
            minimize(np.linalg.norm, [(-1, 2)] * dim, "pvade", max_evals=600, rng=1, options=each)
            for each in ({}, {"population": size})
        )
        assert size == base + per_dim * dim
        assert np.array_equal(default.x, stated.x)


@pytest.mark.parametrize(
    ("page", "phrase"), [("config", "limited to # letters"), ("exchange", "1 to # ASCII letters")]
)
def test_the_longest_name(numbers_in, page, phrase):
    (length,) = numbers_in(page, phrase)
    assert re.fullmatch(NAME_PATTERN, "a" * length)
    assert not re.fullmatch(NAME_PATTERN, "a" * (length + 1))


def test_the_longest_label(numbers_in):
    (length,) = numbers_in("config", "up to # characters")
    assert parse_label("a" * length) == "a" * length
    with pytest.raises(ValueError, match=f"{length} characters"):
        parse_label("a" * (length + 1))


def test_stored_digits(numbers_in):
    (stored,) = numbers_in("outputs", "logarithms are stored to # digits")
    assert portable(math.pi) == round(math.pi, stored - 1)
