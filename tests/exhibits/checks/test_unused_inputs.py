"""An input from which no filed figure follows is named in a check, in every type."""

from dataclasses import replace

import pandas as pd
import pytest

import exhibits
from exhibits import toolkit as tk
from exhibits.checks import GENERAL_CHECKS
from exhibits.checks.usage import check_usage
from exhibits.inputs.cache import MemoryCache
from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, example, example_result, exclude, value, vary

PUBLISHED = ("businessowners", "commercial-auto", "increased-limits", "package-policy", "rate-indication")
SETTLED_VANS = vary(VANS, assumptions={"all": {"tail_factor": 1}})
BOOK = example("rate-indication")


def checks(review):
    return [finding for finding in calculated(review).findings if finding.weight != "note"]


def places(review):
    return [(finding.code, finding.table, finding.column) for finding in checks(review)]


def series(*names, growth=1.1):
    rows = [f"{name},{2019 + year}-12-31,{100 * growth**year}" for name in names for year in range(3)]
    return "\n".join(["series,period_end,amount", *rows])


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_published_example_uses_all_of_its_input(name):
    codes = {finding.code for finding in example_result(name).findings if finding.weight != "note"}
    assert not {code for code in codes if code.endswith(("-not-used", "-selection", "-used"))}


def test_a_new_auto_review_says_that_it_used_neither_its_trend_nor_its_expenses():
    review = vary(SETTLED_VANS, segments="segment,method\nvans,weighted")
    assert set(places(review)) == {
        ("rows-not-used", "trend_points", "series"),
        ("rows-not-used", "expenses", "segment"),
        ("no-trend", "segments", "severity"),
        ("no-expenses", "segments", "expense_segment"),
    }


def test_a_series_and_expenses_named_for_an_auto_segment_apply_to_it():
    review = vary(
        SETTLED_VANS,
        segments="segment,method\nvans,weighted",
        trend_points=series("vans-severity"),
        expenses="segment,year,losses,expense\nvans,2021,1000,100",
    )
    result = calculated(review)
    assert result["summary/total/indicated_change"] == calculated(VANS)["summary/total/indicated_change"]
    assert [(finding.code, finding.weight) for finding in result.findings] == [("linked-by-name", "note")] * 2


def test_a_series_that_no_auto_segment_names_is_a_check_unless_it_is_for_comparison():
    review = vary(SETTLED_VANS, trend_points=series("costs", "costs-500", "bodywork-cpi", "fleet-frequency"))
    (finding,) = checks(review)
    assert "The rows of 'fleet-frequency'" in finding.message


@pytest.mark.parametrize(
    ("name", "number", "tables"),
    [
        ("catastrophe_load", 0.1, {"catastrophes": "segment,year,catastrophe_losses,other_losses\nbook,2018,5,100"}),
        ("fixed_expense_ratio", 0.1, {}),  # the example has a table of expenses
        ("loss_trend", 0.04, {"trend_points": series("book-pure-premium")}),
        ("large_loss_threshold", 500, {}),
        ("base_rate", 100, {}),
    ],
)
def test_an_assumption_that_a_table_displaces_or_no_method_needs_is_named(name, number, tables):
    review = vary(BOOK, assumptions={"book": {name: number}}, **tables)
    assert ("assumption-not-used", "assumptions", name) in places(review)


def test_a_value_for_all_that_every_segment_overrides_is_named():
    review = vary(BOOK, assumptions={"all": {"ulae_ratio": 0.2}})
    assert places(review) == [("assumption-not-used", "assumptions", "ulae_ratio")]


def test_an_assumption_for_occurrences_is_named_when_severity_is_given():
    review = vary(example("increased-limits"), assumptions={"all": {"allocation_k": 50}})
    assert ("assumption-not-used", "assumptions", "allocation_k") in places(review)


def test_transactions_of_a_segment_that_is_not_priced_are_named():
    text = "segment,scope,accident_date,transaction_date,amount\nother,state,2018-03-01,2018-04-01,100"
    review = vary(BOOK, assumptions={"all": {"evaluation_date": "2018-12-31"}}, transactions=text)
    assert any(finding.code == "rows-not-used" and "Other" in finding.message for finding in checks(review))


def test_a_selection_behind_a_later_selected_value_is_named():
    review = vary(
        SETTLED_VANS,
        value("trend.costs/selected/annual_change", 0.2),
        value("loss-trend.vans/selected/annual_change", 0.05),
    )
    assert [(finding.code, finding.selection) for finding in checks(review)] == [("idle-selection", 0)]


@pytest.mark.parametrize(("trend", "codes"), [(0.03, []), (0.12, ["partial-selection"])])
def test_an_exposure_trend_far_from_its_fit_does_not_reach_supplied_loss_costs(trend, codes):
    review = example("businessowners")
    address = "exposure-trend.sales/selected/annual_change"
    selections = [value(address, trend) if each.figure == address else each for each in review.selections]
    found = checks(replace(review, selections=selections))
    assert [finding.code for finding in found if finding.figure == address] == codes


def test_an_excluded_territory_takes_the_ratio_of_the_others():
    exhibit = "relativities.vans.territory"
    first = next(iter(calculated(VANS).exhibits[exhibit].rows))
    result = calculated(vary(SETTLED_VANS, exclude(f"{exhibit}/{first}/formula")))
    assert result[f"{exhibit}/{first}/credibility"] == 0
    assert result[f"{exhibit}/{first}/weighted"] == result[f"{exhibit}/total/formula"]
    assert "excluded-still-counts" not in [finding.code for finding in result.findings]


def test_a_pure_premium_series_is_not_displaced_by_severity_alone():
    points = series("book-pure-premium", growth=1.03) + series("book-severity").removeprefix("series,period_end,amount")
    review = vary(BOOK, assumptions={"book": {"loss_trend": None}}, trend_points=points)
    assert calculated(review)["annual-trends.book/loss/annual_change"] == 0.03
    assert "rows-not-used" in [finding.code for finding in checks(review)]


def test_a_fixed_expense_per_exposure_is_added_to_rates_from_bureau_loss_costs():
    ratios = {"fixed_expense_ratio": 0.05, "variable_expense_ratio": 0.1, "profit_ratio": 0.05}
    review = vary(
        exhibits.Review("rate-indication"),
        assumptions={"all": {**ratios, "fixed_expense_per_exposure": 20}},
        bureau_loss_costs="segment,class,exposures,current,loss_cost\nshops,a,10,140,100",
    )
    assert calculated(review)["rates.shops/a/revised"] == 150  # (100 + 20) / 0.8


def third_party_findings(*, support=False, selections=()):
    """A type that has no check of its own, reads one of two columns, and ignores an exclusion."""

    def calculate(calc):
        columns = [tk.Column("change", "Change", excludable=True)]
        exhibit = calc.exhibit("changes", "Changes", tk.Step.INDICATION, columns)
        changes = [exhibit.row(row.text("segment")).put("change", row["losses"] / 100) for row in calc.rows("book")]
        calc.deliver(exhibit.summary_row().put("change", tk.fn.total(changes) * calc.assumptions.number("load")))
        if support:
            calc.support("data.book", "claims")

    fields = (tk.code("segment", ""), tk.number("losses", ""), tk.number("claims", ""))
    spec = tk.TableSpec("book", "Book", "", fields, key=("segment",))
    load = tk.Assumption("load", "Load", "", default=1, if_unset="nothing is loaded")
    kind = tk.ReviewType("other", "Other", "", (spec,), (load,), calculate)
    frame = pd.DataFrame({"segment": ["cars"], "losses": [5], "claims": [2]})
    review = exhibits.Review("other", tables={"book": exhibits.Table.from_frame(spec, frame)}, selections=selections)
    calc = tk.Calculation(review, kind, MemoryCache())
    calc.read_inputs()
    calculate(calc)
    check_usage(calc)
    return [(finding.code, finding.column) for finding in calc.findings]


def test_a_third_party_type_inherits_the_checks():
    assert check_usage in GENERAL_CHECKS
    assert third_party_findings() == [("column-not-used", "claims"), ("default-used", "load")]
    assert third_party_findings(support=True) == [("default-used", "load")]
    assert ("excluded-still-counts", "") in third_party_findings(selections=[exclude("changes/cars/change")])
