from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ipog_mvmo.benchmarks import registry
from ipog_mvmo.text import values

parse_functions = partial(registry.parse_functions, registry.load_suite("cec2013"))
parse_dims = partial(registry.parse_dims, registry.load_suite("cec2013"))


@pytest.mark.parametrize(
    ("parse", "typed", "expected"),
    [
        (parse_functions, "F9", (9,)),
        (parse_functions, ["f09", 3, "3.0"], (3, 9)),
        (parse_functions, "F1-F3; 7..8, 10 to 11", (1, 2, 3, 7, 8, 10, 11)),
        (parse_functions, "All", tuple(range(1, 29))),
        (parse_dims, "D10, 30", (10, 30)),
        (parse_dims, "10-30", (10, 20, 30)),
        (values.parse_seeds, 3, (1, 2, 3)),
        (values.parse_seeds, [3], (3,)),
        (values.parse_seeds, "3-3", (3,)),
        (values.parse_seeds, "3, 5", (3, 5)),
        (values.parse_budget, "1e5", 100_000),
        (values.parse_budget, "10_000", 10_000),
        (values.parse_budget, "Unlimited", None),
    ],
)
def test_values_read_as_typed(parse, typed, expected):
    assert parse(typed) == expected


@pytest.mark.parametrize("typed", [0, -1, 1.5, True, "nan", "1e999999999", "", "5-2", [[1]], None])
def test_what_is_no_count_of_seeds_is_refused(typed):
    with pytest.raises(ValueError):
        values.parse_seeds(typed)


@pytest.mark.parametrize("typed", ["10,000", "10.000", 10.5, 0, None])
def test_an_ambiguous_or_impossible_budget_is_refused(typed):
    with pytest.raises(ValueError):
        values.parse_budget(typed)


@given(st.text("0123456789eEF.,-: ", max_size=12))
def test_any_text_gives_real_functions_or_a_value_error(text):
    try:
        functions = parse_functions(text)
    except ValueError:
        return
    assert functions
    assert set(functions) <= set(range(1, 29))
