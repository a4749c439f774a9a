"""The text of a formula, parsed into a tree. Nothing in it is ever run as code.

>>> formula = parse("=SUM({@/*/losses}) / {premium}")
>>> [reference.seen_from(("loss-ratio", "total", "ratio")) for reference in formula.references]
[('loss-ratio', '*', 'losses'), ('loss-ratio', 'total', 'premium')]
"""

from __future__ import annotations

import difflib
import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from exhibits.figures.address import parts_of
from exhibits.figures.findings import InputError

if TYPE_CHECKING:
    from lark import Lark, Token, Tree

MOST_CHARACTERS = 2000
MOST_LEVELS = 40
SAME = "@"
EVERY = "*"
COMPUTED = "COMPUTED"
REFERENCE = r"\{[^{}]*\}"

Place = tuple[str, str, str]
"""The exhibit, row and column of an address."""

# The precedence is Excel's: a sign binds more tightly than a power, and powers group from the left.
_GRAMMAR = rf"""
    ?comparison: sum (COMPARISON sum)*
    ?sum: product (SIGN product)*
    ?product: power (TIMES power)*
    ?power: percent (CARET percent)*
    ?percent: signed PERCENT*
    ?signed: SIGN* atom
    ?atom: NUMBER | REFERENCE | NAME | function | "(" comparison ")"
    function: NAME "(" (comparison ("," comparison)*)? ")"

    COMPARISON: "<=" | ">=" | "<>" | "<" | ">" | "="
    SIGN: "+" | "-"
    TIMES: "*" | "/"
    CARET: "^"
    PERCENT: "%"
    NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/
    NAME: /[A-Za-z_][A-Za-z0-9_.]*/
    REFERENCE: /{REFERENCE}/
    %ignore /[ \t\r\n\xa0]+/
"""


class Signature(NamedTuple):
    """How many arguments a function takes, and whether a ``*`` row may be among them."""

    least: int
    most: int
    takes_lists: bool = False


_OF_A_LIST = Signature(1, MOST_CHARACTERS, takes_lists=True)
FUNCTIONS = {
    **dict.fromkeys(("SUM", "AVERAGE", "MEDIAN", "MIN", "MAX", "COUNT", "PRODUCT", "SUMPRODUCT"), _OF_A_LIST),
    "IF": Signature(2, 3),
    **dict.fromkeys(("AND", "OR"), _OF_A_LIST),
    **dict.fromkeys(("NOT", "ABS", "EXP", "LN", "SQRT", "ISNUMBER"), Signature(1, 1)),
    "ROUND": Signature(2, 2),
}


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Computed:
    at: int
    """Its place in the text, counted from 0."""


@dataclass(frozen=True)
class Reference:
    exhibit: str
    row: str
    column: str
    at: int

    @property
    def is_list(self) -> bool:
        return self.row == EVERY

    def seen_from(self, place: Place) -> Place:
        """What it names in the formula of the figure at ``place``."""
        exhibit, row, column = place
        return (
            exhibit if self.exhibit == SAME else self.exhibit,
            row if self.row == SAME else self.row,
            column if self.column == SAME else self.column,
        )


@dataclass(frozen=True)
class Negative:
    operand: Node


@dataclass(frozen=True)
class Chain:
    """Operators of one precedence, applied from the left. A long sum is one node, so that no walk goes deep."""

    first: Node
    rest: tuple[tuple[str, Node], ...]


@dataclass(frozen=True)
class Function:
    name: str
    arguments: tuple[Node, ...]
    at: int


Node = Number | Computed | Reference | Negative | Chain | Function


@dataclass(frozen=True, eq=False)
class Formula:
    text: str
    tree: Node
    references: tuple[Reference, ...]
    computed: Computed | None
    """The first use of COMPUTED, if there is one."""


def error_at(text: str, at: int, problem: str, remedy: str, code: str = "formula-syntax") -> InputError:
    """An error that says what is wrong, and shows where."""
    if at >= len(text.rstrip()):
        where = f"at its end, after '{_printable(text.rstrip()[-25:])}'"
    else:
        where = f"at character {at + 1:,}, where it reads '{_printable(text[at : at + 40])}'"
    return InputError(f"The formula {problem} {where}.", remedy, code=code)


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in re.sub(r"\s", " ", text))


@lru_cache(maxsize=4096)
def parse(text: str) -> Formula:
    """Raises `InputError` for text that is no formula, or is beyond the limits."""
    _check_size(text)
    # A space takes the place of a leading "=", so that positions still count from the start of what was typed.
    body = re.sub(r"\A(\s*)=", r"\1 ", text)
    if not body.strip():
        raise InputError("The formula is empty.", "Write one, such as COMPUTED / 2.", code="formula-syntax")
    reader = _TreeReader(text)
    tree = reader.read(_parsed(body, text))
    return Formula(text, tree, tuple(reader.references), reader.computed)


def _check_size(text: str) -> None:
    remedy = "Work out a part of it in a column of a worksheet, and refer to that."
    if len(text) > MOST_CHARACTERS:
        problem = f"has {len(text):,} characters, and passes the limit of {MOST_CHARACTERS:,}"
        raise error_at(text, MOST_CHARACTERS, problem, remedy, "formula-limit")
    levels = 0
    for match in re.finditer(f"{REFERENCE}|[()]", text):
        levels += {"(": 1, ")": -1}.get(match[0], 0)
        if levels > MOST_LEVELS:
            problem = f"passes the limit of {MOST_LEVELS} levels of parentheses"
            raise error_at(text, match.start(), problem, remedy, "formula-limit")


@cache
def _parser() -> Lark:
    from lark import Lark  # here, because most reviews have no formulas

    return Lark(_GRAMMAR, start="comparison", parser="lalr", lexer="basic")


def _parsed(body: str, text: str) -> Tree[Token] | Token:
    from lark import UnexpectedCharacters, UnexpectedToken

    try:
        return _parser().parse(body)
    except UnexpectedCharacters as error:
        raise error_at(text, error.pos_in_stream or 0, *_about_character(error.char)) from None
    except UnexpectedToken as error:
        at = len(text) if error.token.type == "$END" else error.token.start_pos
        raise error_at(text, at, *_about_token(error.token.type, error.expected)) from None


def _about_character(character: str) -> tuple[str, str]:
    """The problem and its remedy."""
    if character in "{}":
        return "has a brace with no partner", "Write a reference as {exhibit/row/column}."
    remedy = "Use numbers, references, functions and + - * / ^ < = >, with commas between arguments."
    return "has a character that formulas do not use", remedy


def _about_token(found: str, expected: set[str]) -> tuple[str, str]:
    """The problem and its remedy."""
    if "NUMBER" in expected:
        return "lacks a number or a figure", "Add one, or remove the operator or comma before it."
    if found == "$END":
        return "lacks a closing parenthesis", "Add it."
    if found == "RPAR":
        return "closes a parenthesis that was never opened", "Remove it, or add the opening one."
    if found == "COMMA":
        return "has a comma outside a function", "Write numbers with a decimal point and no commas, as in 1250.5."
    return "lacks an operator", "Put +, -, * or / between the two parts."


class _TreeReader:
    """Turns the parser's tree into nodes, and checks what a grammar cannot."""

    def __init__(self, text: str) -> None:
        self._text = text
        self.references: list[Reference] = []
        self.computed: Computed | None = None

    def read(self, part: Tree[Token] | Token, *, may_be_list: bool = False) -> Node:
        if isinstance(part, str):
            return self._atom(part, may_be_list)
        first, *others = part.children
        if part.data == "function":
            assert isinstance(first, str)
            return self._function(first, others)
        if part.data == "signed":
            operand = self.read(others[-1])
            signs = [str(sign) for sign in part.children[:-1]]
            is_negative = signs.count("-") % 2 == 1
            return Negative(operand) if is_negative else operand
        if part.data == "percent":
            return self._percent(self.read(first), len(others))
        start = self.read(first)
        steps = zip(others[::2], others[1::2], strict=True)
        return Chain(start, tuple((str(operator), self.read(operand)) for operator, operand in steps))

    def _percent(self, operand: Node, signs: int) -> Node:
        if isinstance(operand, Number) and signs == 1:
            return Number(operand.value / 100)
        return Chain(operand, (("/", Number(100)),) * signs)

    def _atom(self, token: Token, may_be_list: bool) -> Node:
        at = token.start_pos or 0
        if token.type == "REFERENCE":
            return self._reference(token, at, may_be_list)
        if token.type == "NUMBER":
            if math.isinf(float(token)):
                raise error_at(self._text, at, "has a number that is too large", "Correct it.")
            return Number(float(token))
        if token.upper() in FUNCTIONS:
            remedy = f"Put its arguments in parentheses, as in {token.upper()}(…)."
            raise error_at(self._text, at, "has a function with no arguments", remedy)
        if token.upper() != COMPUTED:
            remedy = "To use a figure, click it, or write it in braces as {exhibit/row/column}."
            raise error_at(self._text, at, "has a word that it does not know", remedy)
        self.computed = self.computed or Computed(at)
        return Computed(at)

    def _reference(self, token: str, at: int, may_be_list: bool) -> Reference:
        address = token[1:-1] if "/" in token else f"{SAME}/{SAME}/{token[1:-1]}"
        exhibit, row, column = (part.strip() for part in parts_of(address))
        if not (exhibit and column) or _printable(token) != re.sub(r"\s", " ", token):
            remedy = "Write {exhibit/row/column}, or {column} for a figure in the same row."
            raise error_at(self._text, at, "has a reference that is no address", remedy)
        if EVERY in (exhibit, column):
            raise error_at(self._text, at, "has a * that is not a row", "Name the exhibit and the column.")
        reference = Reference(exhibit, row, column, at)
        if reference.is_list and not may_be_list:
            remedy = "Put it directly in a function that takes a list, such as SUM, or use @ for the same row."
            raise error_at(self._text, at, "has a whole column where one number is needed", remedy)
        self.references.append(reference)
        return reference

    def _function(self, token: Token, parts: list[Tree[Token] | Token]) -> Function:
        name, at = token.upper(), token.start_pos or 0
        signature = FUNCTIONS.get(name)
        if signature is None:
            raise error_at(self._text, at, "has a function that it does not know", _function_remedy(name))
        if not signature.least <= len(parts) <= signature.most:
            problem = f"gives {name} {len(parts)} argument{'' if len(parts) == 1 else 's'}"
            raise error_at(self._text, at, problem, f"Give it {_wanted(signature)}.")
        arguments = tuple(self.read(part, may_be_list=signature.takes_lists) for part in parts)
        if name == "SUMPRODUCT" and len(set(map(is_list, arguments))) > 1:
            remedy = "Give it only whole columns, and multiply the result by the number."
            raise error_at(self._text, at, "mixes columns and single numbers in SUMPRODUCT", remedy)
        return Function(name, arguments, at)


def is_list(node: Node) -> bool:
    return isinstance(node, Reference) and node.is_list


def _wanted(signature: Signature) -> str:
    if signature.takes_lists:
        return "at least one"
    if signature.least == signature.most:
        return str(signature.least)
    return f"{signature.least} or {signature.most}"


def _function_remedy(name: str) -> str:
    near = difflib.get_close_matches(name, FUNCTIONS, n=1)
    if near:
        return f"Did you mean {near[0]}?"
    return f"Use one of: {', '.join(FUNCTIONS)}."
