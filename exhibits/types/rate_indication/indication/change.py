"""From the experience's losses to the indicated rate and change: provisions, expenses, profit and credibility.

With provisions of C per exposure or c to premium, fixed expenses of E per exposure and F to premium, the average
premium A and the permissible ratio P, a cost x that includes LAE gives

    rate(x)  = (x + C + E + F × A) / P        where x is a pure premium
    ratio(x) = (x + c + F + E / A) / P        where x is a loss ratio
"""

from dataclasses import dataclass, replace

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CENTS, CHANGE, PERCENT
from exhibits.figures.formula import Expr
from exhibits.methods.credibility.credibility import blend
from exhibits.methods.indication import indication as ind
from exhibits.types.rate_indication.costs.underwriting import FIXED, PER_EXPOSURE, PERMISSIBLE, Expenses
from exhibits.types.rate_indication.indication.complement import complement_columns, put_complement, put_present_rates
from exhibits.types.rate_indication.indication.credibility import credibility_columns
from exhibits.types.rate_indication.indication.inputs import LOSS_RATIO, PRESENT_RATES, PURE_PREMIUM
from exhibits.types.rate_indication.indication.sources import complement_kind
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import Trends

_RATIO_OF_RATE = "{indicated_rate} / {average_premium}"


@dataclass(frozen=True)
class Loading:
    """What turns a cost into a rate or a ratio. A fixed expense of 0 needs no average premium to convert it."""

    expenses: Expenses
    provisions: Line | None
    average_premium: Figure

    def rate(self, pure_premium: Expr) -> Expr:
        fixed = self.expenses.fixed
        costs = self.expenses.per_exposure + fn.when(fn.equal(fixed, 0), 0, fixed * self.average_premium)
        if self.provisions is not None:
            pure_premium += self.provisions["per_exposure"]
        return (pure_premium + costs) / self.expenses.permissible

    def ratio(self, loss_ratio: Expr) -> Expr:
        per_exposure = self.expenses.per_exposure
        costs = self.expenses.fixed + fn.when(fn.equal(per_exposure, 0), 0, per_exposure / self.average_premium)
        if self.provisions is not None:
            loss_ratio += self.provisions["ratio"]
        return (loss_ratio + costs) / self.expenses.permissible


def change_columns(book: Book, *, with_provisions: bool) -> list[Column]:
    """The columns in the order of the calculation, with the formulas of this segment's method and complement."""
    per_exposure = " + {provisions_per_exposure}" if with_provisions else ""
    to_premium = " + {provisions_ratio}" if with_provisions else ""
    to_rate = per_exposure + " + {fixed_expense_per_exposure} + {fixed_expense_ratio} × {average_premium})"
    to_rate += " / {permissible_ratio}"
    to_ratio = to_premium + " + fixed expenses as a ratio) / {permissible_ratio}"
    experience_ratio = "({loss_lae_ratio}" + to_ratio
    if book.by_pure_premium:
        experience_ratio = "{experience_rate} / {average_premium}"

    rate, ratio = Column("indicated_rate", "Indicated average rate", CENTS), ind.WEIGHTED_RATIO
    kind = complement_kind(book)
    if kind == LOSS_RATIO:
        weighted = [
            replace(ratio, formula="({weighted_cost}" + to_ratio),
            replace(rate, formula="{weighted_ratio} × {average_premium}"),
        ]
    elif kind == PURE_PREMIUM:
        weighted = [
            replace(rate, formula="({weighted_cost}" + to_rate),
            replace(ratio, formula=_RATIO_OF_RATE),
        ]
    else:
        blended = "{credibility} × {experience_rate} + (1 − {credibility}) × {expected_ratio} × {average_premium}"
        weighted = [replace(rate, formula=blended), ratio]
    return [
        Column("provisions_per_exposure", "Catastrophes and reinsurance per exposure", CENTS),
        Column("provisions_ratio", "Catastrophes and reinsurance, to premium", PERCENT),
        Column(FIXED, "Fixed expense ratio", PERCENT),
        Column(PER_EXPOSURE, "Fixed expense per exposure", CENTS),
        Column(PERMISSIBLE, "Permissible ratio", PERCENT),
        Column("average_premium", "Average premium", CENTS, "{premium} / {exposures}"),
        Column(
            "experience_rate", "Average rate before credibility", CENTS, "({pure_premium} × {expense_factor}" + to_rate
        ),
        Column("experience_ratio", "Experience ratio", formula=experience_ratio),
        Column("experience_change", "Change before credibility", CHANGE, "{experience_ratio} − 1"),
        *credibility_columns(book),
        *complement_columns(book),
        *weighted,
        ind.INDICATED_CHANGE,
        ind.SELECTED_CHANGE,
    ]


def put_experience_change(book: Book, total: Line, loading: Loading) -> None:
    """The rate and the change that the experience gives before credibility."""
    expenses = loading.expenses
    total.show(FIXED, expenses.fixed)
    total.show(PER_EXPOSURE, expenses.per_exposure)
    total.show(PERMISSIBLE, expenses.permissible)
    if loading.provisions is not None:
        total.show("provisions_per_exposure", loading.provisions["per_exposure"])
        total.show("provisions_ratio", loading.provisions["ratio"])
    rate = total.put("experience_rate", loading.rate(total["pure_premium"] * total["expense_factor"]))
    if book.by_pure_premium:
        converted, provided, ratio = expenses.fixed, "per_exposure", rate / loading.average_premium
    else:
        converted, provided, ratio = expenses.per_exposure, "ratio", loading.ratio(total["loss_lae_ratio"])
    _require_average_premium(book, total, "fixed expenses", unless=fn.equal(converted, 0))
    if loading.provisions is not None:
        _require_average_premium(book, total, "provisions", unless=fn.is_number(loading.provisions[provided]))
    total.put("experience_change", total.put("experience_ratio", ratio) - 1)


def _require_average_premium(book: Book, total: Line, subject: str, unless: Expr | None = None) -> None:
    if total[book.ratio_column].blank:
        return
    average = total["average_premium"]
    lacking = "premium" if book.by_pure_premium else "exposures"
    book.calc.require(
        fn.is_number(average) if unless is None else fn.any_of(unless, fn.is_number(average)),
        f"The {subject} of '{book.key}' cannot be used without its average premium.",
        f"Give the {lacking} of every review year, or set 'average_premium'.",
        table="experience",
        column=lacking,
    )


def put_indicated_change(book: Book, total: Line, loading: Loading, trends: Trends) -> None:
    """Weigh the experience against its complement."""
    kind = complement_kind(book)
    if kind in (LOSS_RATIO, PURE_PREMIUM):
        _weigh_costs(book, total, loading, by_pure_premium=kind == PURE_PREMIUM)
    else:
        if kind == PRESENT_RATES:
            put_present_rates(book, total, trends)
        else:
            total.put("expected_ratio", 1 + put_complement(book, total))
        _weigh_results(book, total)
    total.put("indicated_change", total["weighted_ratio"] - 1)


def _weigh(total: Line, own: Expr, complement: Expr) -> Expr:
    """Fully credible experience needs no complement, which may then be blank."""
    credibility = total["credibility"]
    return fn.when(fn.equal(credibility, 1), own, blend(credibility, own, complement))


def _weigh_costs(book: Book, total: Line, loading: Loading, *, by_pure_premium: bool) -> None:
    """Against a loss ratio or a pure premium. Provisions and expenses are then added after credibility."""
    if by_pure_premium != book.by_pure_premium:
        _require_average_premium(book, total, "complement")
    complement, average = put_complement(book, total), loading.average_premium
    if by_pure_premium:
        cost = total.put("weighted_cost", _weigh(total, total["loss_lae_pure_premium"], complement))
        total.put("weighted_ratio", total.put("indicated_rate", loading.rate(cost)) / average)
    else:
        cost = total.put("weighted_cost", _weigh(total, total["loss_lae_ratio"], complement))
        total.put("indicated_rate", total.put("weighted_ratio", loading.ratio(cost)) * average)


def _weigh_results(book: Book, total: Line) -> None:
    """Against a ratio to the present rates."""
    own, expected, average = total["experience_rate"], total["expected_ratio"], total["average_premium"]
    rate = total.put("indicated_rate", _weigh(total, own, expected * average))
    book.calc.warn_if(
        fn.all_of(fn.is_number(own), fn.negation(fn.is_number(average)), fn.negation(fn.is_number(rate))),
        f"The experience of '{book.key}' is not fully credible, and without an average premium there are no present "
        "rates to weigh it against. It has no indicated rate.",
        "Give the premium of every review year, set 'average_premium', or choose a pure premium as the 'complement'.",
        code="no-average-premium",
        figure=average.address,
    )
    if book.by_pure_premium and book.calc.moved([rate]):
        total.exhibit.add_columns([replace(ind.WEIGHTED_RATIO, formula=_RATIO_OF_RATE)])
        total.put("weighted_ratio", rate / average)
    else:
        total.put("weighted_ratio", _weigh(total, 1 + total["experience_change"], expected))
