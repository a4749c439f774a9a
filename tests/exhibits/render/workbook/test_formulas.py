"""Every operation, translated and then calculated by ironcalc, against the engine's own value."""

import random
import re
from functools import reduce

import pytest

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.formula import BLANK, Call, Constant
from exhibits.figures.ledger import Ledger
from exhibits.figures.operations import AGGREGATE, BLANK_AWARE, SCALAR
from exhibits.figures.result import Heading, Result
from tests.exhibits.render.workbook.recalculation import Recalculated

OPERATIONS = [*SCALAR, *AGGREGATE, *BLANK_AWARE]
PAIRED = ("sumproduct", "weighted_mean", "slope", "intercept", "r_squared")
LISTS = ("and", "or", "min", "max", "sum", "count", *AGGREGATE)
UNARY = ("neg", "not", "abs", "exp", "ln", "sqrt", "normal_quantile", "floor", "ceiling", "is_number")
NUMBERS = (0, 0, 1, 1, 2, 3, -1, -2, 0.5, 0.25, 1.5, -2.5, 0.125, 7.25, 10, 0.875)
"""Exact in binary, so that a sum is 0 in every order of adding or in none."""


class Sketch:
    """A table of inputs, ratios of them that may be blank on another sheet, and a column for the formulas to test."""

    def __init__(self, numbers):
        self.ledger = Ledger()
        data = self._exhibit("data.numbers", Step.DATA, "ab")
        ratios = self._exhibit("ratios", Step.TREND, "cd")
        self.tested = self._exhibit("tested", Step.INDICATION, "x")
        for row, (a, b) in enumerate(zip(numbers[::2], numbers[1::2], strict=True)):
            a, b = data.row(str(row)).put("a", a), data.row(str(row)).put("b", b)
            ratios.row(str(row)).put("c", fn.when(b > 0, a * b, BLANK))
            ratios.row(str(row)).put("d", a + b)
        self.columns = [data.column("a"), data.column("b"), ratios.column("c"), ratios.column("d")]
        self.a, self.b, self.c, self.d = self.columns

    def _exhibit(self, name, step, columns):
        return self.ledger.exhibit(name, name, step, [Column(key, key) for key in columns])

    def result(self, *exprs):
        for row, expr in enumerate(exprs):
            self.tested.row(str(row)).put("x", expr)
        return Result(Heading("sketch", "Sketch", "Sketch"), self.ledger.exhibits)

    def operand(self, rng, depth):
        draw = rng.random()
        if depth and draw < 0.45:
            return self.call(rng, rng.choice([each for each in OPERATIONS if each not in NOISY]), depth - 1)
        if draw < 0.9:
            return rng.choice(rng.choice(self.columns))
        return BLANK if draw > 0.98 else Constant(rng.choice(NUMBERS))

    def operands(self, rng, count, depth):
        """A run of cells, a run with a gap as after an exclusion, or anything at all."""
        column, style = rng.choice(self.columns), rng.random()
        if style < 0.4:
            start = rng.randrange(len(column) - count + 1)
            return column[start : start + count]
        if style < 0.7:
            return [column[row] for row in sorted(rng.sample(range(len(column)), count))]
        return [self.operand(rng, depth) for _ in range(count)]

    def call(self, rng, operation, depth):
        count = rng.choice([1, 2, 3, 4, 5, 10])
        if operation in PAIRED:
            args = [*self.operands(rng, count, depth), *self.operands(rng, count, depth)]
        elif operation in LISTS:
            args = self.operands(rng, count, depth)
        elif operation == "exp":  # ironcalc's IFERROR does not catch an overflow
            args = [fn.lesser(self.operand(rng, depth), 50)]
        elif operation == "round":
            args = [self.operand(rng, depth), Constant(rng.choice([-1, 0, 1, 2]))]
        else:
            args = [self.operand(rng, depth) for _ in range(1 if operation in UNARY else 3 if operation == "if" else 2)]
        return Call(operation, tuple(args))


NOISY = ("slope", "intercept", "r_squared", "exp", "normal_quantile")
"""Two programs differ in their last digits, which a comparison or a division further out would magnify."""


def drawn(seed):
    rng = random.Random(seed)
    return [rng.choice(NUMBERS) for _ in range(24)]


def calculated(sketch, *exprs):
    book = Recalculated(sketch.result(*exprs))
    assert book.differences() == []
    assert not book.is_stale
    return book


@pytest.mark.parametrize("operation", OPERATIONS)
def test_each_operation_gives_the_engines_value_or_its_blank(operation):
    sketch, rng = Sketch(drawn(operation)), random.Random(operation)
    exprs = [sketch.call(rng, operation, depth) for depth in (0, 1, 2) for _ in range(40)]
    assert any(expr.value is not None for expr in exprs)
    calculated(sketch, *exprs)


@pytest.mark.parametrize("operation", OPERATIONS)
def test_after_any_edit_an_operation_is_right_or_the_banner_is_up(operation):
    def result(seed, numbers):
        sketch, rng = Sketch(numbers), random.Random(seed)
        expr = sketch.call(rng, operation, 1)
        # An operation is most easily wrong in silence where something further out swallows its error.
        return sketch.result(fn.or_else(expr, 99) if rng.random() < 0.5 else expr)

    live = 0
    for seed in (f"{operation} {each}" for each in range(4)):
        book = Recalculated(result(seed, drawn(seed)))
        for numbers in (drawn(f"{seed} {edit}") for edit in range(6)):
            edits = {f"data.numbers/{place // 2}/{'ab'[place % 2]}": number for place, number in enumerate(numbers)}
            with book.edited(edits):
                assert book.is_stale or book.differences(result(seed, numbers)) == [], seed
                live += not book.is_stale
    assert live


def test_exact_halves_round_away_from_zero_at_every_size():
    rng = random.Random(1)
    sketch = Sketch([number for _ in range(300) for number in (rng.randrange(1, 10**6) * 10 + 5, 0.7)])
    halves = [a * b * 10.0**power for a, b in zip(sketch.a, sketch.b, strict=True) for power in (-3, 0, 3)]
    digits = [3, 0, -3] * len(sketch.a)
    calculated(
        sketch, *(fn.rounded(sign * half, n) for half, n in zip(halves, digits, strict=True) for sign in (1, -1))
    )


def test_noise_is_cut_at_twelve_digits_as_the_engine_cuts_it():
    sketch = Sketch([0.15, 0.05, 1.001, 1, 12345678.499999, 0.0004999999996, 1.1, 2e-13])
    (a, c, big, tenth), (b, one, small, tiny) = sketch.a, sketch.b
    exprs = {
        fn.floor(a / b): 3,  # 2.9999999999999996
        fn.ceiling(tenth * 100): 110,  # 110.00000000000001
        c - one >= 0.001: 1,  # 0.00099999999999989
        fn.rounded(big, 0): 12345679,
        fn.rounded(small, 3): 0,
        tiny * 2 > tiny * 1: 1,
    }
    book = calculated(sketch, *exprs)
    assert [book.value(f"tested/{row}/x") for row in range(len(exprs))] == list(exprs.values())


def test_signs_and_powers_keep_their_order():
    sketch = Sketch([2, 3, 0, -8])
    (two, zero), (three, minus_eight) = sketch.a, sketch.b
    exprs = {
        -(two**2): -4,
        (-two) ** 2: 4,
        two ** (three**2): 512,
        two**-1: 0.5,
        two - (three - two): 1,
        zero**zero: 1,
        minus_eight ** (1 / three): "",
    }
    book = calculated(sketch, *exprs)
    assert [book.value(f"tested/{row}/x") for row in range(len(exprs))] == list(exprs.values())


def test_a_flat_series_fits_exactly_and_weights_of_zero_give_the_plain_mean():
    sketch = Sketch([1, 0, 2, 0, 6, 0])
    book = calculated(sketch, fn.r_squared(sketch.b, sketch.a), fn.mean(sketch.a, sketch.b))
    assert (book.value("tested/0/x"), book.value("tested/1/x")) == (1, 3)


def test_neighboring_cells_are_written_as_ranges():
    sketch = Sketch(list(range(1, 13)))
    gapped = [*sketch.d[:2], *sketch.d[3:]]
    book = calculated(sketch, fn.total(sketch.d), fn.average(gapped), fn.rounded(sketch.d[0] * sketch.d[1], 3))
    assert [book.formula(f"tested/{row}/x") for row in range(3)] == [
        "=SUM(Trend!C5:C10)",
        "=AVERAGE(Trend!C5:C6,Trend!C8:C10)",
        "=ROUND(ROUND(Trend!C5*Trend!C6,9),3)",
    ]


def test_huge_formulas_stay_within_excels_limits():
    sketch = Sketch([1 + place / 1000 for place in range(2400)])
    scattered, others = sketch.a[::2], sketch.d[1::2]
    book = calculated(
        sketch,
        fn.total(scattered),
        fn.total(a * b for a, b in zip(scattered, others, strict=True)),
        fn.mean(scattered, others),
        fn.slope(scattered, others),
        fn.all_of(*(a > 0 for a in scattered)),
        reduce(lambda total, a: total + a, sketch.a),
        reduce(lambda inner, a: fn.when(a > 1.2, a, inner), sketch.a[:150], BLANK),
        reduce(lambda doubled, _: (doubled + doubled) / 2, range(40), sketch.a[1]),
    )
    for formula in filter(None, (book.model.get_cell_formula(*cell) for cell in book.model.get_all_cells())):
        assert len(formula) <= 8192
        assert _deepest(formula) <= 64
        assert formula.count(",") < 255


def _deepest(formula):
    depth = deepest = 0
    for bracket in re.findall(r"[()]", formula):
        depth += 1 if bracket == "(" else -1
        deepest = max(deepest, depth)
    return deepest
