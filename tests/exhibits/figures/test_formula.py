import numpy as np
import pytest

from exhibits.figures import functions as fn
from exhibits.figures.formula import BLANK, ONE, Constant


@pytest.mark.parametrize(
    "expr",
    [ONE / 0, BLANK + 1, fn.ln(0), Constant(-1) ** 0.5, fn.exp(1e9), fn.total([1, BLANK]), fn.lesser(BLANK, 1)],
)
def test_what_cannot_be_computed_is_blank_and_never_zero(expr):
    assert expr.value is None


def test_averages_skip_blanks():
    assert (fn.average([1, BLANK, 3]).value, fn.average([BLANK]).value, fn.count([1, BLANK]).value) == (2, None, 1)


def test_comparisons_and_steps_look_past_binary_noise():
    assert fn.equal(Constant(0.1) + 0.2, 0.3).value == 1
    assert (Constant(0.1) + 0.2 > 0.3).value == 0
    assert fn.floor(Constant(0.15) / 0.05).value == 3


def test_python_cannot_branch_on_a_figure_unnoticed():
    with pytest.raises(TypeError, match="decide"):
        bool(ONE > 0)


def test_a_numpy_scalar_on_the_left_gives_an_expression():
    assert (np.float64(2) * Constant(3)).value == 6
