"""The profit provision, and the return on surplus that it earns together with investment income.

Policyholders supply funds through unearned premium and loss reserves. With the provision Q, the tax rate t, the
after-tax yield y, the premium M and the premium-to-surplus ratio k:

    return on surplus = (Q (1 − t) + y × funds / M) × k + y
"""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, PERCENT, Format
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.plausible import Plausible, fraction
from exhibits.types.rate_indication.costs.categories import Category
from exhibits.types.rate_indication.segment import Book

_FINE = Format("percent", 2)
_GIVEN = (
    Column("profit_premium", "Earned premium", AMOUNT),
    Column("unearned_reserve", "Mean unearned premium reserve", AMOUNT),
    Column("unearned_tax_ratio", "Tax prepaid on that reserve", _FINE),
    Column("agents_balance_ratio", "Agents' balances, to premium", _FINE),
    Column("reserve_ratio", "Loss reserves to incurred losses"),
    Column("investment_yield", "Investment yield after tax", _FINE),
    Column("tax_rate", "Tax rate", _FINE),
    Column("premium_to_surplus", "Premium to surplus"),
)
_COLUMNS = (
    Column("profit_ratio", "Profit provision", _FINE),
    Column(
        "loss_reserves",
        "Loss reserves",
        AMOUNT,
        "({after_expenses} − {profit_ratio}) × {reserve_ratio} × {profit_premium}",
    ),
    Column("funds", "Funds to invest", AMOUNT, "{premium_funds} + {loss_reserves}"),
    Column("investment_ratio", "Investment income", _FINE, "{funds} × {investment_yield} / {profit_premium}"),
    Column("operating_return", "Operating return", _FINE, "{profit_ratio} × (1 − {tax_rate}) + {investment_ratio}"),
    Column(
        "surplus_return", "Return on surplus", _FINE, "{operating_return} × {premium_to_surplus} + {investment_yield}"
    ),
    *_GIVEN,
    Column("after_expenses", "Premium left after underwriting expenses", PERCENT),
    Column("prepaid_ratio", "Prepaid expenses", _FINE, "Each expense ratio × its prepaid share"),
    Column(
        "premium_funds",
        "Funds from unearned premium",
        AMOUNT,
        "{unearned_reserve} × (1 − {prepaid_ratio} − {unearned_tax_ratio}) − {agents_balance_ratio} × {profit_premium}",
    ),
    Column("target_return", "Target return on surplus", _FINE),
    Column("unearned_ratio", "Unearned premium reserve to earned premium", PERCENT, helper=True),
)


def put_profit(book: Book, expenses: Line, categories: list[Category]) -> Figure:
    """Add the profit provision to the row of selected expenses, and show its return if the review asks for that."""
    calc, assumptions = book.calc, book.calc.assumptions
    target_return = assumptions.optional_number("target_return", book.key)
    start: Expr = assumptions.number("profit_ratio", book.key)
    if target_return is None and not assumptions.is_set("premium_to_surplus", book.key):
        return expenses.put("profit_ratio", start)

    follows_target = target_return is not None and not assumptions.is_chosen("profit_ratio", book.key)
    exhibit = _start(book, follows_target)
    given = _put_funds(book, exhibit, expenses, categories)
    if target_return is not None:
        given.show("target_return", target_return)
        target = exhibit.summary_row("target", "At the target return")
        _put_returns(target, given, _provision_for_target(book, given))
        if follows_target:
            start = fn.rounded(target["profit_ratio"], 3)
    profit = expenses.put("profit_ratio", start, judgment=follows_target)
    _put_returns(exhibit.summary_row("selected", "At the selected provision"), given, profit)
    if follows_target:
        calc.expect([profit], fraction(-0.35, 0.35))
    calc.support(exhibit.name)
    return profit


def _start(book: Book, follows_target: bool) -> Exhibit:
    note = "The return on surplus is the underwriting profit after tax, the investment income on the funds that "
    note += "policyholders supply, and the investment income on the surplus itself. "
    if follows_target:
        note += "That is solved for the provision that earns the target, and the selection starts from it, to 0.1%."
    else:
        note += "The provision is given, and this exhibit shows what it earns."
    return book.exhibit("profit", "profit and return on surplus", Step.EXPENSES, list(_COLUMNS), note)


def _put_funds(book: Book, exhibit: Exhibit, expenses: Line, categories: list[Category]) -> Line:
    """The total row: what is given, and the funds that do not depend on the provision."""
    total = exhibit.summary_row()
    for column in _GIVEN:
        total.show(column.key, book.calc.assumptions.number(column.key, book.key))
    all_expenses = expenses["fixed_expense_ratio"] + expenses["variable_expense_ratio"]
    if categories:
        total.put("after_expenses", 1 - all_expenses + expenses["lae_ratio"])
        prepaid = total.put("prepaid_ratio", _prepaid_by_category(book, categories))
    else:
        total.put("after_expenses", 1 - all_expenses)
        prepaid = total.put("prepaid_ratio", all_expenses * book.calc.assumptions.number("prepaid_share", book.key))
    held = total["unearned_reserve"] * (1 - prepaid - total["unearned_tax_ratio"])
    total.put("premium_funds", held - total["agents_balance_ratio"] * total["profit_premium"])
    share = total["unearned_reserve"] / total["profit_premium"]
    hint = "The unearned premium reserve is an amount, in the unit of the earned premium."
    unearned = total.put("unearned_ratio", share)
    book.calc.expect([unearned], Plausible(0, 2, least=0.02, hint=hint))
    return total


def _prepaid_by_category(book: Book, categories: list[Category]) -> Expr:
    """Adjustment expense is paid with the claims, so none of it is prepaid."""
    parts = []
    for category in categories:
        if category.is_adjustment_expense:
            continue
        ratio, share = category.selected["ratio"], book.calc.assumptions.number("prepaid_share", category.key)
        book.calc.warn_if(
            fn.all_of(fn.negation(fn.is_number(ratio)), share > 0),
            f"The category '{category.name}' of '{book.key}' has no ratio to premium, so none of it counts as prepaid.",
            "Give its premium or select its ratio, or set its 'prepaid_share' to 0.",
            code="empty-counts-as-zero",
            figure=ratio.address,
        )
        parts.append(fn.or_else(ratio, 0) * share)
    return fn.total(parts or [ZERO])


def _provision_for_target(book: Book, given: Line) -> Expr:
    """Solve the return for the provision. A higher one leaves less for losses, and so smaller reserves to invest."""
    investment_yield, reserve_ratio = given["investment_yield"], given["reserve_ratio"]
    operating_return = (given["target_return"] - investment_yield) / given["premium_to_surplus"]
    funds_without_profit = given["premium_funds"] / given["profit_premium"] + given["after_expenses"] * reserve_ratio
    gain_per_point = 1 - given["tax_rate"] - investment_yield * reserve_ratio
    book.calc.require(
        gain_per_point > 0,
        f"No profit provision gives '{book.key}' its target return: a higher one loses as much investment income on "
        "loss reserves as it gains after tax.",
        "Check 'investment_yield', 'reserve_ratio' and 'tax_rate': 4% is 0.04.",
        table="assumptions",
        column="investment_yield",
    )
    return (operating_return - investment_yield * funds_without_profit) / gain_per_point


def _put_returns(line: Line, given: Line, provision: Expr) -> None:
    premium, investment_yield = given["profit_premium"], given["investment_yield"]
    profit = line.put("profit_ratio", provision)
    reserves = line.put("loss_reserves", (given["after_expenses"] - profit) * given["reserve_ratio"] * premium)
    funds = line.put("funds", given["premium_funds"] + reserves)
    income = line.put("investment_ratio", funds * investment_yield / premium)
    operating = line.put("operating_return", profit * (1 - given["tax_rate"]) + income)
    line.put("surplus_return", operating * given["premium_to_surplus"] + investment_yield)
