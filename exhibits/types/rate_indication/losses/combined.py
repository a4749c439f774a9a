"""A segment's trended losses and ALAE, from its own losses or from its components'."""

from collections import Counter
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Column, Exhibit, Line, Step
from exhibits.figures.formats import AMOUNT, CENTS, PERCENT
from exhibits.figures.formula import Expr
from exhibits.methods.development.development import Development
from exhibits.methods.support.dates import period_row
from exhibits.types.rate_indication.adjustments.indexes import read_indexes, warn_if_counted_twice
from exhibits.types.rate_indication.adjustments.periods import check_periods
from exhibits.types.rate_indication.losses.base import Base
from exhibits.types.rate_indication.losses.components import Components, check_components
from exhibits.types.rate_indication.losses.projection import project_losses
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import PAST, Trends, annual_trends, put_loss_trends


@dataclass(frozen=True)
class _Component:
    book: Book
    losses: Exhibit

    @property
    def load(self) -> Expr | None:
        large = self.book.calc.exhibits.get(f"large-losses.{self.book.key}")
        return None if large is None else large[TOTAL]["ratio"]

    def loaded(self, row: str) -> Expr:
        """Its trended losses, with the load for its own large losses."""
        trended, load = self.losses[row]["trended"], self.load
        return trended if load is None else trended * (1 + load)

    def in_words(self, trended: str) -> str:
        return trended if self.load is None else f"{trended} × (1 + its large loss load)"


def segment_losses(components: Components, development: Development, trends: Trends, base: Base) -> Expr | None:
    """Build ``losses.<segment>`` and its components' exhibits. Returns the ALAE component's ratio, if there is one."""
    book = base.book
    check_components(book, components, development)
    if components.losses:
        put_loss_trends(trends, needed=False)
        warn_if_counted_twice(book, base.indexes, trends)
        parts = [_project(key, development, base) for key in components.losses]
        losses = _add_up(base, parts)
        _warn_of_shared_ratios(book, components)
    else:
        losses = project_losses(book, development, trends, base.indexes, base)
    if components.alae is None:
        return None
    return _put_alae_ratios(base, _project(components.alae, development, base), losses)


def _project(key: str, development: Development, base: Base) -> _Component:
    book = Book(base.book.calc, key, parent=base.book)
    if key in development.triangles:
        check_periods(book, development, base.kept_years)
    losses = project_losses(book, development, annual_trends(book), read_indexes(book), base)
    for end in base.review_years:
        ultimate = losses[end.isoformat()]["ultimate"]
        book.calc.require(
            fn.is_number(ultimate),
            f"The component '{key}' of '{base.book.key}' has no losses for the review year ending {end}.",
            "Give them in the experience, as 0 if there are none.",
            table="experience",
            column="losses",
        )
    return _Component(book, losses)


def _add_up(base: Base, parts: list[_Component]) -> Exhibit:
    book, calc = base.book, base.book.calc
    formula = " + ".join(part.in_words(calc.name(part.book.key)) for part in parts)
    exhibit = book.exhibit(
        "losses",
        "trended losses",
        Step.ADJUSTMENTS,
        [Column("trended", "Trended losses", AMOUNT, formula)],
        "The sum of the components, each developed to ultimate and trended on its own exhibit.",
        book.period_heading,
    )
    for end in base.review_years:
        line = period_row(exhibit, end)
        line.put("trended", fn.total(part.loaded(line.key) for part in parts))
    exhibit.summary_row().put("trended", fn.total(exhibit.column("trended")))

    label, format = ("Pure premium", CENTS) if book.by_pure_premium else ("Loss ratio", PERCENT)
    formula = f"{{trended}} / the trended {base.column} of {calc.name(book.key)}"
    bases = {end.isoformat(): base.trended(end) for end in base.review_years}
    for part in parts:
        amounts: dict[str, Expr] = {row: part.losses[row]["trended"] for row in bases}
        _put_ratios(base, part, Column("ratio", label, format, formula), amounts, bases)
        calc.support(part.losses.name, "ratio")
    return exhibit


def _put_alae_ratios(base: Base, alae: _Component, losses: Exhibit) -> Expr:
    calc, rows = base.book.calc, [end.isoformat() for end in base.review_years]
    formula = f"{alae.in_words('{trended}')} / the trended losses of {calc.name(base.book.key)}"
    amounts = {row: alae.loaded(row) for row in rows}
    bases: dict[str, Expr] = {row: losses[row]["trended"] for row in rows}
    return _put_ratios(base, alae, Column("ratio", "Ratio to losses", PERCENT, formula), amounts, bases)


def _put_ratios(base: Base, part: _Component, column: Column, amounts: dict[str, Expr], bases: dict[str, Expr]) -> Expr:
    """Each review year's ratio, and on the total that of the kept years' sums."""
    part.losses.add_columns([column])
    for row, amount in amounts.items():
        part.losses[row].put("ratio", amount / bases[row])
    kept = [end.isoformat() for end in base.kept_years]
    ratio = fn.total(amounts[row] for row in kept) / fn.total(bases[row] for row in kept)
    return part.losses.summary_row().put("ratio", ratio)


def _warn_of_shared_ratios(book: Book, components: Components) -> None:
    """An expected ratio that is written for a whole segment would be expected again of each of its components."""
    assumptions = book.calc.assumptions
    for name in ("expected_loss_ratio", "a_priori_ratio"):
        readers = Counter(assumptions.optional_number(name, key) for key in components.all)
        for ratio, count in readers.items():
            if ratio is None or count < 2:
                continue
            book.calc.stand_in(
                [ratio],
                f"The components of '{book.key}' share the '{name}' under '{ratio.row}', so each expects all of it.",
                "Set each component's own part of the ratio under its key.",
                code="counted-twice",
                table="assumptions",
                column=name,
            )


def warn_without_loss_trend(trends: Trends, indication: Line) -> None:
    """For a segment with loss components: their trends do not reach the present rates, which need its own."""
    book, loss = trends.book, trends.exhibit["loss"][PAST]
    if indication.get("expected_period") is None or book.calc.assumptions.is_chosen("loss_trend", book.key):
        return
    parts = fn.count(trends.exhibit[row][PAST] for row in ("severity", "frequency"))
    book.calc.stand_in(
        [loss],
        f"The complement of '{book.key}' is its present rates, trended, but only its components have loss trends.",
        f"Select a loss trend for '{book.key}' as a whole, or set 'loss_trend' under its key.",
        when=fn.all_of(indication["credibility"] < 1, fn.equal(parts, 0), fn.equal(loss, 0)),
        code="no-trend",
        figure=loss.address,
    )
