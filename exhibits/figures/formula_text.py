"""Expressions written out for people, with numbers or with names in place of the figures."""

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
_NAMES = {
    "abs": "absolute value",
    "ceiling": "round up",
    "floor": "round down",
    "is_number": "has a value",
    "max": "greater of",
    "min": "lesser of",
    "or_else": "first with a value",
    "sqrt": "square root",
    "sum_present": "sum",
}
# These take two lists of one length, end to end: the function's name, and the word between the lists.
_PAIRED = {
    "sumproduct": ("sum of products", "by"),
    "weighted_mean": ("mean", "weighted by"),
    "slope": ("slope", "against"),
    "intercept": ("intercept", "against"),
    "r_squared": ("R²", "against"),
}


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
        return terms if strength >= binding else [Term("("), *terms, Term(")")]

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
        if operation in _PAIRED:
            name, between = _PAIRED[operation]
            half = len(args) // 2
            inside = [*self._list(args[:half]), Term(f" {between} "), *self._list(args[half:])]
        else:
            name, inside = _NAMES.get(operation, operation.replace("_", " ")), self._list(args)
        return [Term(f"{name}("), *inside, Term(")")], _ATOM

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
        figures = [arg for arg in args if isinstance(arg, Figure)]
        if self.by_column and len(figures) == len(args) > 2 and len({(f.exhibit, f.column) for f in figures}) == 1:
            return [Term(f"{figures[0].exhibit.columns[figures[0].column].label} in {len(args):,} rows")]
        terms = self.spell(args[0])
        for arg in args[1:LONGEST_LIST]:
            terms += [Term("; "), *self.spell(arg)]
        if len(args) > LONGEST_LIST:
            terms.append(Term(f"; and {len(args) - LONGEST_LIST:,} more"))
        return terms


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
