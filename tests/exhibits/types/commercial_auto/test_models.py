"""The predictive models, proved on records simulated from the coefficients that the filing printed."""

import math
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import exhibits
from exhibits.inputs.cache import MemoryCache
from exhibits.methods.relativities import glm
from tests.exhibits.types.commercial_auto import simulated
from tests.support import calculated, errors_of, example, value, vary, warnings_in

TRUCKS = simulated.medpay_records("ttt-medpay", 30_000, seed=0)
BUSES = simulated.medpay_records("bus-medpay", 15_000, seed=0)
NON_OWNERSHIP = simulated.non_ownership_records(30_000, seed=0)


def with_records(*selections, assumptions=None, **tables):
    return vary(example("commercial-auto"), *selections, assumptions=assumptions, **tables)


@pytest.fixture(scope="module")
def review():
    return with_records(medpay_records=pd.concat([TRUCKS, BUSES]), non_ownership_records=NON_OWNERSHIP)


@pytest.fixture(scope="module")
def result(review):
    return calculated(review)


@pytest.mark.parametrize("printed", example("commercial-auto").tables["model_coefficients"].frame.to_dict("records"))
def test_printed_coefficient_is_recovered_within_three_standard_errors(result, printed):
    line = result.frame(f"model.{printed['model']}").loc[printed["term"]]
    scale = (lambda number: number) if printed["term"].startswith("log-") else math.log
    assert line["standard_error"] < 0.1
    assert abs(scale(line["all_years"]) - scale(printed["all_years"])) < 3 * line["standard_error"]
    assert line["training"] != line["all_years"]


def test_the_dispersion_of_counts_is_recovered(result):
    assert result["model.non-ownership-frequency/total/dispersion"] == pytest.approx(simulated.DISPERSION, abs=0.1)


def test_territory_factors_keep_countrywide_revenue_level():
    review = with_records(assumptions={"ttt-medpay": {"min_exposures": 13_000}}, medpay_records=TRUCKS)
    weights = (TRUCKS["exposures"] * TRUCKS["base_loss_cost"] * TRUCKS["class_factor"]).groupby(
        [TRUCKS["jurisdiction"], TRUCKS["territory"]]
    )
    revenue = 0
    for state in simulated.STATES:
        factors = calculated(replace(review, state=state)).frame("loss-costs.ttt-medpay-500")["factor"]
        assert 1 < factors.nunique() < len(factors)  # some territories are too small for a factor of their own
        revenue += (weights.sum()[state] * factors).sum()
    assert revenue == pytest.approx(weights.sum().sum(), rel=1e-9)


def test_a_territory_factor_is_the_weighted_mean_of_its_records(result):
    model = result.frame("model.bus-medpay")["all_years"]
    taxis = BUSES[BUSES["base"] == "taxi-liability"]
    factor = np.where(taxis["radius"] == "intermediate", model["intermediate"], 1)
    factor = factor * taxis["base_loss_cost"] ** (model["log-base-loss-cost"] - 1)
    weight = taxis["exposures"] * taxis["base_loss_cost"] * taxis["class_factor"]
    here = (taxis["jurisdiction"] == "tn") & (taxis["territory"] == "104")
    expected = np.average(factor[here], weights=weight[here]) / np.average(factor, weights=weight)
    assert result["loss-costs.taxi-medpay-500/104/factor"] == pytest.approx(expected)


def test_intermediate_loss_costs_keep_countrywide_revenue_level(result):
    current = (NON_OWNERSHIP["policies"] * NON_OWNERSHIP["current"]).sum()
    assert result["indication.non-ownership/total/loss_costs"] == pytest.approx(current, rel=1e-4)  # but for cents
    latest = NON_OWNERSHIP.query("jurisdiction == 'tn' and year == 2016 and 10 <= employees <= 19")
    assert result["loss-costs.non-ownership/6639/policies"] == latest["policies"].sum()
    assert not result.figure("summary/non-ownership/selected_change").entered


def test_a_class_found_in_costly_states_does_not_get_their_factor_twice():
    records = NON_OWNERSHIP.assign(employees=np.where(NON_OWNERSHIP["state_loss_cost"] > 550, 40, 5))
    records.loc[::7, "employees"] = 45 - records["employees"]
    classes = "class,min_employees,max_employees,current\nsmall,0,9,48\nlarge,10,,112"
    exponent = value("model.non-ownership-frequency/log-employees/all_years", 1)
    result = calculated(with_records(exponent, non_ownership_records=records, non_ownership_classes=classes))
    assert result["intermediate.non-ownership/large/relativity"] == pytest.approx(40 / 5)


@pytest.mark.parametrize(("name", "groups"), [("ttt-medpay", 20), ("bus-medpay.filed", 20), ("non-ownership", 10)])
def test_holdout_years_bear_out_the_predicted_changes(result, name, groups):
    lift = result.frame(f"lift.{name}").drop("total")
    assert len(lift) == groups
    assert lift["predicted_change"].is_monotonic_increasing
    assert lift["exposures"].max() / lift["exposures"].min() < 1.02
    assert lift["predicted_change"].corr(lift["actual_change"]) > 0.9


def test_a_selection_refits_nothing_and_reaches_the_loss_costs(review, result, monkeypatch):
    monkeypatch.setattr(glm, "_glum", None)
    flat = calculated(vary(review, value("model.ttt-medpay/*/all_years", 1)))
    assert flat.frame("loss-costs.ttt-medpay-500")["factor"].tolist() == pytest.approx([1] * 18)
    assert result.frame("loss-costs.ttt-medpay-500")["factor"].nunique() == 18


def test_a_level_without_a_factor_is_refused_by_name():
    records = TRUCKS.astype({"secondary": str})
    records.loc[5, "secondary"] = "farmers"
    (error,) = errors_of(with_records(medpay_records=records))
    assert (error.row, error.column) == (7, "secondary")
    assert "'farmers'" in error.message


def test_levels_and_territories_that_a_fit_never_saw_are_named():
    records = TRUCKS.query("territory != '130' and size != 'trailer' and (year > 2013 or secondary != 'contractors')")
    result = calculated(with_records(medpay_records=records))
    assert "model.ttt-medpay/trailer/all_years" not in result.figures
    assert "'trailer' has no records" in warnings_in(result)
    assert "training years of 'ttt-medpay', 'contractors' has no records" in warnings_in(result)
    assert "no records of 'ttt-liability' in 130" in warnings_in(result)
    assert (
        result["medpay-territories.ttt-liability/130/assigned"]
        == result["medpay-territories.ttt-liability/total/average"]
    )


@pytest.mark.parametrize(
    ("records", "words"),
    [
        (NON_OWNERSHIP.query("employees <= 1000"), "no records in the class '6605'"),
        (NON_OWNERSHIP.query("jurisdiction != 'tn'"), "no records of the review's state"),
        (NON_OWNERSHIP.query("year > 2014"), "leaves none to train on"),
        (NON_OWNERSHIP.query("year > 2012"), "no year 2012"),
        (NON_OWNERSHIP.assign(losses=0.0), "have no losses"),
        (NON_OWNERSHIP.assign(employees=NON_OWNERSHIP["employees"].clip(1, 2)), "cannot tell its terms apart"),
    ],
)
def test_records_that_cannot_rate_the_state_are_an_error(records, words):
    (error,) = errors_of(with_records(non_ownership_records=records.head(8000)))
    assert words in error.message


def test_without_glum_the_review_says_how_to_install_it(review, monkeypatch):
    monkeypatch.setitem(sys.modules, "glum", None)
    error = exhibits.calculate(review, cache=MemoryCache()).findings[0]
    assert error.level == "error"
    assert "pip install" in error.remedy


def test_each_non_ownership_model_has_its_own_holdout_and_they_share_the_lift(result):
    settings = {"non-ownership-frequency": {"lift_groups": 4, "holdout_years": 1}}
    settings["non-ownership-severity"] = {"lift_groups": 4}
    varied = calculated(with_records(assumptions=settings, non_ownership_records=NON_OWNERSHIP))
    frequency = "model.non-ownership-frequency/log-employees/training"
    severity = "model.non-ownership-severity/log-state-loss-cost/training"
    assert varied[frequency] != pytest.approx(result[frequency], rel=1e-9)
    assert varied[severity] == pytest.approx(result[severity], rel=1e-9)  # a refit differs in its last bits
    latest = NON_OWNERSHIP.query("year == year.max()")
    assert varied["lift.non-ownership/total/exposures"] == pytest.approx(latest["policies"].sum())
    assert len(varied.exhibits["lift.non-ownership"].details()) == 4
    assert "lift_groups" not in warnings_in(varied)


@pytest.mark.parametrize(("table", "records"), [("medpay_records", TRUCKS), ("non_ownership_records", NON_OWNERSHIP)])
def test_negative_losses_count_as_zero_in_the_fit(result, table, records):
    recovered = records.copy()
    recovered.loc[recovered.index[recovered["losses"] == 0][:3], "losses"] = -500
    assert not exhibits.review_type("commercial-auto").table(table).field("losses").bounds.limits()
    changed = calculated(with_records(**{table: recovered}))
    (finding,) = [each for each in changed.findings if each.code == "negative-losses"]
    assert (finding.table, "3 of the records" in finding.message) == (table, True)
    model = "model.ttt-medpay" if table == "medpay_records" else "model.non-ownership-severity"
    assert changed.frame(model)["all_years"].tolist() == pytest.approx(
        result.frame(model)["all_years"].tolist(), nan_ok=True
    )
