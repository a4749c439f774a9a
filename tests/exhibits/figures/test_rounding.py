from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exhibits.figures.rounding import round_half_up


@pytest.mark.parametrize(
    ("number", "digits", "expected"),
    [(135 * 0.70, 0, 95), (1.25 * 0.878, 3, 1.098), (1.15 * 1.5, 2, 1.73), (2.15, 1, 2.2), (-0.7625, 3, -0.763)],
)
def test_halves_go_away_from_zero(number, digits, expected):
    assert round_half_up(number, digits) == expected


@settings(max_examples=1000)
@given(st.integers(-(10**9), 10**9), st.integers(-(10**5), 10**5), st.integers(0, 6), st.integers(0, 8))
def test_rounding_a_product_agrees_with_decimal_arithmetic(first, second, places, digits):
    number = (first / 10**places) * (second / 100)
    expected = Decimal(f"{number:.12g}").quantize(Decimal(1).scaleb(-digits), ROUND_HALF_UP)
    assert round_half_up(number, digits) == float(expected)
