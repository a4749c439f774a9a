"""The base rate with a fee and a minimum, renewal caps, and rating from the printed manual."""

import csv
import io
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exhibits.render.flat_csv import render_csv
from exhibits.roll_forward import Move, moved_assumptions
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.exhibits.types.rate_indication.rating.plans import SELECTED, error_of, messages, plan
from tests.exhibits.types.rate_indication.records.extracts import TERM, extracts
from tests.support import calculated, cap, no_change, value, vary

HALF = "variable,level,current\nzone,a,1\nzone,b,0.5"
ONE_EACH = "zone,exposures\na,1\nb,1"
AVERAGE = "rates.book/total/proposed_average"


def two_risks(*selections, **given):
    return plan(*selections, factors=HALF, cells=ONE_EACH, base_rate=100, **given)


def test_the_base_rate_is_solved_with_the_minimum():
    result = calculated(two_risks(value(AVERAGE, 105), proposed_minimum_premium=80))
    assert result["rates.book/base/formula"] == pytest.approx(140)
    assert result["rates.book/minimum/effect"] == pytest.approx(10 / 210)
    assert result["rates.book/base/revised"] == 130
    assert result["summary/total/filed_change"] == pytest.approx(210 / 150 - 1)


def test_a_new_fee_comes_out_of_the_base_rate_and_blocks_nothing():
    categories = {"expense_categories": "category,ratio\ngeneral,0.1\ncommission,0.2"}
    shares = {"book.general": {"fixed_share": 0.8}, "book.commission": {"fixed_share": 0}}
    review = two_risks(value(SELECTED, 0.1), tables=categories, keys=shares, average_premium=78)
    result = calculated(vary(review, assumptions={"book": {"proposed_expense_fee": "indicated"}}))
    assert result["rates.book/fee/revised"] == 8  # 0.08 × 78 / 0.78
    assert result["rates.book/base/revised"] == 99.33  # (82.5 − 8) / 0.75
    assert not [finding for finding in result.findings if finding.weight == "blocks"]


def test_a_new_fee_and_minimum_are_those_in_force_in_the_next_review():
    review = two_risks(proposed_expense_fee=9, minimum_premium=40, proposed_minimum_premium=45)
    moved = moved_assumptions(review, calculated(review), Move(years=1, other_state=False))
    in_force = {each.spec.name: each.new for each in moved if each.key == "book"}
    assert (in_force["expense_fee"], in_force["minimum_premium"]) == (9, 45)


def test_the_manual_prints_every_decimal_of_a_selected_factor():
    result = calculated(two_risks(value("rates.book.zone/b/factor", 0.5125)))
    assert result.figure("rates.book.zone/b/factor").text == "0.5125"


def test_no_change_keeps_the_whole_manual():
    result = calculated(
        two_risks(no_change(SELECTED), expense_fee=5, proposed_expense_fee=9, proposed_minimum_premium=80)
    )
    assert [result[f"rates.book/{row}/revised"] for row in ("base", "fee", "minimum")] == [100, 5, 0]
    assert result["summary/total/filed_change"] == 0


def test_a_cap_that_holds_after_rounding_holds_with_a_fee_and_a_minimum():
    held = replace(cap(SELECTED, high=0.1), after_rounding=True)
    result = calculated(two_risks(value(SELECTED, 0.2), held, expense_fee=10, minimum_premium=70.03, rate_decimals=1))
    assert result["rates.book/base/revised"] == 118  # 198.033 − 70.03 − 10, rounded down
    assert result["summary/total/filed_change"] <= 0.1


@pytest.mark.parametrize(
    ("review", "words"),
    [
        (two_risks(proposed_minimum_premium=80), "does not exceed the revised minimum premium of 80.00"),
        (two_risks(proposed_expense_fee=75), "does not exceed the revised expense fee"),
        (two_risks(proposed_expense_fee="indicated", fixed_expense_ratio=0.1), "has no indicated fee"),
        (plan(cells=ONE_EACH, proposed_expense_fee=5), "'base_rate'"),
    ],
)
def test_a_fee_or_minimum_that_no_base_rate_fits_is_refused(review, words):
    assert words in error_of(review)


def test_a_renewal_cap_goes_to_the_cent_toward_current_and_its_rows_share_it():
    policies = """
        policy,zone,premium,proposed_premium
        up,a,133.33,300
        up,b,200,100
        down,a,333.33,0
        within,b,100,105
    """
    result = calculated(two_risks(tables={"policies": policies}, max_renewal_change=0.1, min_renewal_change=-0.1))
    assert result["impact/book/premium_difference"] == pytest.approx(33.33 - 33.33 + 5)
    assert result["impact/total/policies_capped"] == 2
    assert result["impact/book/uncapped_min_change"] == -1
    assert result["dislocation.book.zone/b/premium_difference"] == pytest.approx(366.66 / 4 - 200 + 5)
    assert "from -34.1% to +0.7%" in messages(result, "renewal-cap-moves-change")[0]


LEVELS = {"age:sex": ["young:f", "young:m", "old:f", "old:m"], "alarm": ["no", "yes"], "loyal": ["no", "yes"]}
CURRENT = [1.4, 1.6525, 1, 1.05, 1, 0.9, 1, 0.95]


def full_plan(risks, proposed, change, fee, minimum):
    places = [(variable, level) for variable, levels in LEVELS.items() for level in levels]
    factors = [
        f"{variable},{level},{old},{new}" for (variable, level), old, new in zip(places, CURRENT, proposed, strict=True)
    ]
    rows = [
        f"P{number},2024-07-01,2025-06-30,{units},,{','.join(map(str, rest))}"
        for number, (units, *rest) in enumerate(risks)
    ]
    review = extracts(
        value(SELECTED, change),
        policies="\n".join([f"{TERM},age,sex,alarm,loyal", *rows]),
        tables={
            "rating_factors": "\n".join(["variable,level,current,proposed", *factors]),
            "rating_bands": "variable,level,from\nage,young,16\nage,old,25",
        },
        base_rate=500,
        expense_fee=30,
        minimum_premium=470,
        proposed_expense_fee=fee,
        proposed_minimum_premium=minimum,
    )
    return vary(review, assumptions={f"book.{name}": {"additive_group": "discounts"} for name in ("alarm", "loyal")})


def printed_premium(page, column, risk):
    """As a rater would work it out, with nothing but the manual's text."""
    units, age, sex, alarm, loyal = risk

    def amount(exhibit, row):
        return float(page[exhibit, row][column])

    row = "young" if age < 25 else "old"
    factor = amount("rates.book.age:sex", f"{row}:{sex}")
    factor *= 1 + (amount("rates.book.alarm", alarm) - 1) + (amount("rates.book.loyal", loyal) - 1)
    rate = amount("rates.book", "base") * factor + amount("rates.book", "fee")
    return units * max(rate, amount("rates.book", "minimum"))


_YES_OR_NO = st.sampled_from(["no", "yes"])
_RISK = st.tuples(st.integers(1, 3), st.integers(16, 40), st.sampled_from("fm"), _YES_OR_NO, _YES_OR_NO)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(
    risks=st.lists(_RISK, min_size=1, max_size=12),
    proposed=st.lists(st.floats(0.85, 1.15).map(lambda factor: round(factor, 4)), min_size=8, max_size=8),
    change=st.floats(0, 0.3),
    fee=st.integers(0, 80),
    minimum=st.integers(0, 465),
)
def test_rerating_each_policy_from_the_printed_manual_gives_the_filed_change(risks, proposed, change, fee, minimum):
    result = calculated(full_plan(risks, proposed, change, fee, minimum))
    lines = csv.DictReader(io.StringIO(render_csv(result).decode("utf-8-sig")))
    page = {(line["exhibit"], line["row"]): line for line in lines}
    old, new = (sum(printed_premium(page, column, risk) for risk in risks) for column in ("current", "revised"))
    assert result["summary/total/filed_change"] == pytest.approx(new / old - 1, abs=1e-9)
    assert result["impact/total/filed_change"] == pytest.approx(new / old - 1, abs=3e-5)  # a cent in each premium
    assert new / old - 1 == pytest.approx(change, abs=3e-5)  # half a cent in the base rate
    assert not [finding for finding in result.findings if finding.weight == "blocks"]


def test_the_manual_prints_its_algorithm_bands_and_grid_and_the_workbook_recalculates():
    risks = [(1, 20, "m", "yes", "yes"), (2, 30, "f", "yes", "yes"), (1, 50, "m", "no", "no")]
    result = calculated(full_plan(risks, CURRENT, 0.05, 40, 500))
    rules, grid = result.exhibits["manual.book"].cells, result.exhibits["manual.book.age:sex"]
    assert rules["factor", "rule"] == "Age:sex factor × [1 + (alarm factor − 1) + (loyal factor − 1)]"
    assert rules["rate", "rule"] == "Base rate × factor + expense fee, and at least the minimum premium"
    assert [line.label for line in grid.details()] == ["young (16 to under 25)", "old (25 and over)"]
    assert grid["young"]["factor_2"].text == "1.6525"
    assert Recalculated(result).differences() == []
