"""Expressions written out for people, with numbers or with names in place of the figures."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.formats import GENERAL, NO_CHANGE_TEXT, Format
from exhibits.figures.formula import Call, Constant, Expr, Solved
from exhibits.figures.language.words import formula_in_words
from exhibits.figures.rounding import cut, round_half_up
from exhibits.figures.selection import CAP, EXCLUDE, FORMULA, VALUE

LONGEST_LIST = 40
_EXTRA_DIGITS = 3
_ATOM = 9
_DEEPEST = 100
_MOST_ROUNDING_DIGITS = 15
# The sign of each operator, and how tightly it binds.
_INFIX = {
    "or": ("or", 1),
    "and": ("and", 2),
    **{operator: (sign, 3) for operator, sign in zip(["<", "<=", ">", ">=", "=", "<>"], "<≤>≥=≠", strict=True)},
    "+": ("+", 4),
    "-": ("−", 4),
    "*": ("×", 5),
    "/": ("÷", 5),
    "^": ("^", 7),
}
_SUM, _PRODUCT = _INFIX["+"][1], _INFIX["*"][1]
_NAMES = {"highest": "max", "lowest": "min", "normal_quantile": "Φ⁻¹"}
_OVER_LISTS = ("sum", "sum_present", "product", "sumproduct", "weighted_mean")
# These take two lists of one length, end to end: y and then x.
_FITS = {"slope": "slope", "intercept": "intercept", "r_squared": "R²"}


@dataclass(frozen=True)
class Term:
    """A piece of a written formula, and the figure that it stands for, if any."""

    text: str
    figure: Figure | None = None


def precise(value: float | None, format: Format) -> str:
    """A value as it prints, with the further digits that it has, so that arithmetic on it can be checked.

    >>> from exhibits.figures.formats import CHANGE, RATIO
    >>> precise(0.068, CHANGE), precise(0.0005, CHANGE), precise(1 / 3, RATIO), precise(None, RATIO)
    ('+6.8%', '+0.05%', '0.333333', 'blank')
    """
    if value is None:
        return "blank"
    if format.style in ("general", "scientific"):
        return format.text(value)
    shown = cut(value * 100 if format.is_percentage else value)
    most = format.digits + _EXTRA_DIGITS
    digits = next((n for n in range(format.digits, most) if round_half_up(shown, n) == shown), most)
    return replace(format, digits=digits).text(value)


def with_numbers(expr: Expr, format: Format = GENERAL) -> list[Term]:
    """
    >>> "".join(term.text for term in with_numbers((Constant(1) + 0.05) ** 2 - 1))
    '(1 + 0.05) ^ 2 − 1'
    """
    return _Speller(lambda figure: precise(figure.value, figure.format)).whole(expr, format)


def with_names(expr: Expr, name: Callable[[Figure], str], format: Format = GENERAL) -> str:
    return "".join(term.text for term in _Speller(name, by_column=True).whole(expr, format))


@dataclass
class _Speller:
    name: Callable[[Figure], str]
    by_column: bool = False
    """Name a list of one column's figures once."""
    _depth: int = 0

    def whole(self, expr: Expr, format: Format) -> list[Term]:
        """A last step of rounding is said in words, in the unit of the result's ``format``."""
        if not (isinstance(expr, Call) and expr.operation == "round") or (digits := expr.args[1].value) is None:
            return self.spell(expr)
        if abs(digits) > _MOST_ROUNDING_DIGITS or digits % 1:
            return self.spell(expr)
        unit = f"{GENERAL.text(10 ** (2 - digits))}%" if format.is_percentage else GENERAL.text(10**-digits)
        return [*self.spell(expr.args[0]), Term(f", rounded to the nearest {unit}")]

    def spell(self, expr: Expr, binding: int = 0) -> list[Term]:
        """``binding`` is how tightly the expression must hold together to go without brackets."""
        if self._depth > _DEEPEST:  # nobody could follow it, so its value stands for it
            expr = Constant(expr.value)
        self._depth += 1
        terms, strength = self._bare(expr)
        self._depth -= 1
        return _bracketed(terms, strength, binding)

    def _bare(self, expr: Expr) -> tuple[list[Term], int]:
        if isinstance(expr, Call):
            return self._bare(expr.args[1]) if _is_idle_guard(expr) else self._call(expr)
        if isinstance(expr, Figure):
            term = Term(self.name(expr), expr)
        elif isinstance(expr, Solved) and self.by_column:
            term = Term(f"[{expr.method}]")
        else:
            term = Term("blank" if expr.value is None else GENERAL.text(expr.value))
        return [term], 0 if term.text.startswith(("-", "+")) else _ATOM

    def _call(self, call: Call) -> tuple[list[Term], int]:
        operation, args = call.operation, call.args
        if operation in _INFIX:
            return self._infix(call), _INFIX[operation][1]
        if operation == "neg":
            return [Term("−"), *self.spell(args[0], _ATOM)], 4
        if operation == "if":
            condition, then, otherwise = (self.spell(arg, 1 if isinstance(arg, Call) else 0) for arg in args)
            return [Term("if "), *condition, Term(" then "), *then, Term(", otherwise "), *otherwise], 0
        if operation == "or_else":
            return self._or_else(*args)
        if operation in _OVER_LISTS:
            return self._over_lists(operation, args)
        return self._function(operation, args)

    def _function(self, operation: str, args: Sequence[Expr]) -> tuple[list[Term], int]:
        if operation == "is_number":
            return [*self.spell(args[0], _SUM), Term(" is not blank")], _INFIX["="][1]
        if operation == "abs":
            return [Term("|"), *self.spell(args[0]), Term("|")], _ATOM
        if operation == "sqrt":
            return [Term("√"), *self.spell(args[0], _ATOM)], _INFIX["^"][1]
        if operation in _FITS:
            ys, xs = _halves(args)
            name, inside = _FITS[operation], [*self._list(ys), Term(" against "), *self._list(xs)]
        else:
            name, inside = _NAMES.get(operation, operation.replace("_", " ")), self._list(args)
        return [Term(f"{name}("), *inside, Term(")")], _ATOM

    def _over_lists(self, operation: str, args: Sequence[Expr]) -> tuple[list[Term], int]:
        if operation == "sumproduct":
            return self._sum_of_products(*_halves(args))
        if operation == "weighted_mean":
            return self._weighted_mean(*_halves(args))
        if operation != "sum":  # the others skip blanks
            args = [arg for arg in args if arg.value is not None] or args
        if operation != "product":
            return self._sum(args)
        if column := self._column_of(args):
            return [Term(f"Π({column} in {len(args):,} rows)")], _ATOM
        return self._joined([self.spell(arg, _PRODUCT) for arg in args[:LONGEST_LIST]], " × ", len(args)), _PRODUCT

    def _or_else(self, first: Expr, fallback: Expr) -> tuple[list[Term], int]:
        """Only the one that is taken enters the arithmetic."""
        taken = fallback if first.value is None else first
        while isinstance(taken, Call) and taken.operation == "or_else":
            taken = taken.args[1] if taken.args[0].value is None else taken.args[0]
        return self._bare(taken)

    def _sum(self, args: Sequence[Expr]) -> tuple[list[Term], int]:
        if column := self._column_of(args):
            return [Term(f"Σ({column} in {len(args):,} rows)")], _ATOM
        if len(args) == 1:
            return self.spell(args[0], _ATOM), _ATOM
        return self._joined([self.spell(arg, _SUM) for arg in args[:LONGEST_LIST]], " + ", len(args)), _SUM

    def _sum_of_products(self, values: Sequence[Expr], weights: Sequence[Expr]) -> tuple[list[Term], int]:
        columns = self._column_of(values), self._column_of(weights)
        if all(columns):
            return [Term(f"Σ({' × '.join(columns)} in {len(values):,} rows)")], _ATOM
        products = []
        for value, weight in zip(values[:LONGEST_LIST], weights, strict=False):
            products.append([*self.spell(value, _PRODUCT), Term(" × "), *self.spell(weight, _PRODUCT)])
        return self._joined(products, " + ", len(values)), _SUM

    def _weighted_mean(self, values: Sequence[Expr], weights: Sequence[Expr]) -> tuple[list[Term], int]:
        amounts = [weight.value for weight in weights if weight.value is not None]
        if len(amounts) == len(weights) and not math.fsum(amounts):  # the weights are then ignored
            return [Term("average("), *self._list(values), Term(")")], _ATOM
        above = _bracketed(*self._sum_of_products(values, weights), _PRODUCT)
        below = _bracketed(*self._sum(weights), _PRODUCT + 1)
        return [*above, Term(" ÷ "), *below], _PRODUCT

    def _infix(self, call: Call) -> list[Term]:
        """A run such as a + b − c is spelled in a loop, since an analyst's sum may have hundreds of terms."""
        strength = _INFIX[call.operation][1]
        run = [call]
        while isinstance(first := run[-1].args[0], Call) and _INFIX.get(first.operation, ("", 0))[1] == strength:
            run.append(first)
        is_power = call.operation == "^"
        terms = [Term("(")] * (len(run) - 1) if is_power else []
        terms += self.spell(first, strength + is_power)
        for step in reversed(run):
            for arg in step.args[1:]:
                terms.append(Term(f" {_INFIX[step.operation][0]} "))
                terms += self.spell(arg, strength + (step.operation not in ("+", "*")))
            if is_power and step is not call:
                terms.append(Term(")"))
        return terms

    def _list(self, args: Sequence[Expr]) -> list[Term]:
        if column := self._column_of(args):
            return [Term(f"{column} in {len(args):,} rows")]
        return self._joined([self.spell(arg) for arg in args[:LONGEST_LIST]], ", ", len(args))

    def _column_of(self, args: Sequence[Expr]) -> str:
        """The heading that can stand for all of these, if there is one."""
        figures = [arg for arg in args if isinstance(arg, Figure)]
        if self.by_column and len(figures) == len(args) > 2 and len({(f.exhibit, f.column) for f in figures}) == 1:
            return figures[0].exhibit.columns[figures[0].column].label
        return ""

    @staticmethod
    def _joined(parts: Sequence[list[Term]], sign: str, count: int) -> list[Term]:
        """``parts`` are the first of ``count``."""
        terms = list(parts[0])
        for part in parts[1:]:
            terms += [Term(sign), *part]
        if count > len(parts):
            terms.append(Term(f"{sign}… ({count - len(parts):,} more)"))
        return terms


def _halves(args: Sequence[Expr]) -> tuple[Sequence[Expr], Sequence[Expr]]:
    half = len(args) // 2
    return args[:half], args[half:]


def _bracketed(terms: list[Term], strength: int, binding: int) -> list[Term]:
    return terms if strength >= binding else [Term("("), *terms, Term(")")]


def _is_idle_guard(call: Call) -> bool:
    """A condition that only keeps a blank from being computed, and that holds."""
    if call.operation != "if":
        return False
    condition, _, otherwise = call.args
    return bool(condition.value) and isinstance(otherwise, Constant) and otherwise.value is None


def selection_text(
    fields: Mapping[str, Any], format: Format = GENERAL, exhibits: Mapping[str, Exhibit] | None = None
) -> str:
    """What a selection does, from its fields as ``review.toml`` has them. ``exhibits`` give a formula its names.

    >>> from exhibits.figures.formats import CHANGE
    >>> selection_text({"kind": "cap", "min": -0.1, "max": 0.25}, CHANGE)
    'Cap: at least -10.0%, at most +25.0%'
    """
    if fields["kind"] == VALUE:
        return f"Value {precise(fields['value'], format)}"
    if fields["kind"] == FORMULA:
        return f"Formula: {formula_in_words(fields['formula'], fields.get('figure', ''), exhibits or {})}"
    if fields["kind"] == CAP:
        limits = [("at least", fields.get("min")), ("at most", fields.get("max"))]
        parts = [f"{words} {precise(limit, format)}" for words, limit in limits if limit is not None]
        if fields.get("after_rounding"):
            parts.append("after rounding")
        return "Cap: " + ", ".join(parts)
    return "Excluded" if fields["kind"] == EXCLUDE else NO_CHANGE_TEXT
