"""Numbers that are legal but implausible draw a check at the place where they were entered."""

import pandas as pd
import pytest

import exhibits
from exhibits import toolkit as tk
from exhibits.checks.plausibility import check_plausibility
from exhibits.inputs.cache import MemoryCache
from tests.exhibits.types.businessowners.small import small
from tests.exhibits.types.commercial_auto.small import VANS
from tests.exhibits.types.package_policy.small import analyzed, cells, unanalyzed
from tests.support import calculated, cap, example, value, vary

CHANGE = "indication.vans/total/selected_change"


def found(review, code):
    return [finding for finding in calculated(review).findings if finding.code == code]


def places(review, code="implausible-value"):
    return [finding.place for finding in found(review, code)]


def test_an_assumption_in_percent_is_named_with_its_limit():
    (finding,) = found(small(assumptions={"all": {"error_margin": 5}}), "implausible-value")
    assert (finding.table, finding.column, finding.weight) == ("assumptions", "error_margin", "check")
    assert "is 5. It is seldom above 0.25." in finding.message


def test_a_percentage_divided_twice_is_not_rounded_to_zero_in_the_message():
    (finding,) = found(vary(VANS, value("expense.general/selected/ratio", 0.0004)), "implausible-selection")
    assert "selected as 0.0004, but is 0.1 without" in finding.message


def test_a_slip_is_reported_where_it_was_made_and_in_the_indication_only():
    review = vary(VANS, assumptions={"vans": {"tail_factor": 103}})
    assert places(review) == ["table assumptions, column tail_factor", "figure indication.vans/total/indicated_change"]


def test_cells_out_of_range_make_one_finding_for_their_column():
    review = unanalyzed([("31", "fire", 100, 90), ("32", "fire", 100, 80)], pmfs={"31-property": 0.9})
    (finding,) = [each for each in found(review, "implausible-value") if each.table == "package_coverages"]
    assert (finding.row, finding.column) == (2, "current_ipmf")
    assert "1 more here: 80" in finding.message


def test_an_amount_is_compared_with_a_related_column_of_its_row():
    territories = """
        segment,territory,exposures,average_loss_cost,experience_loss_cost,claims,current
        vans,01,1000,500,60000,1600,400
        vans,02,1000,500,240,1600,250
    """
    assert places(vary(VANS, territories=territories))[0] == "table territories, row 2, column experience_loss_cost"


@pytest.mark.parametrize("position", [0, 1, 3])
@pytest.mark.parametrize("factor", [100, 0.01])
def test_a_point_far_from_its_neighbors_is_named(position, factor):
    amounts = [100, 110, 121, 133]
    amounts[position] *= factor
    rows = [f"fire-severity,{2016 + place}-12-31,{amount}" for place, amount in enumerate(amounts)]
    review = small(trend_points="\n".join(["series,period_end,amount", *rows]))
    assert places(review, "unlike-neighbors") == [f"table trend_points, row {position + 2}, column amount"]


def test_steady_growth_and_years_without_any_are_not_unlike_their_neighbors():
    expenses = [0, 10, 50, 250, 1250, 6250]
    rows = [f"general,{2016 + place},{10 * amount + 1},{amount}" for place, amount in enumerate(expenses)]
    assert found(vary(VANS, expenses="\n".join(["segment,year,losses,expense", *rows])), "unlike-neighbors") == []


@pytest.mark.parametrize(
    "selection",
    [
        value("trend.costs/selected/annual_change", 5),
        value("trend.costs/selected/annual_change", 0.0005),
        value("development.vans.state/selected/12", 103),
        value(CHANGE, 12),
        cap("loss-costs.vans/*/selected_change", high=13),
        cap("loss-costs.vans/*/selected_change", low=-0.0013),
    ],
    ids=str,
)
def test_a_selection_a_hundredfold_out_is_named(selection):
    (finding,) = found(vary(VANS, selection), "implausible-selection")
    assert finding.selection == 0


@pytest.mark.parametrize("selection", [value(CHANGE, 0), value(CHANGE, 0.005), value(CHANGE, -0.2), cap(CHANGE, 0, 1)])
def test_ordinary_judgment_draws_no_check(selection):
    codes = [finding.code for finding in calculated(vary(VANS, selection)).findings]
    assert not [code for code in codes if code.startswith("implausible")]


def test_a_selection_near_the_computed_value_is_still_held_to_the_figures_range():
    review = vary(VANS, value("trend.costs/selected/annual_change", 0.45))
    assert places(review) == ["figure trend.costs/selected/annual_change"]


def test_the_condition_of_a_range_is_recorded_while_it_holds():
    result = calculated(VANS)
    trend = result.figure("trend.costs/selected/annual_change")
    conditions = [check.expr for check in result.checks if check.finding == "implausible-value"]
    assert trend in tk.figures_in(conditions)


def test_a_point_without_a_base_is_named():
    points = "series,period_end,amount,base\nfire-severity,2018-12-31,200,2\nfire-severity,2019-12-31,110,"
    assert places(small(trend_points=points), "missing-base") == ["table trend_points, row 3, column base"]


def test_policy_types_that_each_have_their_own_class_cannot_be_told_from_it():
    apart = cells("10,a,,50,,1.0,,9", "31,b,,50,,1.2,,9", "32,b,,50,,0.9,,9")
    (finding,) = found(analyzed(apart), "aliased-variables")
    assert "top and class" in finding.message
    assert found(analyzed(apart + "\nfire,10,b,,50,,1.1,,9"), "aliased-variables") == []


def test_an_increased_limits_factor_in_percent_is_named():
    review = example("increased-limits")
    limits = review.tables["limits"].frame.copy()
    limits.loc[limits.index[3], "current_factor"] *= 100
    assert places(vary(review, limits=limits))[0].endswith("column current_factor")


def test_a_type_that_declares_no_range_is_checked_by_its_bounds_columns_and_periods():
    table = tk.TableSpec("years", "Years", "", (tk.period_end(), tk.number("premium", "")), key=("period_end",))
    trend = tk.Assumption("drift", "Drift", "", bounds=tk.A_CHANGE)
    kind = tk.ReviewType("other", "Other", "", (table,), (trend,), calculate=lambda calc: None)
    rows = pd.DataFrame({"period_end": ["2020-12-31", "2021-12-31", "2022-12-31"], "premium": [90, 100, 11_000]})
    review = exhibits.Review(
        "other", assumptions={"all": {"drift": 4}}, tables={"years": exhibits.Table.from_frame(table, rows)}
    )
    calc = tk.Calculation(review, kind, MemoryCache())
    calc.read_inputs()
    exhibit = calc.exhibit("own", "Own", tk.Step.CREDIBILITY, [tk.Column("credibility", "Credibility")])
    exhibit.summary_row().put("credibility", 40)
    check_plausibility(calc)
    assert [finding.place for finding in calc.findings] == [
        "table assumptions, column drift",
        "table years, row 4, column premium",
        "figure own/total/credibility",
    ]
