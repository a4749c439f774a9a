"""The complement of credibility: the present rates trended, a given value, or another segment's result."""

from dataclasses import replace

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import CENTS, PERCENT
from exhibits.figures.formats import CHANGE as AS_CHANGE
from exhibits.figures.formula import BLANK, Expr
from exhibits.inputs.plausible import A_LOSS_RATIO, AN_INDICATION
from exhibits.methods.support.agreement import Fact, compare_inputs
from exhibits.methods.support.dates import months_since_revision
from exhibits.types.rate_indication.indication.inputs import CHANGE, LOSS_RATIO, PRESENT_RATES, PURE_PREMIUM
from exhibits.types.rate_indication.indication.sources import (
    COMPLEMENT_SEGMENT,
    complement_kind,
    indication_of,
    source_segment,
)
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import Trends

_FORMATS = {CHANGE: AS_CHANGE, LOSS_RATIO: PERCENT, PURE_PREMIUM: CENTS}
_IN_WORDS = {CHANGE: "indicated change", LOSS_RATIO: "loss and LAE ratio", PURE_PREMIUM: "loss and LAE pure premium"}


def complement_in_words(book: Book) -> str:
    """What the experience is weighted against, as it reads within a sentence."""
    kind = complement_kind(book)
    if kind == PRESENT_RATES:
        return "the present rates, trended"
    source = source_segment(book, COMPLEMENT_SEGMENT)
    if source is None:
        return f"a given {_IN_WORDS[kind]}"
    return f"the {_IN_WORDS[kind]} of {book.calc.name(source)}"


def complement_columns(book: Book) -> list[Column]:
    kind = complement_kind(book)
    if kind == PRESENT_RATES:
        formula = "Last indicated over last filed × net trend since"
        return [
            Column("expected_period", "Years since the last revision"),
            Column("expected_ratio", "Trended present rates", formula=formula),
        ]
    complement = Column("complement", "Complement", _FORMATS[kind])
    source = source_segment(book, COMPLEMENT_SEGMENT)
    if source is not None:
        complement = replace(complement, label=book.calc.name(source), formula=f"Its {_IN_WORDS[kind]}")
    if name := book.calc.assumptions.optional("complement_name", book.key):
        complement = replace(complement, label=name)
    if kind == CHANGE:
        return [complement, Column("expected_ratio", "Complement as a ratio", formula="1 + {complement}")]
    own = "{loss_lae_ratio}" if kind == LOSS_RATIO else "{loss_lae_pure_premium}"
    formula = f"{{credibility}} × {own} + (1 − {{credibility}}) × {{complement}}"
    return [complement, Column("weighted_cost", f"Credibility-weighted {_IN_WORDS[kind]}", _FORMATS[kind], formula)]


def put_present_rates(book: Book, total: Line, trends: Trends) -> None:
    """What was indicated and not taken at the last revision, with the net trend since."""
    calc, key, number = book.calc, book.key, book.calc.assumptions.number
    dated = trends.dated and calc.assumptions.is_set("prior_effective_date", key)
    years = total.put("expected_period", months_since_revision(calc, key) / 12 if dated else BLANK)
    unmet = (1 + number("prior_indicated_change", key)) / (1 + number("prior_filed_change", key))
    expected = total.put("expected_ratio", unmet * trends.net_future_factor() ** years)
    if not total["experience_change"].blank:
        calc.require(
            fn.any_of(total["credibility"] >= 1, fn.is_number(expected)),
            lambda: (
                f"The credibility of '{key}' is {total['credibility'].text}, and its complement needs the date of the "
                "last revision."
            ),
            "Set 'prior_effective_date'.",
            table="assumptions",
            column="prior_effective_date",
        )


def put_complement(book: Book, total: Line) -> Figure:
    """A complement other than the present rates."""
    calc, kind = book.calc, complement_kind(book)
    complement = total.put("complement", _value(book, kind))
    if not total[book.ratio_column].blank:
        calc.require(
            fn.any_of(total["credibility"] >= 1, fn.is_number(complement)),
            lambda: f"The credibility of '{book.key}' is {total['credibility'].text}, and its complement is blank.",
            f"Set 'complement_value', or set '{COMPLEMENT_SEGMENT}' to a segment whose {_IN_WORDS[kind]} is not blank.",
            table="assumptions",
            column="complement_value",
        )
    if kind == PURE_PREMIUM:
        compare_inputs(
            calc,
            f"the size of the pure premium of '{calc.name(book.key)}'",
            Fact(total["loss_lae_pure_premium"], "the experience"),
            Fact(fn.when(total["loss_lae_pure_premium"] > 0, complement, BLANK), "the complement"),
            "Check that the complement is a pure premium, in the unit of the experience.",
            within=9,
            format=CENTS,
            figure=complement.address,
        )
    else:
        calc.expect([complement], AN_INDICATION if kind == CHANGE else A_LOSS_RATIO)
    return complement


def _value(book: Book, kind: str) -> Expr:
    given = book.calc.assumptions.optional_number("complement_value", book.key)
    source = source_segment(book, COMPLEMENT_SEGMENT)
    if source is None:
        return BLANK if given is None else given
    if given is not None:
        raise InputError(
            f"'{book.key}' has both a 'complement_value' and a '{COMPLEMENT_SEGMENT}'.",
            "Remove one of the two. If it is set for all segments, set it for those that use it instead.",
            table="assumptions",
            column="complement_value",
        )
    other = indication_of(book.calc, source)
    if kind == CHANGE:
        return other["indicated_change"]
    if kind == LOSS_RATIO:
        return other["loss_lae_ratio"]
    return other["pure_premium"] * other["expense_factor"]
