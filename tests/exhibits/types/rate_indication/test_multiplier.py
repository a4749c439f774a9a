"""The loss cost multiplier against the current one. The expected values are worked by hand."""

import pytest

from exhibits import roll_forward
from tests.exhibits.types.rate_indication.filed import book, codes, messages, only_error
from tests.support import calculated, value

ROW = "multiplier/book/"
PREMIUM = "segment,period_end,premium\nbook,2024-12-31,100000"
CLASSES = {"bureau_loss_costs": "segment,class,exposures,current,loss_cost\nbook,a,10,100,70"}


def company(*selections, experience=PREMIUM, tables=None, keys=None, **settings):
    own = {"variable_expense_ratio": 0.25, "current_multiplier": 1.25, **settings}
    return book(*selections, experience=experience, tables=tables, keys={"book": own, **(keys or {})})


def test_the_multiplier_and_the_loss_costs_compound_and_stand_in_for_the_change():
    policies = {"policies": "policy,segment,premium\n1,book,1000"}
    result = calculated(company(tables=policies, multiplier_offset=0.05, loss_cost_change=0.1))
    assert (result[ROW + "formula"], result[ROW + "selected"]) == (1.333, 1.27)
    assert result[ROW + "multiplier_change"] == pytest.approx(0.016)
    assert result["summary/total/filed_change"] == pytest.approx(0.1176)
    assert result["impact/total/premium_difference"] == pytest.approx(117.6)


def test_a_selected_multiplier_counts_without_a_change_in_loss_costs():
    result = calculated(company(value(ROW + "selected", 1.3)))
    assert result[ROW + "multiplier_change"] == pytest.approx(0.04)
    assert result.figure(ROW + "rate_change").value is None
    assert not {"idle-selection", "assumption-not-used"} & set(codes(result))


def test_the_change_in_loss_costs_is_another_segments_selected_change():
    experience = "segment,period_end,premium,losses\nbook,2024-12-31,100000,\nindustry,2024-12-31,1000,1080"
    selected = value("indication.industry/total/selected_change", 0.05)
    keys = {"industry": {"benchmark": True}}
    result = calculated(
        company(selected, experience=experience, keys=keys, loss_cost_segment="industry", loss_cost_change=0.2)
    )
    assert result["summary/total/selected_change"] == pytest.approx(1.333 / 1.25 * 1.05 - 1)
    assert "idle-selection" not in codes(result)
    assert "loss_cost_change" in messages(result, "assumption-not-used")
    assert "no segment" in only_error(company(loss_cost_segment="bureau")).message


def test_an_indication_is_not_displaced_by_the_multiplier():
    experience = "segment,period_end,premium,losses\nbook,2024-12-31,100000,60000"
    result = calculated(company(experience=experience, loss_cost_change=0.1))
    assert result["summary/book/selected_change"] == pytest.approx(-0.2)


def test_the_classes_give_the_change_where_there_are_any():
    result = calculated(company(experience=None, tables=CLASSES, loss_cost_change=0.1))
    assert result["summary/book/selected_change"] == pytest.approx(70 * 1.333 / 100 - 1)
    assert "assumption-not-used" not in codes(result)


def test_adjustment_expense_is_in_the_loss_costs_and_not_in_the_multiplier_or_the_fee():
    rows = """
        segment,category,year,amount,premium,exposures
        book,general,2024,400,1000,100
        book,ulae,2024,100,1000,100
    """
    tables = CLASSES | {"expense_categories": rows}
    result = calculated(book(experience=None, tables=tables, fixed_share=0.5, expense_trend=0))
    assert result[ROW + "loss_lae_ratio"] == pytest.approx(0.8)
    assert result["rates.book/a/revised"] == pytest.approx((70 + 2) / 0.8)


@pytest.mark.parametrize(
    ("review", "moves"),
    [
        (company(), [("book", 1.333)]),
        (book(variable_expense_ratio=0.25, current_multiplier=1.25), [("book", 1.333)]),
        (book(experience=None, tables=CLASSES), []),
    ],
)
def test_next_years_current_multiplier_is_the_one_that_was_filed(review, moves):
    moved = roll_forward.moved_assumptions(review, calculated(review), roll_forward.Move(1))
    assert [(each.key, each.new) for each in moved if each.spec.name == "current_multiplier"] == moves
