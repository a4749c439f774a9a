"""The rating algorithm, against rates worked by hand."""

import pytest

import exhibits
from exhibits.figures.findings import InputError
from exhibits.inputs.cache import MemoryCache
from exhibits.inputs.calculation import Calculation
from exhibits.types.rate_indication.rating.algorithm import read_manual
from tests.support import make_review, table

FACTORS = """segment,variable,level,current
    auto,age:sex,young:m,2
    auto,age:sex,young:f,1.5
    auto,age:sex,adult:m,1
    auto,age:sex,adult:f,1
    auto,alarm,yes,0.95
    auto,alarm,unknown,1
    auto,garage,yes,0.9
    auto,garage,no,1"""
BANDS = "segment,variable,level,from\nauto,age,adult,25\nauto,age,young,16"
HEADER = "segment,age,sex,alarm,garage\n"


def manual_of(factors=FACTORS, bands=BANDS, **settings):
    assumptions = {
        "auto": {"base_rate": 100, "expense_fee": 10, "minimum_premium": 105} | settings,
        "auto.alarm": {"additive_group": "discounts"},
        "auto.garage": {"additive_group": "discounts"},
    }
    review = make_review("rate-indication", assumptions, rating_factors=factors, rating_bands=bands)
    calc = Calculation(review, exhibits.review_type(review.type), MemoryCache())
    calc.read_inputs()
    return calc, read_manual(calc, "auto")


def classified(manual, rows):
    policies = table("rate-indication", "policies", rows)
    return manual.classes.classify(policies, policies.frame)


def test_records_and_figures_are_rated_alike():
    _, manual = manual_of()
    positions = classified(manual, HEADER + "auto,24.9,M,yes,yes\nauto,25,f,,no\nauto,adult,f,yes,yes\nauto,16,f,,yes")
    by_hand = [100 * 2 * 0.85 + 10, 110, 105, 100 * 1.5 * 0.9 + 10]
    assert manual.tariff().rate(positions, 4) == pytest.approx(by_hand)
    assert [manual.rate(manual.classes.named(positions, row)).value for row in range(4)] == pytest.approx(by_hand)


def test_the_factor_without_a_variable_leaves_it_out_of_its_group():
    _, manual = manual_of()
    levels = {"age:sex": "young:m", "alarm": "yes", "garage": "yes"}
    assert manual.factor(levels, without=["alarm"]).value == pytest.approx(1.8)


def test_a_two_way_table_reads_its_own_column_first():
    _, manual = manual_of()
    positions = classified(manual, "segment,age:sex,age,sex,alarm,garage\nauto,young:f,40,m,yes,no")
    assert manual.classes.named(positions, 0)["age:sex"] == "young:f"


def test_values_without_a_level_are_listed_with_their_counts():
    _, manual = manual_of()
    with pytest.raises(InputError, match=r"'15:m' \(2 rows\), 'adult:unknown' \(1 row\)") as raised:
        classified(manual, HEADER + "auto,30,m,,no\nauto,15,m,,no\nauto,15,m,,no\nauto,30,,,no")
    assert raised.value.findings[0].row == 3


@pytest.mark.parametrize(
    ("band", "message"), [("auto,age,1,16", "could mean either"), ("auto,age,young,25", "both begin at 25")]
)
def test_bands_that_are_ambiguous_are_refused(band, message):
    with pytest.raises(InputError, match=message):
        manual_of(bands=f"segment,variable,level,from\nauto,age,adult,25\n{band}")


def test_discounts_may_not_add_up_to_everything():
    calc, manual = manual_of(FACTORS.replace("0.95", "0.1"))
    positions = classified(manual, HEADER + "auto,30,m,yes,yes")
    with pytest.raises(InputError, match="100% or more"):
        manual.tariff().rate(positions, 1)
    with pytest.raises(InputError, match="100% or more"):
        manual.check(calc, manual.classes.named(positions, 0))


def test_a_fee_needs_a_base_rate():
    with pytest.raises(InputError, match="base_rate"):
        manual_of(base_rate=None)
