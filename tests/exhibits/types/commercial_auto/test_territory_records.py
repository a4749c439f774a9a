"""Loss costs at current level and territory experience, from exposure records and losses by territory."""

import numpy as np
import pandas as pd
import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, errors_of, example, value, vary

TERRITORIES = "segment,territory,exposures,average_loss_cost,experience_loss_cost,claims,current\n"
EXPOSURES = "segment,period_end,territory,exposures,rating_factor,limit_factor\n"
LOSSES = "segment,territory,period_end,losses,claims\n"

# The second territory has no business in the latest year, and the third has none at all.
RECORDED = vary(
    VANS,
    experience="""
        segment,period_end,loss_costs,losses,claims
        vans,2020-12-31,,700000,180
        vans,2021-12-31,,650000,220
    """,
    territories=TERRITORIES + "vans,01,,,,,400\nvans,02,10,300,,,250\nvans,03,20,200,160,40,100",
    exposures=EXPOSURES + "vans,2020-12-31,01,1500,,\nvans,2020-12-31,02,1000,1.2,\nvans,2021-12-31,01,2000,1.25,",
    territory_losses=LOSSES
    + "vans,01,2020-12-31,500000,130\nvans,02,2020-12-31,200000,50\nvans,01,2021-12-31,650000,220",
)


def codes(result):
    return [finding.code for finding in result.findings]


def test_worked_example_of_extension_on_the_tennessee_trucks():
    records = "ttt-liability,2017-06-30,101,100,1.2,1.75\nttt-liability,2017-06-30,102,50,0.9,1.5"
    territories = example("commercial-auto").tables["territories"].frame
    current = territories[territories["segment"] == "ttt-liability"].set_index("territory")["current"]
    first, second = (current[current == amount].index[0] for amount in (435, 379))
    records = records.replace(",101,", f",{first},").replace(",102,", f",{second},")
    figures = calculated(vary(example("commercial-auto"), exposures=EXPOSURES + records)).figures
    assert figures["extension.ttt-liability/2017-06-30/exposures"] == 150
    assert figures["extension.ttt-liability/2017-06-30/loss_costs"] == 69_255
    assert figures["indication.ttt-liability/2017-06-30/loss_costs"] == 69_255
    assert figures["extension.ttt-liability/2017-06-30/total_limits"] == 116_933
    assert figures["summary/ttt-liability/loss_costs"] == 116_933
    assert figures[f"relativities.ttt-liability.territory/{first}/average_loss_cost"] == 522.00
    assert figures[f"relativities.ttt-liability.territory/{second}/average_loss_cost"] == 341.10


def test_worked_example_of_territory_experience_on_the_tennessee_trucks():
    review = vary(
        example("commercial-auto"),
        exposures=EXPOSURES + "ttt-liability,2016-06-30,101,500,,\nttt-liability,2017-06-30,101,500,,",
        territory_losses=LOSSES + "ttt-bi,101,2016-06-30,80000,\nttt-bi,101,2017-06-30,100000,",
    )
    figures = calculated(review).figures
    assert figures["territory-losses.ttt-liability/101/reported"] == 180_000
    assert round(figures["territory-losses.ttt-liability/101/adjusted"]) == 272_116
    assert figures["relativities.ttt-liability.territory/101/experience_loss_cost"] == 272.12


def test_small_review_by_hand():
    result = calculated(RECORDED)
    figures, table = result.figures, "relativities.vans.territory"
    assert figures["indication.vans/2020-12-31/loss_costs"] == 1500 * 400 + 1000 * 1.2 * 250
    assert figures["summary/vans/loss_costs"] == 2000 * 1.25 * 400
    assert (figures[f"{table}/01/exposures"], figures[f"{table}/01/average_loss_cost"]) == (2000, 500)
    assert (figures[f"{table}/02/exposures"], figures[f"{table}/02/average_loss_cost"]) == (10, 300)
    # Development 1 and 1.2, expense 1.1, and trend 1.1 ^ 3.5 = 1.396 and 1.1 ^ 2.5 = 1.269.
    adjusted = 500_000 * 1.1 * 1.396 + 650_000 * 1.2 * 1.1 * 1.269
    assert figures[f"{table}/01/experience_loss_cost"] == round(adjusted / 3500, 2)
    assert figures[f"{table}/02/experience_loss_cost"] == round(200_000 * 1.1 * 1.396 / 1000, 2)
    assert [figures[f"{table}/{territory}/claims"] for territory in ("01", "02", "03")] == [350, 50, 40]
    assert figures[f"{table}/03/experience_loss_cost"] == 160
    assert codes(result).count("entered-kept") == 3
    assert "entered-replaced" not in codes(result)


def test_random_records_agree_with_a_longhand_sum_under_an_ocn_trend():
    random = np.random.default_rng(5)
    current = {"01": 400, "02": 250, "03": 100}
    records = pd.DataFrame(
        {
            "segment": "vans",
            "period_end": random.choice(["2020-12-31", "2021-12-31"], 400),
            "territory": random.choice(list(current), 400),
            "exposures": random.uniform(-1, 30, 400),
            "rating_factor": np.where(random.random(400) < 0.2, np.nan, random.uniform(0.5, 2, 400)),
            "limit_factor": np.where(random.random(400) < 0.5, np.nan, random.uniform(1, 2, 400)),
        }
    )
    segments = "segment,method,expense_segment,severity,ocn\nvans,weighted,general,costs,costs"
    figures = calculated(vary(RECORDED, exposures=records, segments=segments)).figures

    loss_costs, at_limits, car_years = dict.fromkeys(current, 0), 0, dict.fromkeys(current, 0)
    for record in records.fillna(1).itertuples():
        if record.period_end == "2021-12-31":
            amount = record.exposures * current[record.territory] * record.rating_factor
            loss_costs[record.territory] += amount
            car_years[record.territory] += record.exposures
            at_limits += amount * record.limit_factor
    assert figures["extension.vans/2021-12-31/loss_costs"] == round(sum(loss_costs.values()))
    assert figures["summary/vans/loss_costs"] == round(round(at_limits) * 1.269)
    for territory in current:
        average = round(loss_costs[territory] * 1.269 / car_years[territory], 2)
        assert figures[f"relativities.vans.territory/{territory}/average_loss_cost"] == average


def test_only_the_latest_five_periods_count_and_need_not_be_in_the_experience():
    years = range(2016, 2022)
    review = vary(
        RECORDED,
        triangles=None,
        exposures=EXPOSURES + "\n".join(f"vans,{year}-12-31,01,2000,," for year in years),
        territories=TERRITORIES + "vans,01,,,,,400",
        territory_losses=LOSSES + "\n".join(f"vans,01,{year}-12-31,100000,10" for year in years),
    )
    figures = calculated(review).figures
    trend = sum(round(1.1 ** (2023.5 - year), 3) for year in years[1:])
    assert figures["territory-losses.vans/01/adjusted"] == pytest.approx(100_000 * 1.1 * trend)
    assert (figures["territory-losses.vans/01/claims"], figures["territory-losses.vans/01/exposures"]) == (50, 10_000)


@pytest.mark.parametrize(("entered", "warns"), [(904_000, False), (905_000, True)])
def test_an_entered_number_is_replaced_and_draws_a_check_beyond_half_a_percent(entered, warns):
    experience = (
        f"segment,period_end,loss_costs,losses,claims\nvans,2020-12-31,{entered},7e5,1\nvans,2021-12-31,,65e4,1"
    )
    result = calculated(vary(RECORDED, experience=experience))
    assert result.figures["indication.vans/2020-12-31/loss_costs"] == 900_000
    assert ("entered-replaced" in codes(result)) == warns
    assert "column-not-used" not in codes(result)


def test_a_selection_on_a_loss_cost_in_force_reaches_the_extension():
    figures = calculated(vary(RECORDED, value("data.territories/vans.01/current", 440))).figures
    assert figures["extension.vans/2021-12-31/loss_costs"] == 2000 * 1.25 * 440


@pytest.mark.parametrize(
    ("tables", "place", "words"),
    [
        ({"exposures": EXPOSURES + "vans,2021-12-31,01,1,,\nvan,2021-12-31,01,1,,"}, ("exposures", 3), "'vans'?"),
        ({"exposures": EXPOSURES + "vans,2021-12-31,99,1,,"}, ("exposures", 2), "not a territory of 'vans'"),
        ({"territory_losses": LOSSES + "vans,99,2021-12-31,1,"}, ("territory_losses", 2), "not a territory"),
        ({"territory_losses": LOSSES + "cars,01,2021-12-31,1,"}, ("territory_losses", 2), "not a segment"),
        ({"territory_losses": LOSSES + "vans,01,2019-12-31,1,"}, ("territory_losses", 2), "no exposures"),
        (
            {"wind_water": "segment,period_end,wind_losses,total_losses\nvans,2021-12-31,1000,650000"},
            ("territory_losses", 2),
            "wind_water_territories",
        ),
        (
            {"territories": TERRITORIES + "vans,01,,,,,400\nvans,02,,,,,250"},
            ("territories", 3),
            "exposure records in the latest year",
        ),
    ],
)
def test_bad_input_is_named_with_its_remedy(tables, place, words):
    error = errors_of(vary(RECORDED, **tables))[0]
    assert (error.table, error.row) == place
    assert words in str(error)
