"""The summary is tied to its pages in every type. The small reviews are worked by hand beside their own tests."""

import datetime as dt
from dataclasses import replace

import pytest

import exhibits
from exhibits import toolkit as tk
from exhibits.figures.serialization import from_document, to_document
from tests.exhibits.types.businessowners.small import SMALL as SHOP
from tests.exhibits.types.commercial_auto.small import VANS
from tests.exhibits.types.commercial_auto.test_other_coverages import MEDPAY
from tests.exhibits.types.increased_limits.cases import small as small_limits
from tests.exhibits.types.package_policy.small import unanalyzed
from tests.exhibits.types.rate_indication.test_rates import BUREAU, PLAN
from tests.support import calculated, example_result, no_change, value, vary

PACKAGE = unanalyzed([("31", "fire", 900, 0.8), ("32", "fire", 300, 0.95)])
PAIRS = small_limits(
    manual="segment,occurrence_limit,aggregate_limit,current_factor\na,2000,4000,1.2\na,4000,8000,1.3",
    frequency="weight,r,beta\n1,2,10",
)
# A limit of 50,000 costs 10 for uninsured motorists and 5 for underinsured.
UNINSURED = vary(
    VANS,
    value("indication.vans/total/selected_change", 0.2),
    assumptions={"vans": {"basic_loss_cost": 8}},
    territories=None,
    derived_loss_costs=None,
    um_loss_costs="""
        segment,uim_segment,form,limit,current,um_factor,fixed
        vans,,single-bi,25000,8,1,0
        vans,,single-bi,50000,15,1.25,0
    """,
)


def blocking(result):
    return [finding for finding in result.findings if finding.weight == "blocks"]


def codes(result):
    return [finding.code for finding in result.findings]


@pytest.mark.parametrize(
    ("review", "address"),
    [
        (SHOP, "loss-costs.shop.walls/north/filed_change"),
        (SHOP, "loss-costs.shop/south/filed_change"),
        (VANS, "summary/total/filed_change"),
        (VANS, "summary/trailers/filed_change"),
        (UNINSURED, "summary/vans/selected_change"),
        (PLAN, "rating-cells.book/1/revised"),
        (BUREAU, "rates.book/total/filed_change"),
        (PACKAGE, "summary/31-property/filed_change"),
        (PACKAGE, "summary/property/filed_change"),
        (small_limits(), "summary/a/selected_factor"),
        (PAIRS, "summary/total/selected_factor"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_selection_between_the_pages_and_the_summary_blocks_once_and_is_named(review, address):
    assert blocking(calculated(review)) == []
    (finding,) = blocking(calculated(vary(review, value(address, 0.9))))
    assert (finding.code, finding.figure) == ("filed-parted-from-pages", address)


def test_the_finding_says_what_the_pages_achieve():
    # The plan's new manual makes +10.0%.
    (finding,) = blocking(calculated(vary(PLAN, value("summary/book/filed_change", 0.05))))
    assert "is +5.0%, which differs from the +10.0% that its pages achieve" in finding.message
    assert blocking(calculated(vary(PLAN, value("summary/book/filed_change", 0.1)))) == []


def test_a_selected_weight_is_a_check():
    result = calculated(vary(VANS, value("summary/vans/loss_costs", 1)))
    assert "filed-weight-selected" in codes(result)
    assert blocking(result) == []


@pytest.mark.parametrize(
    ("review", "pages", "line"),
    [
        (PAIRS, ["manual.a"], "a"),
        (UNINSURED, ["loss-costs.vans.single-bi"], "vans"),
        (MEDPAY, [f"loss-costs.medpay-{limit}" for limit in (500, 1000, 2000)], "medpay"),
    ],
    ids=["limits", "uninsured", "entered"],
)
def test_a_line_without_weights_files_no_change_once_every_cell_is_frozen(review, pages, line):
    assert calculated(review)[f"summary/{line}/filed_change"] != 0
    result = calculated(vary(review, *(no_change(f"{page}/*/selected_change") for page in pages)))
    assert result.figure(f"summary/{line}/filed_change").text == "N.C."
    assert blocking(result) == []
    assert "summary-cannot-follow" not in codes(result)


def test_a_selection_on_one_cell_of_a_line_without_weights_blocks_where_it_could_have_them():
    result = calculated(vary(UNINSURED, no_change("loss-costs.vans.single-bi/50000/selected_change")))
    assert {finding.code for finding in blocking(result)} == {"summary-cannot-follow"}
    (line, _) = result.page_ranges
    assert (line.basis, line.lowest, line.highest) == ("selected", 0, pytest.approx(0.2))


def test_a_line_that_files_more_than_any_of_its_cells_blocks():
    # At 50,000 the move of 0.75 is shared by the two parts in proportion, so the uninsured part too moves by 5%.
    result = calculated(vary(UNINSURED, value("loss-costs.vans.single-bi/*/selected_change", 0.05)))
    (finding,) = [each for each in blocking(result) if each.code == "filed-outside-pages"]
    assert "files +20.0% for 'Vans', which its pages cannot achieve: they change all by +5.0%" in finding.message


def test_an_entered_change_outside_its_pages_blocks():
    lines = "segment,loss_costs,indicated_change,selected_change\nvans,,,\nmedpay,1000,-0.9,-0.9"
    (finding,) = blocking(calculated(vary(MEDPAY, summary_lines=lines)))
    assert (finding.code, finding.figure) == ("filed-outside-pages", "summary/medpay/filed_change")


def test_a_selection_on_a_page_that_no_line_weighs_is_a_check():
    assert "summary-cannot-follow" not in codes(calculated(VANS))
    assert "summary-cannot-follow" in codes(calculated(vary(VANS, value("loss-costs.shuttles/01/revised", 700))))


def test_a_run_keeps_each_lines_range_and_the_changes_that_drive_its_pages():
    ranges = {each.line: each for each in from_document(to_document(example_result("commercial-auto"))).page_ranges}
    assert (ranges["ttt-liability"].basis, ranges["ttt-medpay"].basis) == ("pages", "entered")
    assert ranges["ttt-uim"].drivers == ("indication.uim/total/selected_change",)
    assert len(ranges["ttt-medpay"].drivers) == 4
    # The filing's -41.2%, within the rounding of the underinsured parts to cents.
    assert (ranges["ttt-uim"].lowest, ranges["ttt-uim"].highest) == pytest.approx((-0.412, -0.412), abs=0.002)


def flat_revision(calc):
    """A review type that names no cells: +10% on two classes."""
    change = calc.exhibit("change", "Change", tk.Step.INDICATION, tk.SUMMARY_CHANGES).summary_row()
    selected = change.put("selected_change", 0.1)
    page = tk.start_loss_costs(
        calc, "page", "Page", tk.loss_cost_columns(tk.CENTS), coverage="", note="", row_heading=""
    )
    for name in ("a", "b"):
        line = page.row(name)
        tk.put_current_loss_cost(calc, line, tk.ONE * 50)
        tk.indicate_loss_cost(calc, line, selected, 2)
        tk.revise_loss_cost(calc, line, 2)
    tk.summarize(calc, [tk.SummaryLine("all-classes", tk.ONE, selected, selected)])


def test_a_type_that_names_no_cells_is_checked_from_its_formulas(monkeypatch):
    kind = tk.ReviewType("flat", "Flat", "", tables=(), assumptions=(tk.ROUND_SUBTOTALS,), calculate=flat_revision)
    monkeypatch.setattr("exhibits.engine.review_type", lambda name: kind)
    review = exhibits.Review("flat")
    (line,) = calculated(review).page_ranges
    assert (line.cells, line.drivers) == (("page/a/revised", "page/b/revised"), ("change/total/selected_change",))
    frozen = calculated(replace(review, selections=(no_change("page/*/selected_change"),)))
    assert [finding.code for finding in blocking(frozen)] == ["filed-outside-pages"]


def plan_with_experience(method):
    """Losses of 132 an exposure and expenses of 20% need a rate of 165. The plan's cells average 12,000 / 80 = 150."""
    settings = {"effective_date": dt.date(2025, 1, 1), "indication_method": method, "variable_expense_ratio": 0.2}
    experience = "segment,period_end,exposures,losses\nbook,2023-12-31,100,13200"
    return vary(replace(PLAN, selections=()), assumptions={"book": settings}, experience=experience)


def test_a_pure_premium_without_premium_is_measured_against_the_rates_in_force():
    result = calculated(plan_with_experience("pure-premium"))
    assert result["indication.book/total/average_premium"] == 150
    assert result["summary/total/filed_change"] == pytest.approx(0.1, abs=0.0001)


def test_a_loss_ratio_without_premium_says_that_its_rates_keep_their_level():
    assert "rates-without-a-change" in codes(calculated(plan_with_experience("loss-ratio")))
    assert "rates-without-a-change" not in codes(calculated(replace(PLAN, selections=())))
