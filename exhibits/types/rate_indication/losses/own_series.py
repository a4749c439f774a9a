"""Trend series that are built from a segment's own experience."""

import datetime as dt
from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.formula import ONE, Expr
from exhibits.methods.trend.trend import fit_series
from exhibits.types.rate_indication.adjustments import two_step
from exhibits.types.rate_indication.adjustments.inputs import EXPOSURES, PREMIUM
from exhibits.types.rate_indication.losses.base import Base
from exhibits.types.rate_indication.losses.columns import Estimates
from exhibits.types.rate_indication.losses.inputs import DEVELOPED
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import FUTURE, PAST, Trends, has_series


def series_kind(book: Book) -> str | None:
    kind = book.calc.assumptions.optional("experience_series", book.key)
    return None if kind in (None, "none") else str(kind)


def fit_own_series(estimates: Estimates, base: Base, losses: Mapping[dt.date, Expr]) -> None:
    """Fit the severity, frequency and pure premium of these losses, as far as there are claims and volumes."""
    book, calc = estimates.book, estimates.book.calc
    ends = [end for end in _whole_periods(estimates) if not losses[end].blank]
    on_premium = _is_on_premium(estimates, base)
    series: dict[str, dict[dt.date, Expr]] = {"severity": {}, "frequency": {}, "pure-premium": {}}
    for end in ends:
        level = estimates.lines[end].get("level_factor")
        amount = losses[end] if level is None else level * losses[end]
        claims, volume = estimates.get(end, "ultimate_claims"), _volume(base, end, on_premium)
        series["severity"][end] = amount / claims
        series["frequency"][end] = claims / volume
        series["pure-premium"][end] = amount / volume

    source = "developed" if series_kind(book) == DEVELOPED else "ultimate"
    volume_words = "on-level premium" if on_premium else "exposures"
    notes = {
        "severity": f"{source} losses over its ultimate claims",
        "frequency": f"ultimate claims over its {volume_words}",
        "pure-premium": f"{source} losses over its {volume_words}",
    }
    fitted = False
    for name, all_points in series.items():
        points = {end: point for end, point in all_points.items() if not point.blank}
        if len(points) < 2:
            continue
        key, fitted = f"{book.key}-own-{name}", True
        calc.names[key] = f"{calc.name(book.key)}, own {name.replace('-', ' ')}"
        exhibit = fit_series(calc, key, points).exhibit
        exhibit.note = f"Each point is a period's {notes[name]}. {exhibit.note}"
        calc.support(exhibit.name)
    if not fitted:
        calc.warn(
            f"'{book.key}' has no trend series of its own: that needs two periods of the usual length, with losses "
            "and with claims, exposures or premium.",
            "Add those to the experience, or unset 'experience_series'.",
            code="assumption-not-used",
            table="assumptions",
            column="experience_series",
        )


def _whole_periods(estimates: Estimates) -> list[dt.date]:
    """The periods with business that have the usual length."""
    book, ends = estimates.book, []
    for end in estimates.lines:
        months = book.periods[end].months
        is_whole = months is book.usual_months
        is_whole = is_whole or book.calc.decide(fn.equal(months, book.usual_months), "which periods are whole")
        if is_whole and not book.is_dormant(end):
            ends.append(end)
    return ends


def _is_on_premium(estimates: Estimates, base: Base) -> bool:
    return not all(base.book.experience[end].has("exposures") for end in _whole_periods(estimates))


def _volume(base: Base, end: dt.date, on_premium: bool) -> Expr:
    volume = base.book.experience[end]["exposures"]
    if on_premium:
        volume = base.indexes.applied(base.premium[end.isoformat()]["on_level"], PREMIUM, end)
    return base.indexes.applied(volume, EXPOSURES, end)


def warn_if_netted_twice(estimates: Estimates, base: Base, trends: Trends) -> None:
    """For own series that set the loss trend. Their volume has grown with its trend, so they are net of it."""
    book = estimates.book
    if not has_series(book, "own-pure-premium"):
        return
    row = "frequency" if has_series(book, "own-frequency") else "loss"
    of_base = book.calc.exhibits[f"annual-trends.{base.book.key}"]
    for trend in ("premium", "exposure") if _is_on_premium(estimates, base) else ("exposure",):
        has_trend = fn.any_of(fn.unequal(of_base[trend][PAST], 0), fn.unequal(of_base[trend][FUTURE], 0))
        book.calc.stand_in(
            [trends.exhibit[row][PAST]],
            f"The loss trend of '{book.key}' comes from its own series, which is already net of the {trend} trend. "
            "That trend is applied as well, so it counts twice.",
            f"Remove the {trend} trend, or select the {row} trend.",
            when=ONE if trend == "premium" and two_step.applies(base.book) else has_trend,
            code="counted-twice",
            figure=of_base[trend][PAST].address,
        )
