"""From the experience's losses to the indicated rate and change: expenses, profit and credibility."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CENTS, CHANGE, PERCENT
from exhibits.figures.formula import BLANK, ONE, Expr
from exhibits.methods.credibility.credibility import blend, is_fully_credible, square_root_rule, with_floor
from exhibits.methods.indication import indication as ind
from exhibits.methods.support.dates import months_since_revision
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import Trends

_FOR_CREDIBILITY = ("full_credibility", "probability", "error_margin", "severity_multiplier", "prior_effective_date")
_FIXED, _PERMISSIBLE, _PER_EXPOSURE = "fixed_expense_ratio", "permissible_ratio", "fixed_expense_per_exposure"


def change_columns(book: Book) -> list[Column]:
    fixed_costs = "{fixed_expense_per_exposure} + {fixed_expense_ratio} × {average_premium}"
    rate = f"({{pure_premium}} × {{expense_factor}} + {fixed_costs}) / {{permissible_ratio}}"
    ratio = "({loss_lae_ratio} + fixed expenses as a ratio) / {permissible_ratio}"
    if book.by_pure_premium:
        ratio = "{experience_rate} / {average_premium}"
    weighted_rate = "{credibility} × {experience_rate} + (1 − {credibility}) × {expected_ratio} × {average_premium}"
    return [
        Column(_FIXED, "Fixed expense ratio", PERCENT),
        Column(_PER_EXPOSURE, "Fixed expense per exposure", CENTS),
        Column(_PERMISSIBLE, "Permissible ratio", PERCENT),
        Column("average_premium", "Average premium", CENTS, "{premium} / {exposures}"),
        Column("experience_rate", "Average rate before credibility", CENTS, rate),
        Column("experience_ratio", "Experience ratio", formula=ratio),
        Column("experience_change", "Change before credibility", CHANGE, "{experience_ratio} − 1"),
        ind.CREDIBILITY,
        Column("expected_period", "Years since the last revision"),
        Column("expected_ratio", "Trended present rates", formula="Last indicated over last filed × net trend since"),
        Column("indicated_rate", "Indicated average rate", CENTS, weighted_rate),
        ind.WEIGHTED_RATIO,
        ind.INDICATED_CHANGE,
        ind.SELECTED_CHANGE,
    ]


def experience_change(book: Book, total: Line, provisions: Line) -> None:
    fixed, permissible, average = provisions[_FIXED], provisions[_PERMISSIBLE], total["average_premium"]
    per_exposure = book.calc.assumptions.number(_PER_EXPOSURE, book.key)
    for column, figure in ((_FIXED, fixed), (_PER_EXPOSURE, per_exposure), (_PERMISSIBLE, permissible)):
        total.show(column, figure)
    # A cost of 0 needs no average premium to convert it.
    costs = per_exposure + fn.when(fn.equal(fixed, 0), 0, fixed * average)
    rate = total.put("experience_rate", (total["pure_premium"] * total["expense_factor"] + costs) / permissible)
    if book.by_pure_premium:
        converted, lacking, ratio = fixed, "premium", rate / average
    else:
        converted, lacking = per_exposure, "exposures"
        costs = fixed + fn.when(fn.equal(per_exposure, 0), 0, per_exposure / average)
        ratio = (total["loss_lae_ratio"] + costs) / permissible
    if not total[book.ratio_column].blank:
        book.calc.require(
            fn.any_of(fn.equal(converted, 0), fn.is_number(average)),
            f"The fixed expenses of '{book.key}' cannot be used without its average premium.",
            f"Give the {lacking} of every review year, or select a value for '{average.address}'.",
            table="experience",
            column=lacking,
        )
    total.put("experience_change", total.put("experience_ratio", ratio) - 1)


def weigh(book: Book, exhibit: Exhibit, trends: Trends, standard: Expr) -> None:
    """Weigh the experience against the present rates, trended."""
    calc, key, total, number = book.calc, book.key, exhibit.summary_row(), book.calc.assumptions.number
    z = total.put("credibility", _credibility(book, exhibit, total["claims"], standard))
    if total["claims"].blank:
        _no_claims(book, z)
    dated = trends.dated and calc.assumptions.is_set("prior_effective_date", key)
    years = total.put("expected_period", months_since_revision(calc, key) / 12 if dated else BLANK)
    unmet = (1 + number("prior_indicated_change", key)) / (1 + number("prior_filed_change", key))
    expected = total.put("expected_ratio", unmet * trends.net_future_factor() ** years)
    own = 1 + total["experience_change"]
    if not own.blank:
        calc.require(
            fn.any_of(z >= 1, fn.is_number(expected)),
            f"The credibility of '{key}' is {z.text}, and its complement needs the date of the last revision.",
            "Set 'prior_effective_date'.",
            table="assumptions",
            column="prior_effective_date",
        )
    weighted = fn.when(fn.equal(z, 1), own, blend(z, own, expected))
    rate = _indicated_rate(book, total)
    if book.by_pure_premium and calc.moved([rate]):
        weighted = rate / total["average_premium"]
    total.put("indicated_change", total.put("weighted_ratio", weighted) - 1)


def _indicated_rate(book: Book, total: Line) -> Figure:
    z, own, average = total["credibility"], total["experience_rate"], total["average_premium"]
    rate = total.put("indicated_rate", fn.when(fn.equal(z, 1), own, blend(z, own, total["expected_ratio"] * average)))
    book.calc.warn_if(
        fn.all_of(fn.is_number(own), fn.negation(fn.is_number(average)), fn.negation(fn.is_number(rate))),
        f"The experience of '{book.key}' is not fully credible, and without an average premium there are no present "
        "rates to weigh it against. It has no indicated rate.",
        "Give the premium of every review year, or select the average premium.",
        code="no-average-premium",
        figure=average.address,
    )
    return rate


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
    if not claims.blank:
        return with_floor(book.calc, book.key, square_root_rule(book.calc, book.key, claims, standard), claims)
    kept = [line for line in exhibit.details() if line[book.ratio_column].kept]
    lacking = [line.key for line in kept if line["claims"].blank]
    if len(lacking) < len(kept):
        message = f"The review year ending {lacking[0]} has no claims, although other years of '{book.key}' have."
        row = book.experience[dt.date.fromisoformat(lacking[0])]
        raise row.error("claims", message, "Fill it in, or empty the column for full credibility.")
    return ONE
