"""Physical damage trend from claims, on the worked examples of the Tennessee filing."""

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, errors_of, vary


def review_with(claims, deductibles=(250,), years=(2020, 2021)):
    """Each claim is its date, deductible, loss, waiver, type and age factor."""
    header = "segment,class_factor,accident_date,deductible,loss,waived,loss_type,age_factor\n"
    exposures = [f"vans,{year}-12-31,{deductible},100" for year in years for deductible in (250, 1000)]
    return vary(
        VANS,
        assumptions={"vans": {"trend_deductibles": list(deductibles)}},
        physical_damage_claims=header + "\n".join(f"vans,1,{claim}" for claim in claims),
        physical_damage_exposures="\n".join(["segment,period_end,deductible,exposures", *exposures]),
    )


def test_a_loss_is_restated_at_each_higher_deductible():
    claims = [f"{year}-06-01,250,1250,0,fire,1" for year in (2020, 2021)]
    result = calculated(review_with(claims, (250, 500, 1000)))
    assert [result[f"claim-trend.vans.{each}/2020-12-31/severity"] for each in (250, 500, 1000)] == [1250, 1000, 500]
    assert [result[f"claim-trend.vans.{each}/2020-12-31/frequency"] for each in (500, 1000)] == [1, 0.5]


def test_which_claims_count():
    claims = [
        "2020-01-01,250,400,1,glass,1",  # waived, so it stays 400
        "2020-12-31,250,250,0,fire,1",  # nothing is left at 500
        "2020-06-01,1000,9000,0,fire,1",  # written at a higher deductible
        "2020-06-01,250,9000,0,Wind,1",
        "2019-12-31,250,9000,0,fire,1",
        "2021-01-01,500,700,0,fire,1",
    ]
    frame = calculated(review_with(claims, (500,))).frame("claim-trend.vans.500")
    assert frame[["claims", "raw_severity"]].to_numpy().tolist() == [[1, 400], [1, 700]]


def test_dividing_by_the_age_factor_uncovers_the_trend():
    claims = ["2016-06-01,250,500,0,fire,1.00", "2021-06-01,250,644,0,fire,0.80"]
    assert calculated(review_with(claims, years=(2016, 2021)))["trend.vans-severity-250/selected/annual_change"] == 0.1


def test_severity_is_measured_at_a_constant_mix_of_loss_types():
    claims = [
        *["2020-06-01,250,50,1,glass,1"] * 10,
        *["2020-06-01,250,1000,0,fire,1"] * 3,
        *["2021-06-01,250,55,1,glass,1"] * 15,
        *["2021-06-01,250,1100,0,fire,1"] * 5,
    ]
    frame = calculated(review_with(claims)).frame("claim-trend.vans.250").round(2)
    assert frame["raw_severity"].tolist() == [269.23, 316.25]
    assert frame["severity"].tolist() == [278.37, 306.20]


def test_claims_without_exposures_are_an_error():
    (error,) = errors_of(vary(review_with(["2020-06-01,250,50,1,glass,1"]), physical_damage_exposures=None))
    assert error.table == "physical_damage_exposures"
