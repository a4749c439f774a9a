"""The overall indication, by loss ratio or by pure premium."""

import datetime as dt
from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Column, Exhibit, Line
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CENTS, CHANGE, PERCENT
from exhibits.figures.formula import BLANK, ONE, Expr
from exhibits.methods.credibility.credibility import blend, is_fully_credible, square_root_rule, with_floor
from exhibits.methods.development.development import Development
from exhibits.methods.indication import indication as ind
from exhibits.methods.indication.year_weights import ReviewYears, review_years
from exhibits.methods.loads.expenses import expense_factor
from exhibits.methods.support.dates import months_since_revision, period_row
from exhibits.types.rate_indication.average_rate import current_average_rate
from exhibits.types.rate_indication.loads import catastrophe_load, large_losses
from exhibits.types.rate_indication.losses import reported_losses, ultimate_losses
from exhibits.types.rate_indication.premium import adjust_premium
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import Trends, annual_trends

_RATIO_BASES = {"loss_ratio": "premium", "pure_premium": "exposures"}
_FOR_CREDIBILITY = ("full_credibility", "probability", "error_margin", "severity_multiplier", "prior_effective_date")
_FIXED, _PERMISSIBLE, _PER_EXPOSURE = "fixed_expense_ratio", "permissible_ratio", "fixed_expense_per_exposure"


def indicate(book: Book, development: Development, provisions: Line, standard: Expr) -> Line:
    """Everything from the trends to the selected change; returns the indication's total row."""
    calc, trends = book.calc, annual_trends(book)
    exhibit = ind.start_indication(calc, book.key, _columns(book), _NOTES[book.by_pure_premium])
    years, lines, large = ReviewYears([]), {}, None
    if book.experience:
        years = review_years(
            calc, book.key, book.experience, {end: row["claims"] for end, row in book.experience.items()}
        )
        lines = _bases(book, exhibit, adjust_premium(book, trends), years)
        losses = reported_losses(book, trends, development)
        _require_date(book, trends, losses)
        large = large_losses(book, losses)
        base = _RATIO_BASES[book.ratio_column]
        ultimate_losses(book, losses, development, {end: line[base] for end, line in lines.items()}, large)
    catastrophes = catastrophe_load(book)
    total, number = exhibit.summary_row(), calc.assumptions.number
    assumed_load, ulae = number("large_loss_load", book.key), 1 + number("ulae_ratio", book.key)
    total.put("large_loss_load", large[TOTAL]["ratio"] if large else assumed_load)
    total.put("catastrophe_load", catastrophes)
    total.put("expense_factor", expense_factor(calc, book.key) if f"expense.{book.key}" in calc.exhibits else ulae)
    _experience(book, exhibit, years, lines)
    _experience_change(book, total, provisions)
    _weigh(book, exhibit, trends, standard)
    ind.select_change(calc, total, total["indicated_change"])
    return total


def _bases(book: Book, exhibit: Exhibit, premium: Exhibit, years: ReviewYears) -> dict[dt.date, Line]:
    """Start each review year's row. It comes before the ultimate losses, as Cape Cod reads its base."""
    lines, rows = {period: period_row(exhibit, period) for period in years.periods}, book.experience
    for period, line in lines.items():
        amounts = {
            "premium": premium[line.key]["trended"],
            "exposures": rows[period]["exposures"] * premium[line.key]["exposure_factor"],
            "claims": rows[period]["claims"],
        }
        for column, amount in amounts.items():
            # A year with no business may leave empty what the other years give.
            if book.is_dormant(period) and any(row.has(column) for row in rows.values()):
                amount = fn.or_else(amount, 0)
            line.put(column, amount)
    return lines


def _require_date(book: Book, trends: Trends, losses: Exhibit) -> None:
    """On-level factors and ultimates need no date, but an indication and a large loss load do."""
    has_base = any(row.has("premium") or row.has("exposures") for row in book.experience.values())
    has_losses = any(figure.value is not None for figure in losses.column("reported"))
    if not trends.dated and has_losses and (has_base or book.rows("large_losses")):
        raise book.calc.assumptions.missing("effective_date", book.key)


_NOTES = {
    False: "Losses with their adjustment expense, and fixed expenses, are set against the share of on-level "
    "premium left for them. Where claims are few, the result is weighted against the present rates, trended.",
    True: "The cost of an exposure, with expenses and profit, gives the rate that is needed, which is set against the "
    "average premium. Where claims are few, the result is weighted against the present rates, trended.",
}


def _columns(book: Book) -> list[Column]:
    fixed_costs = "{fixed_expense_per_exposure} + {fixed_expense_ratio} × {average_premium}"
    by_loss_ratio = "({loss_lae_ratio} + fixed expenses as a ratio) / {permissible_ratio}"
    pure = book.by_pure_premium
    return [
        Column("premium", "Trended premium", AMOUNT),
        Column("exposures", "Trended exposures", AMOUNT),
        ind.CLAIMS,
        Column("losses", "Loaded losses", AMOUNT, "Trended × (1 + {large_loss_load}) × (1 + {catastrophe_load})"),
        ind.WEIGHT,
        Column("pure_premium", "Pure premium", CENTS, "{losses} / {exposures}", excludable=pure),
        Column("loss_ratio", "Loss ratio", PERCENT, "{losses} / {premium}", excludable=not pure),
        Column("loss_lae_ratio", "Loss and LAE ratio", PERCENT, "{loss_ratio} × {expense_factor}"),
        Column("large_loss_load", "Large loss load", PERCENT),
        Column("catastrophe_load", "Catastrophe load", PERCENT),
        Column("expense_factor", "ULAE factor"),
        Column(_FIXED, "Fixed expense ratio", PERCENT),
        Column(_PER_EXPOSURE, "Fixed expense per exposure", CENTS),
        Column(_PERMISSIBLE, "Permissible ratio", PERCENT),
        Column("average_premium", "Average premium", CENTS, "{premium} / {exposures}"),
        Column(
            "indicated_rate",
            "Indicated average rate",
            CENTS,
            f"({{pure_premium}} × {{expense_factor}} + {fixed_costs}) / {{permissible_ratio}}",
        ),
        Column(
            "experience_ratio",
            "Experience ratio",
            formula="{indicated_rate} / {average_premium}" if pure else by_loss_ratio,
        ),
        Column("experience_change", "Change before credibility", CHANGE, "{experience_ratio} − 1"),
        ind.CREDIBILITY,
        Column("expected_period", "Years since the last revision"),
        Column("expected_ratio", "Trended present rates", formula="Last indicated over last filed × net trend since"),
        ind.WEIGHTED_RATIO,
        ind.INDICATED_CHANGE,
        ind.SELECTED_CHANGE,
    ]


def _experience(book: Book, exhibit: Exhibit, years: ReviewYears, lines: Mapping[dt.date, Line]) -> None:
    """Each year's losses and ratios, and their totals."""
    calc, total, own = book.calc, exhibit.summary_row(), book.ratio_column
    (other,) = set(_RATIO_BASES) - {own}
    base, other_base = _RATIO_BASES[own], _RATIO_BASES[other]
    for line in lines.values():
        trended = calc.exhibits[f"losses.{book.key}"][line.key]["trended"]
        line.put("losses", trended * (1 + total["large_loss_load"]) * (1 + total["catastrophe_load"]))
        line.put(other, line["losses"] / line[other_base])
    if _has_experience(book, lines, base) and _has_business(book, lines, base):
        ind.weigh_years(calc, exhibit, book.key, years, digits=None, base=base, ratio=own, sums=("claims", other_base))
    else:
        for line in lines.values():
            line.put(own, BLANK)
        for column in ("premium", "exposures", "claims", "losses"):
            total.put(column, fn.total(line[column] for line in lines.values() if line[own].kept))
        total.put(own, BLANK)
    average = _average_premium(book, total)
    total.put(other, total[own] / average if book.by_pure_premium else total[own] * average)
    for line in (*lines.values(), total):
        line.put("loss_lae_ratio", line["loss_ratio"] * total["expense_factor"])


def _average_premium(book: Book, total: Line) -> Figure:
    """The pure premium method needs no premium: without any, it measures its rate against the manual in force."""
    if book.by_pure_premium and not any(row.has("premium") for row in book.experience.values()):
        in_force = current_average_rate(book)
        if in_force.value is not None:
            note = "The experience has no premium, so this is the average of the rates in force."
            return total.put("average_premium", in_force, note=note)
    return total.put("average_premium", total["premium"] / total["exposures"])


def _has_experience(book: Book, lines: Mapping[dt.date, Line], base: str) -> bool:
    """Whether the review years have their base and losses. It is an error if only some do."""
    lines = {period: line for period, line in lines.items() if not book.is_dormant(period)} or lines
    gaps = [
        (period, column) for period, line in lines.items() for column in (base, "losses") if line[column].value is None
    ]
    if gaps and len({period for period, _ in gaps}) < len(lines):
        period, column = gaps[0]
        message = f"The review year ending {period} has no {column}, although other years of '{book.key}' have."
        raise book.experience[period].error(column, message, "Fill it in, or take the year out.")
    return bool(lines) and not gaps


def _has_business(book: Book, lines: Mapping[dt.date, Line], base: str) -> bool:
    """Whether there is a base to set the losses against. A segment without one does not stop the others."""
    periods = ind.kept_periods(book.calc, book.key, list(lines), book.ratio_column)
    if book.calc.decide(fn.total(lines[period][base] for period in periods) > 0, "whether the segment has business"):
        return True
    book.calc.warn(
        f"The {base} of '{book.key}' in its review years come to 0 or less, so it has no indication.",
        "Correct the amounts, or exclude the years that are negative. Otherwise select its change.",
        code="no-business",
        **book.experience[periods[-1]].where(base),
    )
    return False


def _experience_change(book: Book, total: Line, provisions: Line) -> None:
    fixed, permissible, average = provisions[_FIXED], provisions[_PERMISSIBLE], total["average_premium"]
    per_exposure = book.calc.assumptions.number(_PER_EXPOSURE, book.key)
    for column, figure in ((_FIXED, fixed), (_PER_EXPOSURE, per_exposure), (_PERMISSIBLE, permissible)):
        total.show(column, figure)
    # A cost of 0 needs no average premium to convert it.
    costs = per_exposure + fn.when(fn.equal(fixed, 0), 0, fixed * average)
    rate = total.put("indicated_rate", (total["pure_premium"] * total["expense_factor"] + costs) / permissible)
    if book.by_pure_premium:
        converted, lacking, ratio = fixed, "premium", rate / average
    else:
        converted, lacking = per_exposure, "exposures"
        costs = fixed + fn.when(fn.equal(per_exposure, 0), 0, per_exposure / average)
        ratio = (total["loss_lae_ratio"] + costs) / permissible
    if total[book.ratio_column].value is not None:
        book.calc.require(
            fn.any_of(fn.equal(converted, 0), fn.is_number(average)),
            f"The fixed expenses of '{book.key}' cannot be used without its average premium.",
            f"Give the {lacking} of every review year, or select a value for '{average.address}'.",
            table="experience",
            column=lacking,
        )
    total.put("experience_change", total.put("experience_ratio", ratio) - 1)


def _weigh(book: Book, exhibit: Exhibit, trends: Trends, standard: Expr) -> None:
    """Weigh the experience against the present rates, trended."""
    calc, key, total, number = book.calc, book.key, exhibit.summary_row(), book.calc.assumptions.number
    z = total.put("credibility", _credibility(book, exhibit, total["claims"], standard))
    if total["claims"].value is None:
        _no_claims(book, z)
    dated = trends.dated and calc.assumptions.is_set("prior_effective_date", key)
    years = total.put("expected_period", months_since_revision(calc, key) / 12 if dated else BLANK)
    unmet = (1 + number("prior_indicated_change", key)) / (1 + number("prior_filed_change", key))
    expected = total.put("expected_ratio", unmet * trends.net_future_factor() ** years)
    own = 1 + total["experience_change"]
    if own.value is not None:
        calc.require(
            fn.any_of(z >= 1, fn.is_number(expected)),
            f"The credibility of '{key}' is {z.text}, and its complement needs the date of the last revision.",
            "Set 'prior_effective_date'.",
            table="assumptions",
            column="prior_effective_date",
        )
    weighted = total.put("weighted_ratio", fn.when(fn.equal(z, 1), own, blend(z, own, expected)))
    total.put("indicated_change", weighted - 1)


def _no_claims(book: Book, credibility: Figure) -> None:
    calc, key = book.calc, book.key
    if is_fully_credible(calc, key):
        return
    # Without any of these the analyst has not set out to weigh the experience, and the simplest review stays quiet.
    expects_weighting = any(calc.assumptions.is_chosen(name, key) for name in _FOR_CREDIBILITY)
    calc.stand_in(
        [credibility],
        f"The experience of '{key}' has no claim counts, so no standard applies and it is taken as fully credible.",
        "Add the claims of each year, or set 'min_credibility' to 1 if the experience needs no complement.",
        code="full-credibility",
        weight="check" if expects_weighting else "note",
        table="experience",
        column="claims",
    )


def _credibility(book: Book, exhibit: Exhibit, claims: Expr, standard: Expr) -> Expr:
    """By the square root rule; 1 if no year gives claims."""
    if claims.value is not None:
        return with_floor(book.calc, book.key, square_root_rule(book.calc, book.key, claims, standard), claims)
    kept = [line for line in exhibit.details() if line[book.ratio_column].kept]
    lacking = [line.key for line in kept if line["claims"].value is None]
    if len(lacking) < len(kept):
        message = f"The review year ending {lacking[0]} has no claims, although other years of '{book.key}' have."
        row = book.experience[dt.date.fromisoformat(lacking[0])]
        raise row.error("claims", message, "Fill it in, or empty the column for full credibility.")
    return ONE
