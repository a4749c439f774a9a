"""The studies of multistate claims, and business interruption. Expected values are by hand or by a plain loop."""

import statistics
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

from tests.exhibits.types.businessowners.small import place, small
from tests.support import calculated, errors_of, example, example_result, value, vary

HEADER = "segment,occurrence,period_end,territory,coverage,loss_type,loss,interruption\n"
ACCIDENT_DATE = 2020 + 2 / 12  # a year after the Tennessee filing's trend date
FLAT = "series,period_end,amount\nfire-severity,2018-12-31,100\nfire-severity,2019-12-31,100"


def claims(*losses):
    return HEADER + "".join(f"shop,{n},2019-12-31,north,walls,fire,{loss},\n" for n, loss in enumerate(losses))


def codes(result):
    return [(each.code, each.column) for each in result.findings if each.weight != "note"]


def test_the_spread_of_occurrences_gives_the_standard_in_risks():
    assumptions = {"all": {"risks_per_occurrence": None, "full_credibility": None}, "shop": {"multistate_risks": 150}}
    result = calculated(
        small(trend_points=FLAT, multistate_claims=claims(1000, 2000, 3000, 14000, 0), assumptions=assumptions)
    )
    study = result.frame("credibility-study").loc["shop"]
    assert [*study[["occurrences", "mean", "severity_multiplier", "risks_per_occurrence"]]] == [4, 5000, 2.1, 37.5]
    assert result["credibility/shop/severity_standard"] == 2272  # 1,082 × 2.1
    assert result["credibility/shop/risks_standard"] == 85_200
    assert result["indication.shop/2019-12-31/losses"] == 1200
    assert codes(result) == []


def test_without_risks_the_assumed_ratio_stays_and_a_replaced_assumption_is_named():
    review = small(
        trend_points=FLAT, multistate_claims=claims(1000, 3000), assumptions={"shop": {"severity_multiplier": 3}}
    )
    result = calculated(review)
    assert result["credibility/shop/risks_standard"] == 1000
    assert codes(result) == [("entered-replaced", "severity_multiplier")]


def test_the_excess_study_loads_the_states_claims():
    review = small(
        trend_points=FLAT,
        multistate_claims=claims(5000, 45000),
        claims=claims(900),
        assumptions={"fire": {"normal_break": 20000}},
    )
    result = calculated(review)
    assert [*result.frame("excess-study").loc["fire"]] == [50_000, 25_000, 2]
    assert result["indication.shop/2019-12-31/losses"] == 1800


def test_a_severity_factor_selected_for_the_states_claims_trends_the_multistate_ones():
    selected = value("adjusted-losses.fire/2019-12-31/severity_factor", 2)
    result = calculated(small(selected, multistate_claims=claims(1000), claims=claims(900)))
    assert result["credibility-study/shop/mean"] == 2500  # (1,000 + 500) × 2 − 500


@pytest.mark.parametrize(("old", "new", "column"), [("shop,1", "shed,1", "segment"), ("fire,2", "hail,2", "loss_type")])
def test_a_multistate_claim_that_belongs_nowhere_is_refused(old, new, column):
    (error,) = errors_of(small(multistate_claims=claims(1000, 2000).replace(old, new)))
    assert place(error) == ("multistate_claims", 3, column)


def random_claims():
    random, rows = np.random.default_rng(5), []
    for number in range(300):
        loss_type = random.choice(["fire", "ec", "burglary", "liability"])
        segment = "sales" if loss_type == "liability" else "property"
        period, deductible = f"{random.integers(2013, 2018)}-09-30", random.choice([250, 500, 2500])
        for coverage in ["sales"] if segment == "sales" else ["buildings", "contents"][: random.integers(1, 3)]:
            loss, alae = round(random.lognormal(9, 2.2)), round(random.lognormal(6, 1)) * (segment == "sales")
            rows.append((segment, str(number % 200), period, coverage, loss_type, loss, alae, deductible))
    columns = ["segment", "occurrence", "period_end", "coverage", "loss_type", "loss", "alae", "deductible"]
    return pd.DataFrame(rows, columns=columns)


def longhand(records, filed):
    """Each occurrence's trended and normal amounts, on the factors of the Tennessee example."""
    occurrences = defaultdict(list)
    for row in records.itertuples():
        occurrences[row.segment, row.loss_type, row.period_end, row.occurrence].append(row)
    for (segment, loss_type, period, _), rows in occurrences.items():
        years = ACCIDENT_DATE - (int(period[:4]) + 3 / 12)
        whole = sum(row.loss for row in rows)
        if loss_type == "liability":
            size = min(whole, 300_000) + sum(row.alae for row in rows)
            trended = size * round(filed["loss-trend/sales/severity"] ** years, 3)
            yield segment, loss_type, trended, trended * min(1, 50_000 / size)
            continue
        trended = 0
        for row in rows:
            grossed = (whole + max(each.deductible for each in rows)) * severity(filed, row, years)
            trended += max(0, row.loss / whole * (grossed - 500))
        normal = min(trended, 20_000)
        if loss_type == "fire":
            normal = trended if trended <= 50_000 else 250_000 - 200_000**2 / (trended + 150_000)
        if loss_type == "ec":
            normal = trended * filed[f"excess.ec/{period}/normal_losses"] / filed[f"excess.ec/{period}/losses"]
        yield segment, loss_type, trended, normal


def severity(filed, row, years):
    if row.loss_type == "burglary":
        return round(filed["loss-trend/burglary/severity"] ** years, 3)
    index = "cost-factors.xci" if row.coverage == "buildings" else "cost-factors.ppi"
    external = filed[f"{index}/{row.period_end}/current_cost_factor"] * filed[f"{index}/total/projection_factor"]
    return round(external * filed[f"loss-trend/{row.loss_type}-{row.coverage}/severity_adjustment"] ** years, 3)


def test_the_studies_match_a_plain_loop_over_the_occurrences():
    records = random_claims()
    result = calculated(vary(example("businessowners"), multistate_claims=records))
    amounts = list(longhand(records, example_result("businessowners")))
    for segment in ("property", "sales"):
        sizes = [normal for each, _, _, normal in amounts if each == segment and normal > 0]
        found = result.frame("credibility-study").loc[segment, ["occurrences", "mean", "deviation"]]
        assert [*found] == pytest.approx([len(sizes), statistics.fmean(sizes), statistics.pstdev(sizes)])
    study = result.frame("excess-study")
    assert list(study.index) == ["fire", "burglary"]
    for loss_type in study.index:
        own = [(trended, normal) for _, each, trended, normal in amounts if each == loss_type]
        assert [*study.loc[loss_type, ["trended", "normal"]]] == pytest.approx(np.sum(own, axis=0))


def test_interruption_is_its_claims_share_of_the_adjusted_losses():
    rows = """shop,1,2019-12-31,north,walls,fire,920,0
        shop,1,2019-12-31,north,walls,fire,80,1
        shop,2,2018-12-31,,stock,fire,300,"""
    doubled = value("adjusted-losses.fire/2018-12-31/expense_factor", 2)
    shares = calculated(small(doubled, trend_points=FLAT, claims=HEADER + rows)).frame("interruption.shop")
    assert [*shares.loc["fire-walls"]] == pytest.approx([1000, 80, 0.08])
    assert [*shares.loc["fire-stock"]] == pytest.approx([600, 0, 0])


def test_claims_without_the_flag_have_no_interruption_exhibit():
    assert "interruption.shop" not in calculated(small(claims=claims(900))).exhibits
