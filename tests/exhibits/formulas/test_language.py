"""The formula language: what it computes, what it refuses, and how it reads."""

import math
import random

import ironcalc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exhibits import InputError
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.figure import leaves
from exhibits.figures.formula import BLANK, Constant
from exhibits.figures.formula_text import with_numbers
from exhibits.figures.language.cells import look_up
from exhibits.figures.language.expressions import Builder
from exhibits.figures.language.syntax import FUNCTIONS, parse
from exhibits.figures.language.words import formula_in_words
from exhibits.figures.ledger import Ledger

# Columns A and B of a spreadsheet, in rows 1 to 4. The formula stands in row 2.
CELLS = {"a": [2, -3, 0.5, 7.25], "b": [1.5, 4, 0, -1]}
PLACE = ("sheet", "2", "x")


def exhibits_with(cells):
    ledger = Ledger()
    sheet = ledger.exhibit("sheet", "Sheet", Step.DATA, [Column(key, f"Column {key}") for key in [*cells, "x"]])
    for column, numbers in cells.items():
        for row, number in enumerate(numbers, 1):
            sheet.row(str(row), f"Year {row}").put(column, BLANK if number is None else number)
    return ledger.exhibits


def built(text, cells=CELLS):
    formula, exhibits = parse(text), exhibits_with(cells)
    targets = [reference.seen_from(PLACE) for reference in formula.references]
    return Builder().build(formula, PLACE, {target: look_up(exhibits, target) for target in targets}, Constant(10))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", 4),
        ("2^3^2", 64),
        ("2^-1", 0.5),
        ("1 - 2^2", -3),
        ("4^50%", 2),
        ("= 5% + .5e1", 5.05),
        ("--3", 3),
        ("3 > 2 > 1", 0),
        ("1 + 1 = 2", 1),
        ("computed / 2", 5),
        ("if(0, 1)", 0),
        ("ROUND(2.5, 0) + Round(-1250, -2)", -1297),
        ("{a} * {sheet/1/a} + { @ / 4 / b }", -7),
        ("SUMPRODUCT({@/*/a}, {@/*/b}, {@/*/a})", 6 + 36 + 0 - 52.5625),
    ],
)
def test_formulas_worked_by_hand(text, expected):
    assert built(text).value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{a} + 1", None),
        ("1 / 0", None),
        ("SUM({@/*/a})", 7),
        ("AVERAGE({@/*/a})", 3.5),
        ("PRODUCT({@/*/a})", 10),
        ("COUNT({@/*/a})", 2),
        ("SUM({a})", None),
        ("SUMPRODUCT({@/*/a}, {@/*/a})", None),
        ("IF({a}, 1, 2)", None),
        ("IF(ISNUMBER({a}), {a}, 3)", 3),
    ],
)
def test_a_blank_is_never_a_zero(text, expected):
    assert built(text, {"a": [2, None, 5]}).value == expected


class RandomFormula:
    """The same random formula in our language and in a spreadsheet's, with few parentheses."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def arithmetic(self, depth):
        ours, theirs = self.operand(depth)
        for _ in range(self.random.randrange(3)):
            operator = self.random.choice("++--**//^")
            more = self.operand(depth)
            ours, theirs = f"{ours} {operator} {more[0]}", f"{theirs}{operator}{more[1]}"
        return ours, theirs

    def operand(self, depth):
        sign, percent = self.random.choice(["", "", "", "-"]), self.random.choice([""] * 9 + ["%"])
        return tuple(f"{sign}{text}{percent}" for text in self.atom(depth))

    def atom(self, depth):
        draw, column, row = self.random.random(), self.random.choice("ab"), self.random.randint(1, 4)
        if depth and draw < 0.45:
            return self.function(depth - 1)
        if depth and draw < 0.55:
            return tuple(f"({text})" for text in self.arithmetic(depth - 1))
        if draw < 0.75:
            return f"{{sheet/{row}/{column}}}", f"{column.upper()}{row}"
        return (self.random.choice(["0", "1", "2", "3", "0.25", "1.5"]),) * 2

    def condition(self, depth):
        draw = self.random.random()
        if depth and draw < 0.3:
            name = self.random.choice(["AND", "OR", "NOT"])
            return self.call(name, [self.condition(depth - 1) for _ in range(1 if name == "NOT" else 2)])
        if draw < 0.4:
            return self.call("ISNUMBER", [self.arithmetic(depth)])
        comparison = self.random.choice(["<", "<=", ">", ">=", "=", "<>"])
        return tuple(map(comparison.join, zip(self.arithmetic(depth), self.arithmetic(depth), strict=True)))

    def column(self):
        column = self.random.choice("ab")
        return f"{{@/*/{column}}}", f"{column.upper()}1:{column.upper()}4"

    def function(self, depth):
        name = self.random.choice([name for name in FUNCTIONS if name not in ("AND", "OR", "NOT", "ISNUMBER")])
        if name == "IF":
            return self.call(name, [self.condition(depth), self.arithmetic(depth), self.arithmetic(depth)])
        if name == "ROUND":
            # A little off any exact half, where a spreadsheet's binary noise would decide the rounding.
            number = tuple(f"{text}+0.0001234" for text in self.arithmetic(depth))
            return self.call(name, [number, (self.random.choice(["-1", "0", "2"]),) * 2])
        if name == "SUMPRODUCT":
            return self.call(name, [self.column() for _ in range(self.random.randint(1, 3))])
        if not FUNCTIONS[name].takes_lists:
            return self.call(name, [self.arithmetic(depth)])
        count = self.random.randint(1, 3)
        return self.call(name, [self.random.choice([self.column(), self.arithmetic(depth)]) for _ in range(count)])

    def call(self, name, arguments):
        ours, theirs = zip(*arguments, strict=True)
        return f"{self.random.choice([name, name.lower()])}({', '.join(ours)})", f"{name}({','.join(theirs)})"


def has_a_blank(expr):
    """0^0 counts too: the engine has always made it 1, and a spreadsheet gives no number for it."""
    if getattr(expr, "operation", "") == "^" and not any(operand.value for operand in expr.operands):
        return True
    return expr.value is None or any(map(has_a_blank, expr.operands))


def test_random_formulas_give_what_ironcalc_gives():
    formulas = [RandomFormula(seed).arithmetic(2) for seed in range(1500)]
    model = ironcalc.create("formulas", "en", "UTC")
    for column, numbers in enumerate(CELLS.values(), 1):
        for row, number in enumerate(numbers, 1):
            model.update_cell_with_number(0, row, column, number)
    for row, (_, theirs) in enumerate(formulas, 1):
        model.update_cell_with_formula(0, row, 4, f"={theirs}")
    model.evaluate()
    compared = 0
    for row, (ours, _) in enumerate(formulas, 1):
        expr = built(ours)
        if not has_a_blank(expr):
            assert expr.value == pytest.approx(model.get_cell_value(0, row, 4), rel=1e-9, abs=1e-9), ours
            compared += 1
    assert compared > 1000


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (" = ", "The formula is empty."),
        ("1 + * 2", "lacks a number or a figure at character 5, where it reads '* 2'"),
        ("=SUM(1, 2", "lacks a closing parenthesis at its end, after '=SUM(1, 2'"),
        ("(1))", "never opened at character 4"),
        ("2 {a}", "lacks an operator at character 3"),
        ("1,250", "comma outside a function at character 2"),
        ("1 + {a", "brace with no partner at character 5"),
        ("{a/b}", "no address at character 1"),
        ("{a/b/*}", "a * that is not a row"),
        ("{@/*/a} + 1", "whole column where one number is needed at character 1"),
        ("SUM({@/*/a} * 2)", "whole column where one number is needed at character 5"),
        ("SUMPRODUCT({@/*/a}, 2)", "mixes columns and single numbers"),
        ("1 + AVG(1)", "function that it does not know at character 5"),
        ("AVERGE(1)", "Did you mean AVERAGE?"),
        ("ROUND(1.5)", "gives ROUND 1 argument at character 1, where it reads 'ROUND(1.5)'. Give it 2."),
        ("SUM()", "Give it at least one."),
        ("B2 * 2", "word that it does not know at character 1"),
        ("1e999", "too large"),
        ("__import__('os').getcwd()", "character that formulas do not use at character 12"),
        ("{a\x00b}", "where it reads '{a?b}'"),
        ("1 + \ud800", "where it reads '?'"),
    ],
)
def test_a_syntax_error_points_to_its_place(text, said):
    with pytest.raises(InputError) as refusal:
        parse(text)
    [finding] = refusal.value.findings
    assert said in f"{finding.message} {finding.remedy}"
    assert (finding.code, bool(finding.remedy)) == ("formula-syntax", True)


def test_each_limit_is_exact_and_its_error_points_to_the_place():
    assert built("1+" * 999 + "11").value == 1010
    assert built("(" * 40 + "1" + ")" * 40).value == 1
    with pytest.raises(InputError, match=r"2,001 characters, and passes the limit of 2,000 at character 2,001"):
        parse("1+" * 1000 + "1")
    with pytest.raises(InputError, match="limit of 40 levels of parentheses at character 164"):
        parse("ABS(" * 41 + "1" + ")" * 41)


@pytest.mark.parametrize(
    "text",
    [
        "1-" * 999 + "1",
        "1^" * 999 + "1",
        "-" * 1999 + "1",
        "1" + "%" * 1999,
        "1<1+1*1^-ABS(" * 40 + "1" + ")%" * 40,
        "SUM(1e308, 1e308)",
        "AVERAGE(1e308, 1e308)",
        "MEDIAN(1e308, 1.5e308)",
        "PRODUCT(1e308, 10)",
        "ROUND(1, 1e308)",
        "ROUND(1e308, 15)",
        "ROUND(1, -1e9)",
        "9^9^9^9^9",
        "(-8)^(1/3)",
    ],
    ids=lambda text: text[:24],
)
def test_extreme_formulas_give_a_number_or_a_blank(text):
    survives(text)


def survives(text):
    """What must hold of any text at all that is not refused."""
    formula_in_words(text, "sheet/2/x", exhibits_with(CELLS))
    formula = parse(text)
    if all(look_up(exhibits_with(CELLS), each.seen_from(PLACE)) for each in formula.references):
        expr = built(text)
        assert expr.value is None or math.isfinite(expr.value)
        assert with_numbers(expr)
        assert list(leaves(expr))


PIECES = [*"+-*/^%(),<>={}@ .\n0159eE", "{a}", "{@/*/b}", "1e308", "COMPUTED", *(f"{name}(" for name in FUNCTIONS)]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=12).map("".join))
def test_any_text_is_calculated_or_refused_with_a_remedy(text):
    try:
        survives(text)
    except InputError as error:
        refusal = error.findings[0]
    else:
        return
    assert refusal.remedy
    assert refusal.message.isprintable()


@pytest.mark.parametrize(
    ("text", "address", "words"),
    [
        ("{@/3/@}", "sheet/2/a", "Year 3"),
        ("={@/3/@}", "sheet/2/*", "Year 3"),
        ("{a} / sum({@/*/b})", "sheet/*/x", "[Column a] ÷ SUM([Column b, every row])"),
        ("{sheet/1/a} * 1e-3 - COMPUTED", "other/1/x", "[Sheet: Year 1, Column a] × 1E-3 − [Computed value]"),
        ("{sheet/@/a}", "other/*/x", "Sheet: Column a, same row"),
    ],
)
def test_a_formula_reads_with_the_names_of_its_figures(text, address, words):
    assert formula_in_words(text, address, exhibits_with(CELLS)) == words
