"""Wind and water by territory, on the worked example of the Tennessee filing."""

import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, exclude, vary, warnings_in

# Two recent years give each territory the filing's capped ratio, recent other losses and cost of a wind claim.
WINDY = vary(
    VANS,
    wind_water="""
        segment,period_end,wind_losses,total_losses
        vans,2020-12-31,150000,650000
        vans,2021-12-31,50000,550000
    """,
    wind_water_territories="""
        segment,territory,period_end,wind_losses,total_losses,wind_claims,total_claims,exposures
        vans,a,2020-12-31,87500,437500,175,575,1000
        vans,a,2021-12-31,37500,187500,75,275,1000
        vans,b,2020-12-31,40000,90000,100,200,500
        vans,b,2021-12-31,35000,85000,87.5,187.5,500
        vans,c,2020-12-31,34000,204000,85,385,800
        vans,c,2021-12-31,16000,96000,40,190,800
    """,
    territories="""
        segment,territory,exposures,average_loss_cost,experience_loss_cost,claims,current
        vans,a,1000,500,,,400
        vans,b,1000,300,,,250
        vans,c,1000,200,160,400,100
    """,
)


@pytest.mark.parametrize(
    ("territory", "expected", "share", "provision", "adjusted", "wind_claims", "claims"),
    [
        ("a", 125_000, 0.5, 50_000, 200_000, 100, 300),
        ("b", 75_000, 0.3, 30_000, 80_000, 75, 175),
        ("c", 50_000, 0.2, 20_000, 100_000, 50, 200),
    ],
)
def test_the_provision_is_shared_out(territory, expected, share, provision, adjusted, wind_claims, claims):
    result = calculated(WINDY)
    assert result["wind-water.vans/2021-12-31/provision"] == 100_000
    shares = result.frame("wind-water-territory.vans").loc[territory]
    year = result.frame(f"wind-water-territory.vans.{territory}").loc["2021-12-31"]
    assert [*shares[["expected_losses", "share"]]] == pytest.approx([expected, share])
    assert [*year[["provision", "adjusted_losses", "wind_claims", "claims"]]] == pytest.approx(
        [provision, adjusted, wind_claims, claims]
    )


def test_an_empty_experience_loss_cost_comes_from_the_shares():
    result = calculated(WINDY)
    # (400,000 × 1.1 × 1.396 + 200,000 × 1.2 × 1.1 × 1.269) / 2,000
    assert result["relativities.vans.territory/a/experience_loss_cost"] == 474.63
    assert result["relativities.vans.territory/a/claims"] == pytest.approx(800)
    assert result["relativities.vans.territory/c/experience_loss_cost"] == 160


def test_the_cap_follows_the_median_of_the_kept_years():
    review = vary(WINDY, exclude("wind-water.vans/2020-12-31/ratio"), assumptions={"vans": {"wind_cap_multiple": 3}})
    result = calculated(review)
    assert result["wind-water-territory.vans/total/cap"] == pytest.approx(0.3)
    assert result["wind-water-territory.vans/b/capped_ratio"] == pytest.approx(0.3)
    assert result["wind-water.vans/2020-12-31/adjusted_losses"] == 550_000


def test_a_year_without_business_still_takes_its_share_of_the_provision():
    history = WINDY.tables["wind_water_territories"].frame.query("territory != 'b' or period_end > '2021'")
    result = calculated(vary(WINDY, wind_water_territories=history))
    # b now expects 35,000 of 210,000. The provision is 100,000 a year, and a wind claim costs 400.
    assert result["wind-water-territory.vans.b/2020-12-31/adjusted_losses"] == pytest.approx(100_000 / 6)
    assert result["relativities.vans.territory/b/claims"] == pytest.approx(100 + 2 * 100_000 / 6 / 400)
    assert result["wind-water-territory.vans/total/other_losses"] == 800_000


def test_territories_may_have_years_that_the_statewide_experience_lacks():
    result = calculated(vary(WINDY, experience="segment,period_end,loss_costs,claims\nvans,2021-12-31,1000000,220"))
    assert result["relativities.vans.territory/a/experience_loss_cost"] == 474.63


def test_history_that_misses_a_year_or_the_segment_is_named():
    history = "segment,period_end,wind_losses,total_losses\nvans,2021-12-31,1,10\ncars,2021-12-31,1,10"
    warnings = warnings_in(calculated(vary(VANS, wind_water=history)))
    assert "lacks 2020-12-31, so that year is not adjusted" in warnings
    assert "The rows of 'cars' in the table 'wind_water' are not used" in warnings
