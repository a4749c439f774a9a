"""Loss costs in force, the estimate of the medical payments changes, and the tables of copies."""

import pytest

import exhibits
from exhibits import roll_forward
from exhibits.render.pdf.manual import manual_pages, print_page
from exhibits.types.commercial_auto.territories.in_force import filed_loss_costs
from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, errors_of, example, example_result, exclude, no_change, value, vary

IN_FORCE = "segment,territory,current\n"
LINES = "segment,loss_costs,indicated_change,selected_change\nvans,,,\n"

# Of 1,000 vans, 400 have the higher limit. The lower limit's relativity falls by half, and the higher one's stays.
MEDPAY = vary(
    VANS,
    no_change("indication.vans/total/selected_change"),
    medpay_segments="""
        segment,base,limit,triangle,current_relativity,summary_line
        low,shuttles,1000,low,0.04,medpay
        high,shuttles,5000,high,0.08,medpay
    """,
    medpay_experience="""
        segment,period_end,exposures,loss_costs,losses,claims
        low,2021-12-31,1000,20000,10000,9
        high,2021-12-31,400,16000,16000,5
    """,
    derived_loss_costs="segment,base,relativity\nshuttles,vans,2",
    summary_lines=LINES + "medpay,50000,-0.214,-0.214",
    segment_classes="segment,class,coverage\nshuttles,shuttles,liability\nlow,shuttles,medpay-1000",
)


def findings(result, code):
    return [finding for finding in result.findings if finding.code == code]


def test_estimate_by_hand():
    result = calculated(MEDPAY)
    # The territories are of one size, and their loss costs add up to 60 and 120 now, and to 30 and 120 as revised.
    expected = round((600 * 30 + 400 * 120) / (600 * 60 + 400 * 120) - 1, 3)
    assert result.figures["medpay-estimate/medpay/filed_change"] == expected == -0.214
    assert result.figure("summary/medpay/selected_change").entered
    assert findings(result, "entered-far-from-estimate") == []


@pytest.mark.parametrize(("entered", "count"), [(-0.244, 0), (-0.245, 1)])
def test_an_entered_change_may_be_three_points_from_its_estimate(entered, count):
    result = calculated(vary(MEDPAY, summary_lines=LINES + f"medpay,50000,{entered},{entered}"))
    assert result.figures["summary/medpay/filed_change"] == entered
    assert len(findings(result, "entered-far-from-estimate")) == count


def test_following_the_pages_re_rates_the_line_and_labels_it():
    selection = value("indication.low/total/selected_change", -0.25)
    (unfollowed,) = findings(calculated(vary(MEDPAY, selection)), "summary-cannot-follow")
    assert "follow_pages" in unfollowed.remedy
    assert unfollowed.weight == "blocks"

    following = vary(MEDPAY, assumptions={"all": {"follow_pages": True}}, summary_lines=LINES + "medpay,50000,,")
    result = calculated(vary(following, selection))
    assert result.figures["summary/medpay/filed_change"] == round((600 * 45 + 400 * 120) / 84_000 - 1, 3)
    assert "estimated" in result.figure("summary/medpay/selected_change").note
    assert findings(result, "summary-cannot-follow") == []

    (parted,) = findings(
        calculated(vary(following, value("medpay-estimate/medpay/filed_change", -0.1))), "filed-parted-from-pages"
    )
    assert parted.weight == "blocks"


def test_an_empty_weight_comes_from_the_exposures_only_when_following_the_pages():
    exposures = "segment,territory,exposures\nlow,01,100\nhigh,02,10"
    review = vary(MEDPAY, medpay_exposures=exposures, summary_lines=LINES + "medpay,,,")
    assert "summary/medpay/loss_costs" not in calculated(review).figures
    figures = calculated(vary(review, assumptions={"all": {"follow_pages": True}})).figures
    assert figures["summary/medpay/loss_costs"] == 100 * 32 + 10 * 40
    assert "medpay-estimate/medpay/filed_change" not in figures


def test_loss_costs_in_force_have_no_floor_and_pass_to_the_segments_based_on_them():
    rows = "shuttles,01,900\nshuttles,02,500\nshuttles,1,200\nhigh,01,30\nhigh,02,40\nhigh,1,16"
    result = calculated(vary(MEDPAY, current_loss_costs=IN_FORCE + rows))
    assert result.figures["loss-costs.shuttles/01/revised"] == 900  # frozen with the vans
    assert result.figures["loss-costs.low/01/current"] == 36
    assert result.figures["loss-costs.high/01/current"] == 30
    assert "computed" in result.exhibits["loss-costs.low"].note
    assert "computed" not in result.exhibits["loss-costs.high"].note


def test_next_year_an_nc_keeps_the_52_that_tennessee_filed_for_other_buses():
    review, filed = example("commercial-auto"), example_result("commercial-auto")
    in_force = filed_loss_costs(review, filed)
    frozen = no_change("indication.other-bus-medpay-5000/total/selected_change")
    figures = calculated(vary(review, frozen, current_loss_costs=in_force)).figures
    assert figures["loss-costs.other-bus-medpay-5000/109/revised"] == 52
    assert in_force["segment"].nunique() == 17 + 24


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("shuttles,01,900", "none for territory 02, 1"),
        ("shuttles,99,900", "not a territory"),
        ("vans,01,400", "not a derived or a medical payments segment"),
    ],
)
def test_loss_costs_in_force_are_for_every_territory_of_a_derived_segment(rows, words):
    (error,) = errors_of(vary(VANS, current_loss_costs=IN_FORCE + rows))
    assert error.table == "current_loss_costs"
    assert words in error.message


def test_a_relativity_that_differs_from_the_prior_reviews_asks_for_the_loss_costs_in_force():
    moved = roll_forward.moved_assumptions(VANS, calculated(VANS), roll_forward.Move())
    (prior,) = [each for each in moved if each.spec.name == "prior_relativity"]
    assert (prior.key, prior.new) == ("shuttles", 2)

    def count(derived, **tables):
        table = "segment,base,relativity,current_relativity\n" + derived
        review = vary(VANS, assumptions={"shuttles": {"prior_relativity": 2}}, derived_loss_costs=table, **tables)
        result = calculated(review)
        assert findings(result, "assumption-not-used") == findings(result, "column-not-used") == []
        return len(findings(result, "relativity-changed"))

    assert count("shuttles,vans,2.2,") == 1
    assert count("shuttles,vans,2,") == count("shuttles,vans,2.2,2") == 0
    in_force = IN_FORCE + "shuttles,01,800\nshuttles,02,500\nshuttles,1,200"
    assert count("shuttles,vans,2.2,2.1", current_loss_costs=in_force) == 0


def test_a_copy_repeats_its_source_after_selections():
    result = calculated(vary(MEDPAY, value("loss-costs.low/01/revised", 20)))
    assert result.figures["territory-summary.shuttles/01/medpay_1000_revised"] == 20
    assert result.figures["territory-summary.shuttles/01/medpay_1000_change"] == 20 / 32 - 1
    assert result.figure("territory-summary.shuttles/01/liability_change").text == "N.C."


@pytest.mark.parametrize(
    ("selection", "source"),
    [
        (value("minor-classes/shuttles/relativity", 3), "loss-costs.shuttles/total/relativity"),
        (no_change("medpay-selections/low/selected_change"), "indication.low/total/selected_change"),
        (exclude("medpay-relativities.shuttles/01/limit_1000"), "loss-costs.low/01/relativity"),
        (value("territory-summary.shuttles/*/liability_revised", 3), "loss-costs.shuttles/01/revised"),
    ],
)
def test_a_selection_on_a_copy_is_an_error_that_names_its_source(selection, source):
    (error,) = errors_of(vary(MEDPAY, selection))
    assert source in error.remedy
    what_if = exhibits.what_if(MEDPAY, calculated(MEDPAY), [*MEDPAY.selections, selection])
    assert not what_if.ok


def test_year_weights_show_the_claims_that_chose_the_years():
    settings = {"vans": {"year_weights": "by-claims", "full_credibility": 150}}
    row = calculated(vary(VANS, assumptions=settings)).exhibits["year-weights"].frame().loc["vans"]
    assert row[["average_2", "full_credibility", "years"]].tolist() == [200, 150, 2]


def test_a_medical_payments_year_without_loss_costs_has_no_weight():
    experience = """
        segment,period_end,exposures,loss_costs,losses,claims
        low,2020-12-31,0,0,0,0
        low,2021-12-31,1000,20000,10000,9
        high,2021-12-31,400,16000,16000,5
    """
    assert calculated(vary(MEDPAY, medpay_experience=experience))["indication.low/total/indicated_change"] == -0.5


def test_the_marked_page_says_when_its_old_values_are_computed():
    def says_so(review, segment):
        (page,) = manual_pages([calculated(review).exhibits[f"loss-costs.{segment}"]])
        return "are computed from the base" in str(print_page(page, "1", marked=True))

    supplied = vary(VANS, current_loss_costs=IN_FORCE + "shuttles,01,800\nshuttles,02,500\nshuttles,1,200")
    assert says_so(VANS, "shuttles")
    assert not says_so(VANS, "vans")
    assert not says_so(supplied, "shuttles")


def test_non_ownership_policies_give_an_empty_weight_when_following_the_pages():
    review = vary(
        VANS,
        assumptions={"all": {"follow_pages": True}},
        segments="segment,method,expense_segment,severity\nvans,weighted,general,costs\nnon-ownership,weighted,,",
        experience="""
            segment,period_end,loss_costs,losses,claims
            vans,2021-12-31,1000000,650000,9
            non-ownership,2021-12-31,100,150,
        """,
        non_ownership_classes="""
            class,min_employees,max_employees,current,intermediate,policies
            A,0,25,40,50,30
            B,26,,100,80,10
        """,
        summary_lines=LINES + "non-ownership,,,",
    )
    figures = calculated(review).figures
    assert figures["summary/non-ownership/loss_costs"] == 30 * 40 + 10 * 100
    assert figures["summary/non-ownership/filed_change"] == round((30 * 75 + 10 * 120) / 2200 - 1, 3)
