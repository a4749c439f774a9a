"""Indications from weighted years and from pooled years."""

import datetime as dt
from collections.abc import Mapping, Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.credibility.credibility import credibility_table, is_fully_credible, square_root_rule, with_floor
from exhibits.methods.development.development import Development
from exhibits.methods.indication import indication as ind
from exhibits.methods.indication.year_weights import ReviewYears, review_years
from exhibits.methods.support.dates import months_since_revision, period_row
from exhibits.types.commercial_auto.loss_trend import named_trend
from exhibits.types.commercial_auto.losses import adjust_losses, trend_years, trended_losses
from exhibits.types.commercial_auto.segments import Segment

_EXPERIENCE = (ind.LOSS_COSTS, ind.LOSSES, ind.EXPERIENCE_RATIO, ind.WEIGHT, ind.CLAIMS)
_CREDIBLE = (
    Column("loss_trend", "Annual loss trend", CHANGE),
    Column("expected_period", "Years of trend since the last revision"),
    Column("expected_ratio", "Expected ratio", formula="((1 + {loss_trend}) / (1 + {ocn_trend})) ^ {expected_period}"),
    ind.CREDIBILITY,
    ind.WEIGHTED_RATIO,
    ind.INDICATED_CHANGE,
)
_AMPLE_CLAIMS = 20_000
"""Above the standards in common use, so that the choice of one would not matter."""
_OCN_FACTOR = Column("ocn_factor", "OCN trend factor", formula="(1 + {ocn_trend}) ^ years of trend")


def weighted_indication(
    calc: Calculation, segment: Segment, development: Development, loss_costs: Mapping[dt.date, Expr]
) -> None:
    """Weighted years, with credibility if the segment has a standard. ``loss_costs`` displace those supplied."""
    key, parts = segment.key, [adjust_losses(calc, segment, part, development) for part in segment.parts]
    standard = calc.assumptions.optional_number("full_credibility", key)
    exhibit = ind.start_indication(
        calc,
        key,
        [
            _OCN_FACTOR,
            *_EXPERIENCE,
            Column("ocn_trend", "Annual OCN trend", CHANGE),
            *((_CREDIBLE[0], ind.UNWEIGHTED_CHANGE) if standard is None else _CREDIBLE),
            ind.SELECTED_CHANGE,
        ],
        "Adjusted losses are set against the loss costs that today's pages would produce, raised for the trend in "
        "original cost new (OCN) where there is one. A ratio above 1 calls for an increase.",
    )
    claims = {period: segment.amount("claims", period) for period in segment.experience}
    years = review_years(calc, key, _periods(segment), claims)
    lines = [period_row(exhibit, period) for period in years.periods]
    ocn_trend = exhibit.summary_row().put("ocn_trend", named_trend(calc, segment.row, "ocn"))
    for line, period in zip(lines, years.periods, strict=True):
        row = segment.experience[period]
        factor = line.put("ocn_factor", fn.rounded((1 + ocn_trend) ** trend_years(calc, key, period), 3))
        supplied = loss_costs[period] if loss_costs else segment.need("loss_costs", period, "for every review year")
        if supplied.blank:
            message = f"The model's records have no year {period.year}, which is a review year of '{key}'."
            raise row.error("period_end", message, "Add that year's records, or take the period out.")
        line.put("loss_costs", fn.rounded(supplied * factor, 0))
        line.put("losses", trended_losses(parts, period))
        line.put("claims", claims[period] if standard is None else segment.need("claims", period, "for credibility"))
    total = ind.weigh_years(calc, exhibit, key, years, digits=3)
    total.put("loss_trend", _loss_trend(calc, segment, parts))
    if standard is None:
        indicated = total.put("indicated_change", total["experience_ratio"] - 1)
        _no_standard(calc, key, indicated, total["claims"])
    else:
        indicated = _with_credibility(calc, key, total, standard, years.periods[-1])
    ind.select_change(calc, total, indicated)


def _no_standard(calc: Calculation, key: str, indicated: Figure, claims: Figure) -> None:
    if is_fully_credible(calc, key):
        return
    calc.stand_in(
        [indicated],
        f"'{key}' has no standard for full credibility, so its experience is taken as fully credible.",
        "Set 'full_credibility', or set 'min_credibility' to 1 if the experience needs no complement.",
        when=fn.or_else(claims < _AMPLE_CLAIMS, 1),
        code="full-credibility",
        table="assumptions",
        column="full_credibility",
    )


def _periods(segment: Segment) -> list[dt.date]:
    if not segment.experience:
        message = f"The parts of '{segment.key}' have experience, but it has none of its own."
        raise segment.row.error("segment", message, "Add its loss costs and claims to the table 'experience'.")
    return list(segment.experience)


def _loss_trend(calc: Calculation, segment: Segment, parts: Sequence[Exhibit]) -> Expr:
    trends = [calc.exhibits[f"loss-trend.{part.key}"]["selected"]["annual_change"] for part in segment.parts]
    if len(trends) == 1:
        return trends[0]
    return fn.rounded(fn.mean(trends, [exhibit.column("developed")[-1] for exhibit in parts]), 3)


def _with_credibility(calc: Calculation, key: str, total: Line, standard: Figure, latest: dt.date) -> Figure:
    years = fn.lesser(months_since_revision(calc, key) / 12, trend_years(calc, key, latest))
    years = total.put("expected_period", fn.rounded(years, 3))
    total.put("expected_ratio", fn.rounded(((1 + total["loss_trend"]) / (1 + total["ocn_trend"])) ** years, 3))
    claims = total["claims"]
    total.put("credibility", with_floor(calc, key, square_root_rule(calc, key, claims, standard), claims))
    credibility_table(calc, key, standard=standard)
    return ind.credible_change(total, digits=3)


def pooled_indication(calc: Calculation, segment: Segment, development: Development) -> None:
    """All years added up, without credibility."""
    parts = [adjust_losses(calc, segment, part, development) for part in segment.parts]
    exhibit = ind.start_indication(
        calc,
        segment.key,
        [*_EXPERIENCE, ind.UNWEIGHTED_CHANGE, ind.SELECTED_CHANGE],
        "The years are pooled: all adjusted losses are set against all loss costs, without credibility.",
    )
    for period in _periods(segment):
        line = period_row(exhibit, period)
        line.put("loss_costs", segment.need("loss_costs", period, "for every year"))
        line.put("losses", trended_losses(parts, period))
        line.put("claims", segment.amount("claims", period))
    total = pool_years(calc, exhibit, segment.key, _periods(segment), digits=3)
    ind.select_change(calc, total, total["indicated_change"])


def pool_years(
    calc: Calculation,
    exhibit: Exhibit,
    key: str,
    periods: Sequence[dt.date],
    *,
    digits: int | None,
    sums: Sequence[str] = (),
) -> Line:
    """Weigh the years by volume, whatever the year weights say, as far as the indicated change."""
    total = ind.weigh_years(calc, exhibit, key, ReviewYears(periods), digits=digits, sums=("claims", *sums))
    total.put("indicated_change", total["experience_ratio"] - 1)
    return total
