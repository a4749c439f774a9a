"""Pieces of an Excel formula, joined with the brackets that they need."""

from collections.abc import Iterable
from enum import IntEnum
from functools import reduce
from typing import NamedTuple


class Binding(IntEnum):
    """How tightly a piece holds together."""

    COMPARISON = 0
    SUM = 1
    PRODUCT = 2
    POWER = 3
    WHOLE = 4


class Term(NamedTuple):
    text: str
    binding: Binding = Binding.WHOLE

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


NOT_AVAILABLE = Term("NA()")
EMPTY_TEXT = '""'
_BINDINGS = {"+": Binding.SUM, "-": Binding.SUM, "*": Binding.PRODUCT, "/": Binding.PRODUCT, "^": Binding.POWER}


def literal(number: float) -> Term:
    """
    >>> [literal(number).text for number in (2.0, -0.05, 1e-7)]
    ['2', '-0.05', '1E-07']
    """
    text = repr(float(number)).removesuffix(".0").upper()
    return Term(text, Binding.SUM if text.startswith("-") else Binding.WHOLE)


def function(name: str, *args: Term | str) -> Term:
    return Term(f"{name}({','.join(arg if isinstance(arg, str) else arg.text for arg in args)})")


def infix(left: Term, operator: str, right: Term) -> Term:
    """Excel reads -2^2 as 4 and 2^3^2 as 64, so both sides of a power are bracketed unless they are whole.

    >>> infix(literal(-2), "^", infix(Term("A1"), "-", literal(1))).text
    '(-2)^(A1-1)'
    """
    binding = _BINDINGS.get(operator, Binding.COMPARISON)
    chains = binding in (Binding.SUM, Binding.PRODUCT)
    return Term(f"{left.within(binding if chains else binding + 1)}{operator}{right.within(binding + 1)}", binding)


def joined(terms: Iterable[Term], operator: str) -> Term:
    return reduce(lambda left, right: infix(left, operator, right), terms)


def negative(term: Term) -> Term:
    return Term(f"-{term.within(Binding.WHOLE)}", Binding.SUM)
