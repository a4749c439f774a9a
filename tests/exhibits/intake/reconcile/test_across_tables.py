import io
from dataclasses import replace

import pytest

from exhibits import Table, calculate, load
from exhibits.inputs.cache import MemoryCache
from tests.exhibits.intake.probe import RATES

SHIFTS = "segment,territory,change\ntrucks,1,0.1\ntrucks,2,0.2\n"
YEARS = "segment,period_end,loss_costs,losses\ntrucks,2016,5,\ncars,2016,6,\ncars,2017-03-31,7,\n"
CLAIMS = "territory,period_end,loss\n1,2016,10\n2,2016,20\n"


def figures(path):
    return calculate(load(path)).raise_for_errors().figures


def warnings(path):
    return [(each.table, each.row, each.message) for each in calculate(load(path)).raise_for_errors().findings]


def stored(table):
    table.write_parquet(file := io.BytesIO())
    return Table(table.name, Table.read_parquet(file), digest=table.digest)


def test_a_code_that_lost_its_zero_meets_its_partner_with_a_warning(folder):
    path = folder(rates=RATES, shifts=SHIFTS)
    assert figures(path)["data.shifts/trucks.02/change"] == 0.2
    assert warnings(path) == [
        ("shifts", None, "The code '1' is taken as '01', which another table has, and 1 more code(s) likewise.")
    ]


def test_codes_that_one_table_keeps_apart_stay_apart(folder):
    found = figures(folder(rates=RATES + "trucks,1,300\n", shifts=SHIFTS))
    assert (found["loaded/01/rate"], found["loaded/1/rate"], found["data.shifts/trucks.1/change"]) == (100, 300, 0.1)


def test_a_level_meets_only_the_codes_of_its_own_variable(folder):
    found = figures(folder(rates=RATES, factors="variable,level,factor\nterritory,1,1.5\nclass,1,2.5\n"))
    assert (found["data.factors/territory.01/factor"], found["data.factors/class.1/factor"]) == (1.5, 2.5)


def test_the_header_of_a_rating_variable_is_spelled_as_the_variable_is(folder):
    cells = "Segment,Vehicle Age,Exposures\ntrucks,3,50\n"
    found = figures(folder(factors="variable,level,factor\nvehicle-age,03,1.5\n", cells=cells))
    assert found["data.cells/trucks.03/exposures"] == 50


@pytest.mark.parametrize(("written", "in_data"), [("01", "1"), ("1", "01")])
def test_assumptions_and_selections_follow_the_spelling_of_the_data(folder, written, in_data):
    settings = f"""
        [assumptions.{written}]
        load = 3
        [[selections]]
        figure = "loaded/{written}/rate"
        kind = "cap"
        min = 250
    """
    result = calculate(load(folder(settings, rates=RATES.replace("01", in_data))))
    assert result[f"loaded/{in_data}/rate"] == 300
    capped = calculate(load(folder(settings.replace("min", "max"), rates=RATES.replace("01", in_data))))
    assert capped[f"loaded/{in_data}/rate"] == 250


def test_a_selection_on_a_code_that_is_in_no_spelling_is_still_an_error(folder):
    settings = '[[selections]]\nfigure = "loaded/3/rate"\nkind = "value"\nvalue = 1\n'
    assert "names no figure" in calculate(load(folder(settings, rates=RATES))).findings[0].message


def test_bare_years_follow_an_assumption_that_is_set_after_they_were_stored(folder):
    review = load(folder(experience=YEARS, rates=RATES, claims=CLAIMS))
    review = replace(review, tables={name: stored(table) for name, table in review.tables.items()})
    assert calculate(review)["loaded/01.2016-12-31/loss"] == 10
    later = calculate(replace(review, assumptions={"all": {"year_end_month": 6}, "cars": {"year_end_month": 2}}))
    assert list(later.exhibits["data.experience"].rows) == ["trucks.2016-06-30", "cars.2016-02-29", "cars.2017-03-31"]
    assert later["loaded/01.2016-06-30/loss"] == 10
    assert "Month that years end in" in [check.what for check in later.checks]


def test_a_bare_year_that_comes_to_equal_a_date_is_a_duplicate(folder):
    review = load(folder(experience=YEARS.replace("2017-03-31", "2016-03-31")))
    (finding,) = calculate(replace(review, assumptions={"all": {"year_end_month": 3}})).findings
    assert (finding.level, finding.row, "duplicate of row 3" in finding.message) == ("error", 4, True)


def test_records_are_not_loaded_when_their_reduction_is_cached(folder):
    review, cache = load(folder(rates=RATES, claims=CLAIMS)), MemoryCache()
    calculate(review, cache=cache)
    unloadable = Table("claims", lambda: pytest.fail("loaded"), digest=review.tables["claims"].digest)
    again = calculate(replace(review, tables={**review.tables, "claims": unloadable}), cache=cache)
    assert again["loaded/02.2016-12-31/loss"] == 20


def test_a_key_that_the_partner_lacks_draws_a_warning(folder):
    path = folder(rates=RATES + "trucks,03,300\n", shifts=SHIFTS.replace(",1,", ",01,").replace(",2,", ",02,"))
    assert warnings(path) == [("rates", 4, "The territory '03' of 'trucks' is not in the table shifts.")]


def test_a_mistyped_segment_draws_a_warning_with_the_likely_one(folder):
    path = folder(rates=RATES, experience=YEARS.replace("cars", "truks"))
    assert [(each.row, each.remedy) for each in calculate(load(path)).findings] == [(3, "Did you mean 'trucks'?")]


def test_a_code_in_another_case_meets_its_partner_with_a_warning(folder):
    path = folder(rates=RATES, shifts="segment,territory,change\nTRUCKS,01,0.1\nTRUCKS,02,0.2\n")
    assert figures(path)["data.shifts/trucks.02/change"] == 0.2
    assert warnings(path) == [("shifts", None, "The code 'TRUCKS' is taken as 'trucks', which another table has.")]


def test_cases_that_one_table_keeps_apart_stay_apart(folder):
    found = figures(folder(rates=RATES, shifts="segment,territory,change\nTrucks,01,0.1\ntrucks,01,0.2\n"))
    assert (found["data.shifts/Trucks.01/change"], found["data.shifts/trucks.01/change"]) == (0.1, 0.2)


def test_bare_years_beside_years_that_end_in_june_draw_a_warning_until_the_month_is_set(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/trend_points.csv").write_text("series,period_end,amount\na,2016-06-30,1\na,2017-06-30,2\n")
    (tmp_path / "data/triangles.csv").write_text("segment,scope,period_end,12,24\nbook,state,2016,1,2\n")
    for setting, expected in [("", ["triangles"]), ("year_end_month = 12", [])]:
        (tmp_path / "review.toml").write_text(f'type = "rate-indication"\n[assumptions.all]\n{setting}')
        assert [table for table, _, message in warnings(tmp_path) if "end in June" in message] == expected
