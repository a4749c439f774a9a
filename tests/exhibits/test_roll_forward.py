"""What goes on to next year's review, or to another state's."""

import datetime as dt

import pytest

from exhibits import review_type, roll_forward
from exhibits.roll_forward import Move
from tests.support import cap, example, example_result, vary

NEXT_YEAR, OTHER_STATE = Move(1), Move(0, other_state=True)


def carried(name, move):
    return {spec.name for spec in review_type(name).tables if roll_forward.carries(spec, move)}


def moved(name, move, **assumptions):
    review = vary(example(name), assumptions={"all": assumptions})
    return {(m.key, m.spec.name): m.new for m in roll_forward.moved_assumptions(review, example_result(name), move)}


def test_only_names_go_into_next_year_and_multistate_figures_to_another_state():
    assert carried("commercial-auto", NEXT_YEAR) == carried("commercial-auto", Move(1, True)) == {"segments"}
    assert carried("businessowners", NEXT_YEAR) == set()  # one table has loss costs as text
    assert {"segments", "expenses", "model_coefficients"} <= carried("commercial-auto", OTHER_STATE)
    assert not {"experience", "triangles", "territories", "trend_points"} & carried("commercial-auto", OTHER_STATE)
    assert (carried("package-policy", NEXT_YEAR), carried("package-policy", OTHER_STATE)) == ({"labels"}, set())


def test_dates_move_on_and_this_revision_becomes_the_last_one():
    found = moved("rate-indication", NEXT_YEAR, evaluation_date=dt.date(2019, 2, 28))
    assert found == {
        ("all", "effective_date"): dt.date(2021, 1, 1),
        ("all", "evaluation_date"): dt.date(2020, 2, 29),
        ("all", "prior_effective_date"): dt.date(2020, 1, 1),
        ("book", "prior_indicated_change"): pytest.approx(-0.12, abs=0.0005),  # the exam's answer
        ("book", "prior_filed_change"): pytest.approx(-0.12, abs=0.0005),
    }
    assert moved("increased-limits", Move(2), last_payment_year=2017)["all", "last_payment_year"] == 2019


def test_a_segment_with_its_own_date_gets_its_own_prior_date_where_that_is_read():
    review = vary(example("commercial-auto"), assumptions={"ppt-otc": {"effective_date": dt.date(2019, 6, 1)}})
    found = roll_forward.moved_assumptions(review, example_result("commercial-auto"), NEXT_YEAR)
    dates = {each.key: str(each.new) for each in found if each.spec.name == "prior_effective_date"}
    assert dates == {"all": "2019-02-01", "ppt-otc": "2019-06-01"}  # non-ownership has a date too, but no use for this


def test_another_state_does_not_inherit_the_last_revision():
    found = moved("commercial-auto", OTHER_STATE)
    assert found["all", "effective_date"] == dt.date(2019, 2, 1)
    assert {new for (_, name), new in found.items() if name == "prior_effective_date"} == {None}


@pytest.mark.parametrize(
    ("address", "later"),
    [
        ("expense.bi/2015/ratio", "expense.bi/2016/ratio"),
        ("data.experience/ttt-bi.2016-06-30/losses", "data.experience/ttt-bi.2017-06-30/losses"),
        ("data.deductible_shares/ttt-collision.2000/share", None),
        ("indication.ttt-medpay-2000/total/selected_change", None),
    ],
)
def test_only_periods_move_in_an_address(address, later):
    assert roll_forward.later_address(address, example_result("commercial-auto"), 1) == (later or address)


def test_a_territory_needs_a_look_only_in_another_state():
    def caution(row, move):
        return roll_forward.caution(
            cap(f"loss-costs.ttt-liability/{row}/revised", high=900), example_result("commercial-auto"), move
        )

    assert "another state" in caution("101", OTHER_STATE)
    assert caution("101", NEXT_YEAR) == caution("*", OTHER_STATE) == ""


def test_last_years_nc_needs_a_look_and_its_trends_and_caps_do_not():
    result = example_result("commercial-auto")
    assert [each.kind for each in result.selections if roll_forward.caution(each, result, NEXT_YEAR)] == ["no-change"]
