"""The chain from claim and exposure records. Expected values are worked by hand, or by a plain loop over the rows."""

from collections import defaultdict

import pandas as pd
import pytest

import exhibits
from exhibits.inputs.cache import MemoryCache
from tests.exhibits.types.businessowners.small import only_finding, place, small
from tests.support import calculated, cap, errors_of, example, example_result, value, vary

SIMULATED = "businessowners-simulated"
CLAIMS = "segment,occurrence,period_end,territory,coverage,loss_type,loss,alae,deductible,wind\n"
EXPOSURES = "segment,period_end,territory,coverage,exposures,rating_factor,risks,current\n"
WORKED = """property,1,2017-09-30,701,buildings,fire,300000,,1000,0
    property,1,2017-09-30,701,contents,fire,100000,,1000,0
    property,2,2017-09-30,705,buildings,ec,10000,,500,1
    lessors-occupants,3,2016-09-30,702,lessors,liability,400000,30000,,
"""


@pytest.fixture(scope="module")
def worked():
    return calculated(vary(example("businessowners"), claims=CLAIMS + WORKED))


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("fire-buildings/2017-09-30", (1.157, 347_592.75, 138_927.42, 193_378.63)),
        ("fire-contents/2017-09-30", (1.142, 114_360.50, 45_708.11, 66_560.50)),
        ("ec-buildings/2017-09-30", (1.167, 11_753.50, 8_343.91, 15_807.54)),
        ("lessors-occupants/2016-09-30", (1.327, 437_910.00, 66_350.00, 129_848.23)),
    ],
)
def test_worked_claims_on_the_tennessee_factors(worked, row, expected):
    found = [worked[f"adjusted-losses.{row}/{key}"] for key in ("severity_factor", "trended", "normal", "adjusted")]
    assert found == pytest.approx(expected, abs=0.005)


def test_claims_replace_the_summary_tables_of_their_segment_alone(worked):
    expected = {
        "indication.property/2017-09-30/losses": 193_378.63 + 66_560.50 + 15_807.54,
        "indication.property/2016-09-30/losses": 0,
        "indication.property/2017-09-30/fire_ratio": 0.009,
        "indication.sales/2017-09-30/losses": 100_658_225,
        "loss-trend/ec-buildings/losses": 15_807.54,
        "relativities.property.territory/701/losses": 193_378.63 + 66_560.50,
        "relativities.property.territory/701/loss_costs": 15_459_774,
        "wind-share.property/buildings/wind_losses": 15_807.54,
    }
    assert {address: worked[address] for address in expected} == pytest.approx(expected, abs=0.02)
    only_finding(worked.findings, "'property' has no claims, and so losses of 0")


def fire(rows, **assumptions):
    """The small review's 2019 losses, at a severity factor of 1.21, from rows of occurrence, loss, alae, deductible."""
    claims = "".join(f"shop,{row.replace(',', ',2019-12-31,north,walls,fire,', 1)},\n" for row in rows)
    result = calculated(small(claims=CLAIMS + claims, assumptions={"fire": assumptions}))
    return result.frame("adjusted-losses.fire").loc["2019-12-31", ["trended", "normal", "adjusted"]].tolist()


@pytest.mark.parametrize(
    ("rows", "assumptions", "expected"),
    [
        (["a,500,,"], {}, [710] * 3),  # 1,000 × 1.21 − 500
        (["a,600,,100", "a,400,,1000"], {}, [1920] * 3),  # one deductible, the largest: 2,000 × 1.21 − 500
        (["a,100,,0"], {}, [0] * 3),  # it stays below the standard deductible
        (["a,0,,1000"], {}, [0] * 3),
        (["a,1000,,0"], {"standard_deductible": 0, "normal_break": 1000, "excess_factor": 1.5}, [1210, 1000, 1500]),
        (
            ["a,10000,,0"],  # 4,100 − 2,000² / (12,100 − 4,200 + 4,100)
            {"standard_deductible": 0, "normal_break": 1050, "normal_max": 2050, "threshold_factor": 2},
            [12_100, 4100 - 1000 / 3, 4100 - 1000 / 3],
        ),
        (["a,3000,100,", "a,1000,,"], {"basic_limit": 900}, [1210] * 3),
        (["a,900,100,"], {"basic_limit": 5000, "normal_break": 1000}, [1210] * 3),  # smoothed before trend
        (["a,900,300,"], {"basic_limit": 5000, "normal_break": 1000}, [1452, 1210, 1210]),
        (["a,0,100,", "b,-50,,"], {"basic_limit": 5000}, [60.5] * 3),
    ],
)
def test_one_occurrence_by_hand(rows, assumptions, expected):
    assert fire(rows, **assumptions) == pytest.approx(expected)


def test_name_used_again_in_another_year_or_loss_type_is_another_occurrence():
    uses = [(2018, "fire"), (2019, "fire"), (2019, "theft")] * 2
    claims = "".join(f"shop,{name},{year}-12-31,north,walls,{kind},250,,,\n" for year, kind in uses for name in "ab")
    components = "component,segment,loss_type\nfire,shop,fire\ntheft,shop,theft"
    result = calculated(small(claims=CLAIMS + claims, components=components))
    # Each occurrence is 1,000 from the ground up, trended by 1.331, by 1.21 or not at all.
    assert result.frame("adjusted-losses.fire")["trended"].tolist()[:2] == pytest.approx([2 * 831, 2 * 710])
    assert result["adjusted-losses.theft/total/trended"] == 2 * 500


def test_claim_belongs_to_the_first_component_that_fits():
    components = "component,segment,loss_type,coverage\nwalls,shop,fire,walls\nrest,shop,fire,\nlate,shop,fire,stock"
    claims = CLAIMS + "shop,a,2019-12-31,north,walls,fire,100,,,\nshop,b,2019-12-31,north,stock,fire,200,,,"
    losses = calculated(small(claims=claims, components=components)).frame("loss-trend")["losses"]
    assert losses.to_dict() == {"walls": 100, "rest": 200, "late": 0}


def test_selected_losses_are_shared_equally_among_claims_that_are_all_zero():
    claims = CLAIMS + "shop,a,2019-12-31,north,walls,fire,0,,,\nshop,b,2019-12-31,south,stock,fire,0,,,"
    result = calculated(small(value("adjusted-losses.fire/2019-12-31/adjusted", 900), claims=claims))
    assert result.frame("relativities.shop.territory")["losses"].tolist() == [450, 450, 900]


def test_exposures_are_rated_at_current_loss_costs_and_trended():
    exposures = """shop,2018-12-31,north,walls,100,,10,
        shop,2019-12-31,north,walls,100,1.5,10,
        shop,2019-12-31,south,stock,20,,5,
        shop,2019-12-31,elsewhere,walls,10,2,100,7
    """
    components = "component,segment,loss_type,coverage,exposure_series\nfire,shop,fire,,\nown,shop,fire,walls,values"
    selections = [
        value("exposure-trend.values/*/trend_factor", 2),
        value("data.loss_costs/shop.south.stock/current", 6),
    ]
    changes = {
        "components": components,
        "experience": "segment,period_end,losses\nshop,2018-12-31,1\nshop,2019-12-31,1",
    }
    review = small(*selections, exposures=EXPOSURES + exposures, assumptions={"shop": {"earned_risks": 9}}, **changes)
    result = calculated(review)
    assert result.frame("indication.shop")["loss_costs"].tolist() == [400, 600 + 120 + 280, 1400]
    assert result["credibility/shop/earned_risks"] == 125
    assert result.frame("relativities.shop.territory").loc["north", ["loss_costs", "risks"]].tolist() == [1000, 20]
    assert result.frame("loss-costs.shop")["aggregate"].tolist() == [600, 120, 720]


def test_exposures_without_risks_leave_the_stated_ones():
    review = small(
        exposures=EXPOSURES + "shop,2019-12-31,north,walls,100,,,", assumptions={"shop": {"earned_risks": 9}}
    )
    assert calculated(review)["credibility/shop/earned_risks"] == 9


GOOD = "shop,a,2019-12-31,north,walls,fire,500,,,\n"


@pytest.mark.parametrize(
    ("row", "text", "column"),
    [
        ("shed,b,2019-12-31,north,walls,fire,9,,,", "'shed' is not a segment", "segment"),
        ("shop,b,2012-12-31,north,walls,fire,9,,,", "before the first review year", "period_end"),
        ("shop,b,2019-05-17,north,walls,fire,9,,,", "not a review year", "period_end"),
        ("shop,b,2019-12-31,west,walls,fire,9,,,", "lie in no cell", "territory"),
        ("shop,b,2019-12-31,north,walls,fire,-9,,,", "negative losses", "loss"),
        ("shop,b,2019-12-31,north,walls,fire,9,5,,", "Allocated expense", "alae"),
    ],
)
def test_claims_that_are_left_out_or_odd_are_counted_in_a_warning(row, text, column):
    finding = only_finding(calculated(small(claims=f"{CLAIMS}{GOOD}{row}\n{row}")).findings, text)
    assert place(finding) == ("claims", 3, column)
    assert "2 rows" in finding.message


@pytest.mark.parametrize(
    ("changes", "where"),
    [
        ({"claims": CLAIMS + GOOD + "shop,b,2019-12-31,north,walls,flood,9,,,"}, ("claims", 3, "loss_type")),
        ({"claims": CLAIMS + GOOD + "shop,b,2019-12-31,north,walls,fire,,,,"}, ("claims", 3, "loss")),
        ({"exposures": EXPOSURES + "shop,2019-12-31,west,walls,1,,,"}, ("exposures", 2, "territory")),
        ({"exposures": EXPOSURES + "shop,2019-12-31,,walls,1,,,"}, ("exposures", 2, "territory")),
        ({"exposures": EXPOSURES + "shop,2019-12-31,north,roof,1,,,"}, ("exposures", 2, "coverage")),
        (
            {"claims": CLAIMS + GOOD, "assumptions": {"fire": {"normal_break": 9, "normal_max": 8}}},
            ("assumptions", None, "normal_max"),
        ),
    ],
)
def test_record_that_cannot_be_used_is_named(changes, where):
    assert [place(error) for error in errors_of(small(**changes))] == [where]


def test_smoothing_without_an_excess_load_draws_a_warning():
    result = calculated(small(claims=CLAIMS + GOOD, assumptions={"fire": {"normal_break": 100}}))
    only_finding(result.findings, "nothing is added back")


def test_only_a_selection_that_moves_the_claims_reads_them_again():
    class Counting(MemoryCache):
        reductions = 0

        def set(self, key, value):
            self.reductions += 1
            super().set(key, value)

    def reductions(*selections):
        before = cache.reductions
        exhibits.calculate(vary(example(SIMULATED), *selections), cache=cache).raise_for_errors()
        return cache.reductions - before

    cache = Counting()
    assert reductions() > 0
    later = (
        "trend.burglary-frequency/selected/annual_change",
        "exposure-trend.contents/selected/annual_change",
        "expense.fire/selected/ratio",
        "excess.ec/total/multiplier",
        "data.loss_costs/property.701.buildings/current",
    )
    assert reductions(*(value(figure, 0.3) for figure in later), cap("loss-trend/*/annual_factor", high=1)) == 0
    assert reductions(value("trend.burglary-severity/selected/annual_change", 0.3)) == 1


def adjusted_by_loop(claims, result):
    """Each claim's adjusted loss, an occurrence at a time, from the result's factors and nothing else of it."""
    occurrences, adjusted = defaultdict(list), {}
    for row in claims.itertuples():
        occurrences[row.segment, row.loss_type, f"{row.period_end:%Y-%m-%d}", row.occurrence].append(row)
    for (segment, kind, year, _), rows in occurrences.items():
        names = [{"burglary": kind, "liability": segment}.get(kind, f"{kind}-{row.coverage}") for row in rows]
        factors = [result[f"adjusted-losses.{name}/{year}/severity_factor"] for name in names]
        whole, pairs = sum(row.loss for row in rows), list(zip(rows, factors, strict=True))
        if kind == "liability":
            amounts = [row.loss * min(1, 300_000 / whole) + row.alae for row in rows]
            trended, size = [amount * s for amount, s in zip(amounts, factors, strict=True)], sum(amounts)
        else:
            gross = whole + max(row.deductible for row in rows)
            trended = [max(0, row.loss / whole * (gross * s - 500)) for row, s in pairs]
            size = sum(trended)
        if kind in ("ec", "aop"):
            share = result[f"excess.{kind}/{year}/normal_losses"] / result[f"excess.{kind}/{year}/losses"]
        elif kind == "fire":
            share = 1 if size <= 50_000 else (250_000 - 200_000**2 / (size + 150_000)) / size
        else:
            share = min(1, (20_000 if kind == "burglary" else 50_000) / size)
        for row, name, amount in zip(rows, names, trended, strict=True):
            adjusted[row.Index] = amount * share
            for load in ("excess", "frequency", "development", "expense"):
                adjusted[row.Index] *= result[f"adjusted-losses.{name}/{year}/{load}_factor"]
    return pd.Series(adjusted)


def test_simulated_claims_add_up_as_a_plain_loop_does():
    result, claims = example_result(SIMULATED), example(SIMULATED).tables["claims"].frame
    claims = claims.assign(adjusted=adjusted_by_loop(claims, result))
    assert result.findings == ()
    for (segment, period), amount in claims.groupby(["segment", "period_end"])["adjusted"].sum().items():
        assert result[f"indication.{segment}/{period:%Y-%m-%d}/losses"] == pytest.approx(amount, rel=1e-10)
    in_state = claims[claims["segment"] != "sales"]
    for variable in ("territory", "coverage"):
        for (segment, level), amount in in_state.groupby(["segment", variable])["adjusted"].sum().items():
            assert result[f"relativities.{segment}.{variable}/{level}/losses"] == pytest.approx(amount, rel=1e-10)
    wind = claims.query("wind == 1 and coverage == 'contents'")["adjusted"].sum()
    assert result["wind-share.property/contents/wind_losses"] == pytest.approx(wind, rel=1e-10)


def test_simulated_exposures_add_up_as_a_plain_loop_does():
    result, tables = example_result(SIMULATED), example(SIMULATED).tables
    current = {(row.coverage, row.territory): row.current for row in tables["loss_costs"].frame.itertuples()}
    expected = defaultdict(float)
    for row in tables["exposures"].frame.itertuples():
        year, series = (
            f"{row.period_end:%Y-%m-%d}",
            row.coverage if row.coverage in ("buildings", "sales") else "contents",
        )
        own = pd.isna(row.current)
        amount = row.exposures * row.rating_factor * (current[row.coverage, row.territory] if own else row.current)
        amount *= result[f"exposure-trend.{series}/{year}/trend_factor"]
        expected[f"indication.{row.segment}/{year}/loss_costs"] += amount
        expected[f"credibility/{row.segment}/earned_risks"] += row.risks
        if own and year == "2017-09-30":
            expected[f"loss-costs.{row.segment}.{row.coverage}/{row.territory}/aggregate"] += amount
    assert {address: result[address] for address in expected} == pytest.approx(dict(expected), rel=1e-10)


def test_exposures_of_a_territory_that_is_called_state_are_rated():
    review = small(
        loss_costs="segment,territory,coverage,current\nshop,state,walls,2",
        cells=None,
        exposures=EXPOSURES + "shop,2019-12-31,state,walls,100,,5,",
    )
    assert calculated(review)["indication.shop/2019-12-31/loss_costs"] == 200
