"""Expressions as Excel formulas.

A blank is the empty text in a cell, and an error value inside a formula, where it spreads as the engine's blank does.
Only a cell that is blank at export, or whose formula chooses a blank, turns that error into the empty text. In any
other the error shows and raises the banner, so ordinary formulas need no guards.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from exhibits.figures.figure import Figure
from exhibits.figures.formula import Call, Constant, Expr
from exhibits.render.workbook import float_rounding
from exhibits.render.workbook.cell_refs import Area, Place, paired_runs, runs
from exhibits.render.workbook.syntax import (
    EMPTY_TEXT,
    NOT_AVAILABLE,
    Binding,
    Term,
    function,
    infix,
    joined,
    literal,
    negative,
)
from exhibits.render.workbook.workings import Workings

# Excel allows a formula 8,192 characters, 255 arguments and 64 levels. An operation repeats an operand at most four
# times and nests it at most three deep, so these keep well inside.
_LONGEST_PART = 1000
_DEEPEST_PART = 16
_MOST_PIECES = 30
_MOST_PRODUCTS = 8

_COMPARISONS = ("<", "<=", ">", ">=", "=", "<>")
_CONDITIONS = (*_COMPARISONS, "and", "or", "not", "is_number")
_PLAIN = {"abs": "ABS", "exp": "EXP", "ln": "LN", "sqrt": "SQRT", "normal_quantile": "NORMSINV"}
_OF_ALL = {"sum": "SUM", "min": "MIN", "max": "MAX"}
_OF_PRESENT = {
    "sum_present": "SUM",
    "product": "PRODUCT",
    "lowest": "MIN",
    "highest": "MAX",
    "average": "AVERAGE",
    "median": "MEDIAN",
}
_FITS = {"slope": "SLOPE", "intercept": "INTERCEPT", "r_squared": "RSQ"}


class Translator:
    """Writes the formulas of one workbook, whose figures are at ``homes``."""

    def __init__(self, homes: Mapping[Figure, Place]) -> None:
        self.homes = homes
        self.workings = Workings()
        self._may_be_blank: dict[Expr, bool] = {}

    def formula(self, expr: Expr, sheet: str, name: str, nearby: Mapping[Figure, Place] | None = None) -> str:
        """The formula for a cell on a sheet, without its ``=``.

        ``name`` labels any working cell that it needs. ``nearby`` has figures that the cell's own exhibit shows from
        others, which it reads there.
        """
        return _Formula(self, sheet, name, nearby or {}).cell(expr)

    def may_be_blank(self, expr: Expr) -> bool:
        """Whether a cell that holds the expression can hold the empty text."""
        known = self._may_be_blank
        if expr not in known:
            known[expr] = expr.value is None or _chooses_blank(expr)
        return known[expr]


def _chooses_blank(expr: Expr) -> bool:
    """Whether a chain of references and choices leads from the expression to a blank."""
    stack, seen = [expr], {expr}
    while stack:
        each = stack.pop()
        if not isinstance(each, Call) and each.value is None:
            return True
        if isinstance(each, Figure):
            onward: Sequence[Expr] = (each.final,)
        else:
            onward = each.args[1:] if isinstance(each, Call) and each.operation == "if" else ()
        stack += [following for following in onward if following not in seen]
        seen.update(onward)
    return False


class _Formula:
    """The translation of one cell."""

    def __init__(self, book: Translator, sheet: str, name: str, nearby: Mapping[Figure, Place]) -> None:
        self._book, self._sheet, self._name, self._nearby = book, sheet, name, nearby
        self._depth = 0
        self._caught = False
        """Whether an error here would be swallowed further out. If so it may arise only for the engine's blank."""
        self._counted: Sequence[Expr] = ()
        """Operands of which an enclosing IF has found that some are numbers."""
        self._parts: dict[object, Term | None] = {}

    def cell(self, expr: Expr) -> str:
        if isinstance(expr, Call) and expr.operation == "if" and self._book.may_be_blank(expr):
            return self._choice(expr)
        if isinstance(expr, Call):
            self._caught = expr.value is None
            whole = self._as_number(expr)
            return function("IFERROR", whole, EMPTY_TEXT).text if self._caught else whole.text
        return self._branch(expr)

    def _choice(self, call: Call) -> str:
        """An IF that may give the empty text. One that is blank for want of a number catches its own error."""
        self._caught = _fails(call)
        text = self._branches(call)
        return function("IFERROR", text, EMPTY_TEXT).text if self._caught else text

    def _branches(self, call: Call) -> str:
        self._depth += 1
        term = self._either(call, self._branch)
        self._depth -= 1
        return term.text

    def _branch(self, expr: Expr) -> str:
        if isinstance(expr, Constant):
            return EMPTY_TEXT if expr.value is None else literal(expr.value).text
        if not isinstance(expr, Call):
            return self._reference(self._place(expr)).text
        if expr.operation != "if" or not _chooses_blank(expr):
            return self._operand(expr).text
        text = self._branches(expr) if self._depth < _DEEPEST_PART else ""
        return text if 0 < len(text) <= _LONGEST_PART else self._reference(self._place(expr)).text

    # Operands

    def _place(self, expr: Expr) -> Place:
        place = (self._nearby.get(expr) or self._book.homes.get(expr)) if isinstance(expr, Figure) else None
        return place or self._book.workings.cell(expr, self._name)

    def _reference(self, where: Place | Area) -> Term:
        return Term(where.seen_from(self._sheet))

    def _part(self, call: Call) -> Term | None:
        """An operation inside another, or None if it is too long or too deep and needs a cell of its own."""
        key = call, self._caught, self._depth, self._counted
        if key not in self._parts and self._depth < _DEEPEST_PART:
            self._depth += 1
            term = self._call(call)
            self._depth -= 1
            self._parts[key] = term if len(term.text) <= _LONGEST_PART else None
        return self._parts.get(key)

    def _inline(self, expr: Expr) -> Term | None:
        """The expression as a number that stands in the formula, or None if it is read from a cell."""
        if isinstance(expr, Constant):
            return NOT_AVAILABLE if expr.value is None else literal(expr.value)
        term = self._part(expr) if isinstance(expr, Call) else None
        if term is not None and isinstance(expr, Call) and expr.operation in _CONDITIONS:
            return function("IF", term, "1", "0")
        return term

    def _operand(self, expr: Expr) -> Term:
        """For arithmetic, which makes an error of the empty text by itself."""
        return self._inline(expr) or self._reference(self._place(expr))

    def _number(self, expr: Expr) -> Term:
        """For a function or comparison that would accept the empty text."""
        if term := self._inline(expr):
            return term
        reference = self._reference(self._place(expr))
        return infix(reference, "+", literal(0)) if self._book.may_be_blank(expr) else reference

    def _condition(self, expr: Expr) -> Term:
        term = self._part(expr) if isinstance(expr, Call) and expr.operation in _CONDITIONS else None
        return term or self._number(expr)

    def _tried(self, expr: Expr) -> Term | None:
        """As `_inline`, for an operand whose error is about to be caught."""
        before, self._caught = self._caught, True
        term = self._inline(expr)
        self._caught = before
        return term

    def _as_number(self, call: Call) -> Term:
        term = self._call(call)
        return function("IF", term, "1", "0") if call.operation in _CONDITIONS else term

    # Operations

    def _call(self, call: Call) -> Term:
        return _TRANSLATIONS[call.operation](self, call)

    def _arithmetic(self, call: Call) -> Term:
        return infix(self._operand(call.args[0]), call.operation, self._operand(call.args[1]))

    def _negation(self, call: Call) -> Term:
        return negative(self._operand(call.args[0]))

    def _plain(self, call: Call) -> Term:
        return function(_PLAIN[call.operation], self._operand(call.args[0]))

    def _power(self, call: Call) -> Term:
        """Excel has no 0^0, which the engine takes as 1, and has odd roots of negative numbers, which it lacks."""
        base, exponent = call.args
        first, second = self._operand(base), self._operand(exponent)
        power = infix(first, "^", second)
        if base.value is not None and base.value < 0 and exponent.value is not None and exponent.value % 1:
            no_root = function("AND", infix(first, "<", literal(0)), infix(second, "<>", function("INT", second)))
            return function("IF", no_root, NOT_AVAILABLE, power)
        can_be_zero = not any(isinstance(arg, Constant) and arg.value for arg in call.args)
        if can_be_zero and (self._caught or base.value == exponent.value == 0):
            zeros = (infix(self._number(arg), "=", literal(0)) for arg in call.args)
            return function("IF", function("AND", *zeros), "1", power)
        return power

    def _rounding(self, call: Call) -> Term:
        number = function("ROUND", self._operand(call.args[0]), literal(float_rounding.decimals_before_rounding(call)))
        if call.operation == "round":
            return function("ROUND", number, self._operand(call.args[1]))
        return function("INT", number) if call.operation == "floor" else negative(function("INT", negative(number)))

    def _comparison(self, call: Call) -> Term:
        decimals = float_rounding.decimals_before_comparing(call)
        first, second = (
            self._number(arg)
            if decimals is None or float_rounding.is_unmoved(arg, decimals)
            else function("ROUND", self._operand(arg), literal(decimals))
            for arg in call.args
        )
        return infix(first, call.operation, second)

    def _logic(self, call: Call) -> Term:
        """As a product or sum of conditions: in some programs AND and OR stop early, and so miss a blank."""
        terms = [self._truth(arg) for arg in call.args] if len(call.args) <= _MOST_PIECES else []
        if _fit(terms):
            return (
                infix(joined(terms, "*" if call.operation == "and" else "+"), ">", literal(0))
                if terms[1:]
                else terms[0]
            )
        cells = self._gathered(call.args)
        return self._if_complete(call.args, [cells], function(call.operation.upper(), cells))

    def _truth(self, expr: Expr) -> Term:
        term = self._condition(expr)
        is_logical = term.binding == Binding.COMPARISON
        return term if is_logical else infix(self._number(expr), "<>", literal(0))

    def _not(self, call: Call) -> Term:
        return function("NOT", self._condition(call.args[0]))

    def _if(self, call: Call) -> Term:
        return self._either(call, self._number)

    def _either(self, call: Call, branch: Callable[[Expr], Term | str]) -> Term:
        condition, then, otherwise = call.args
        before, self._counted = self._counted, _counted_by(condition) or self._counted
        first = branch(then)
        self._counted = before
        return function("IF", self._condition(condition), first, branch(otherwise))

    def _is_number(self, call: Call) -> Term:
        return function("ISNUMBER", self._tried(call.args[0]) or self._reference(self._place(call.args[0])))

    def _or_else(self, call: Call) -> Term:
        number, fallback = call.args
        if attempt := self._tried(number):
            return function("IFERROR", attempt, self._number(fallback))
        cell = self._reference(self._place(number))
        return function("IF", function("ISNUMBER", cell), cell, self._number(fallback))

    # Lists

    def _gathered(self, args: Sequence[Expr]) -> Term:
        return self._reference(self._book.workings.area(args, self._name))

    def _listed(self, args: Sequence[Expr], inline: Callable[[Expr], Term | None]) -> list[Term]:
        """The arguments of a function that takes numbers and ranges alike, with neighboring cells as ranges."""
        pieces: list[Term] = []
        places: list[Place] = []
        if sum(not isinstance(arg, Figure) for arg in args) <= _MOST_PIECES:
            for arg in args:
                if term := inline(arg):
                    pieces += [*map(self._reference, runs(places)), term]
                    places = []
                else:
                    places.append(self._place(arg))
            pieces += map(self._reference, runs(places))
        return pieces if _fit(pieces) else [self._gathered(args)]

    def _if_complete(self, args: Sequence[Expr], pieces: Sequence[Term], term: Term) -> Term:
        """Excel's functions pass over the empty text in a range, where the engine's result is blank."""
        if not any(map(self._book.may_be_blank, args)):
            return term
        return function("IF", infix(function("COUNT", *pieces), "=", literal(len(args))), term, NOT_AVAILABLE)

    def _of_all(self, call: Call) -> Term:
        name = _OF_ALL[call.operation]
        if len(call.args) <= 2:
            return function(name, *map(self._number, call.args))
        pieces = self._listed(call.args, self._inline)
        return self._if_complete(call.args, pieces, function(name, *pieces))

    def _if_sure(self, expr: Expr) -> Term | None:
        """As `_inline`, among operands that may be passed over: Excel does that only for a cell."""
        unsure = self._book.may_be_blank(expr) or (self._caught and isinstance(expr, Call))
        return None if unsure else self._inline(expr)

    def _of_present(self, call: Call) -> Term:
        pieces = self._listed(call.args, self._if_sure)
        term = function(_OF_PRESENT[call.operation], *pieces)
        fails_by_itself = call.operation in ("average", "median")
        if fails_by_itself or call.args == self._counted or not all(map(self._book.may_be_blank, call.args)):
            return term
        return function("IF", function("COUNT", *pieces), term, NOT_AVAILABLE)

    def _count(self, call: Call) -> Term:
        return function("COUNT", *self._listed(call.args, self._tried))

    def _ranges(self, first: Sequence[Expr], second: Sequence[Expr]) -> tuple[Term, Term]:
        """Two lists as ranges of one shape on one sheet: where they stand if that will do, or else as working cells."""
        pairs = self._pairs(first, second)
        if len(pairs) == 1 and pairs[0][0].first.sheet == pairs[0][1].first.sheet:
            return self._reference(pairs[0][0]), self._reference(pairs[0][1])
        return self._gathered(first), self._gathered(second)

    def _pairs(self, first: Sequence[Expr], second: Sequence[Expr]) -> list[tuple[Area, Area]]:
        """The matching runs of two lists of figures; none if they hold anything else."""
        if not all(isinstance(arg, Figure) for arg in (*first, *second)):
            return []
        return paired_runs([*map(self._place, first)], [*map(self._place, second)])

    def _products(self, first: Sequence[Expr], second: Sequence[Expr]) -> Term:
        if pairs := self._pairs(first, second):
            terms = [self._product_of(one, other) for one, other in pairs]
        else:
            few = zip(first, second, strict=True) if len(first) <= _MOST_PRODUCTS else ()
            terms = [infix(self._operand(one), "*", self._operand(other)) for one, other in few]
        if len(terms) > _MOST_PRODUCTS or not _fit(terms):
            return function("SUMPRODUCT", *self._ranges(first, second))
        return joined(terms, "+")

    def _product_of(self, one: Area, other: Area) -> Term:
        first, second = self._reference(one), self._reference(other)
        return infix(first, "*", second) if one.shape == (1, 1) else function("SUMPRODUCT", first, second)

    def _weighted(self, call: Call) -> Term:
        numbers, weights = _halves(call)
        term = self._products(numbers, weights)
        if call.operation == "weighted_mean":
            weight = function("SUM", *self._listed(weights, self._inline))
            plain = function("AVERAGE", *self._listed(numbers, self._inline))
            term = function("IF", infix(weight, "=", literal(0)), plain, infix(term, "/", weight))
        doubtful = [arg for arg in call.args if self._book.may_be_blank(arg)]
        return self._if_complete(doubtful, self._listed(doubtful, self._inline), term) if doubtful else term

    def _line(self, call: Call) -> Term:
        ys, xs = _halves(call)
        y, x = self._ranges(ys, xs)
        term = function(_FITS[call.operation], y, x)
        if call.operation == "r_squared" or self._caught or len({each.value for each in xs}) == 1:
            flat = {"slope": literal(0), "intercept": function("MIN", y), "r_squared": literal(1)}[call.operation]
            term = function("IF", infix(function("MIN", y), "=", function("MAX", y)), flat, term)
        return self._if_complete(call.args, [y, x], term)


def _fit(terms: Sequence[Term]) -> bool:
    return 0 < len(terms) <= _MOST_PIECES and sum(len(term.text) for term in terms) <= _LONGEST_PART


def _counted_by(condition: Expr) -> Sequence[Expr]:
    """The operands of a condition such as COUNT(…)>=5."""
    match condition:
        case Call(operation=">=", args=(Call(operation="count", args=counted), Constant(value=float(n)))) if n > 0:
            return counted
    return ()


def _halves(call: Call) -> tuple[Sequence[Expr], Sequence[Expr]]:
    half = len(call.args) // 2
    return call.args[:half], call.args[half:]


def _fails(expr: Expr) -> bool:
    """Whether a choice is blank at export because something cannot be computed, and not because it chose a blank."""
    while isinstance(expr, Call) and expr.operation == "if" and expr.args[0].value is not None:
        if not _chooses_blank(expr):
            break
        expr = expr.args[1] if expr.args[0].value else expr.args[2]
    return isinstance(expr, Call) and expr.value is None


_TRANSLATIONS: dict[str, Callable[[_Formula, Call], Term]] = {
    **dict.fromkeys("+-*/", _Formula._arithmetic),
    **dict.fromkeys(_COMPARISONS, _Formula._comparison),
    **dict.fromkeys(_PLAIN, _Formula._plain),
    **dict.fromkeys(_OF_ALL, _Formula._of_all),
    **dict.fromkeys(_OF_PRESENT, _Formula._of_present),
    **dict.fromkeys(_FITS, _Formula._line),
    **dict.fromkeys(("round", "floor", "ceiling"), _Formula._rounding),
    **dict.fromkeys(("and", "or"), _Formula._logic),
    **dict.fromkeys(("sumproduct", "weighted_mean"), _Formula._weighted),
    "^": _Formula._power,
    "neg": _Formula._negation,
    "not": _Formula._not,
    "if": _Formula._if,
    "is_number": _Formula._is_number,
    "or_else": _Formula._or_else,
    "count": _Formula._count,
}
