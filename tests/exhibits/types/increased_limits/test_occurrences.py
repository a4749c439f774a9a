"""Severity from occurrences: against the truth that they were simulated from, and against a longhand calculation."""

from dataclasses import replace

import numpy as np
import pytest

import exhibits
from exhibits.examples.increased_limits_simulated import simulate
from exhibits.inputs.cache import MemoryCache
from exhibits.types.increased_limits.assumptions import STANDARD_BOUNDS
from exhibits.types.increased_limits.occurrences import records
from tests.exhibits.types.increased_limits.cases import TABLES, from_occurrences, simulated
from tests.exhibits.types.increased_limits.longhand import Longhand
from tests.support import calculated, errors_of, example_result, exclude, value, vary, warnings_in

TRUNCATION = 200_000
LOW_TAIL = {table: {"truncation_point": TRUNCATION} for table in TABLES}


def few(*selections, occurrences=None, assumptions=None, **tables):
    """8,000 occurrences, with a tail that starts low enough for so few."""
    occurrences = simulated(8000, 2) if occurrences is None else occurrences
    return vary(from_occurrences(occurrences, *selections, assumptions=LOW_TAIL, **tables), assumptions=assumptions)


@pytest.fixture(scope="module")
def plain():
    return calculated(few())


def test_a_million_occurrences_give_back_the_factors_that_they_came_from():
    truth, result = example_result("increased-limits"), calculated(from_occurrences(simulate(1_000_000, 2019)))
    for table in TABLES:
        costs = truth.frame(f"factors.{table}")["total_cost"]
        errors = (result.frame(f"factors.{table}")["indicated_factor"] / (costs / costs["100000"]) - 1).dropna().abs()
        assert len(errors) == 14
        assert errors[errors.index.astype(int) <= 1_000_000].max() < 0.02
        assert errors.max() < 0.10
        assert result.frame(f"fit.{table}")["difference"].abs().max() < 0.005
        for ratio in (f"lags.{table}/total/r{n}" for n in (1, 2, 3)):
            assert result[ratio] == pytest.approx(truth[ratio], abs=0.02)
    # The review has no manual pages, and only they need the frequency.
    assert [(finding.code, finding.table) for finding in result.findings] == [("table-not-used", "frequency")]


def test_the_example_says_that_it_is_simulated_and_draws_no_warning():
    result = example_result("increased-limits-simulated")
    assert "simulated" in result.heading.title
    assert result.findings == ()


@pytest.mark.parametrize(
    ("trend", "bounds"), [(0.06, STANDARD_BOUNDS), (0, [1000, 5000, 25000, 200000, 300000, 1000000])]
)
def test_every_step_agrees_with_the_longhand(trend, bounds, monkeypatch):
    """With no trend, limits and deductibles fall exactly on the bounds."""
    monkeypatch.setattr(records, "_BLOCK", 1500)
    frame = simulated(8000, 2).astype({"attachment": float})
    frame.loc[::50, "indemnity"] = 0
    frame.loc[1::400, "indemnity"] = 200_000_000
    frame.loc[2::9, "scope"] = None
    frame.loc[3::7, "attachment"] = None
    settings = {"all": {"first_payment_year": 2014, "layer_bounds": list(bounds)}}
    selected = value("trend.total-limits/selected/annual_change", trend)
    result = calculated(few(selected, occurrences=frame, assumptions=settings))
    factors = {year: (1 + trend) ** (2017 - year + 41 / 12) for year in range(2004, 2018)}
    longhand = Longhand(frame, TABLES, bounds, factors, (2014, 2017))
    recent = longhand.state & longhand.primary & longhand.frame["accident_year"].between(2014, 2016).to_numpy()
    for position, table in enumerate(TABLES):
        alpha, columns = longhand.survival(position, TRUNCATION, 300)
        assert result[f"survival.{table}/total/tail_alpha"] == pytest.approx(alpha, rel=1e-6)
        survival = result.frame(f"survival.{table}").drop("total")
        for column, expected in columns.items():
            assert survival[column].to_numpy() == pytest.approx(expected, rel=1e-5, abs=1e-9), column
        share = longhand.shares[position]
        for name, weight in ((table, share * longhand.state), (f"{table}.complement", share)):
            ratios = [result[f"lags.{name}/total/r{n}"] for n in (1, 2, 3)]
            assert ratios == pytest.approx(longhand.lag_ratios(weight), abs=1e-9)
        curve, limits = result.frame(f"severity.{table}").drop("total"), longhand.frame[["policy_limit"]].to_numpy()
        las = (1 - np.exp(-limits / curve["mean"].to_numpy())) @ (curve["mean"] * curve["weight"])
        assert result[f"alae.{table}/total/average_severity"] == round(np.average(las, weights=share * recent))
    counts = result.frame("occurrences").loc["total"]
    assert counts["used"] == pytest.approx(len(longhand.frame))
    assert (counts["unpaid"], counts["rows"]) == (160, pytest.approx(8000))
    assert counts["over_limit"] == (longhand.frame["indemnity"] == 200_000_000).sum()


def test_fitted_parameters_are_rounded_and_their_weights_add_up_to_one(plain):
    curve = plain.frame("severity.table-2").drop("total")
    assert curve["mean"].is_monotonic_increasing
    assert curve[["mean", "weight"]].equals(curve[["mean", "weight"]].round({"mean": 0, "weight": 6}))
    assert curve["weight"].sum() == pytest.approx(1, abs=1e-12)
    expected = curve["weight"] @ np.exp(-50_000 / curve["mean"])
    assert plain["survival.table-2/50000/fitted"] == pytest.approx(expected)
    assert expected == pytest.approx(plain["survival.table-2/50000/empirical"], rel=0.05)


def test_an_excluded_point_leaves_the_curves_fit():
    point = "survival.table-2/100000000/empirical"
    spoiled, excluded = (calculated(few(value(point, 1e-9), *more)) for more in ([], [exclude(point)]))
    assert excluded.frame("severity.table-2").equals(calculated(few(exclude(point))).frame("severity.table-2"))
    assert spoiled["survival.table-2/100000000/fitted"] < excluded["survival.table-2/100000000/fitted"] / 10


def test_an_excluded_layer_leaves_the_tails_fit(plain):
    result = calculated(few(exclude("survival.table-2/250000/complement_csp")))
    layers = plain.frame("survival.table-2").drop("total")
    logarithms = np.log(layers.index.astype(float).to_series(index=layers.index)).diff()
    n, csp = (layers.loc["200000":, name].drop("250000") for name in ("complement_at_risk", "complement_csp"))
    assert result["survival.table-2/total/tail_alpha"] == pytest.approx(
        (n * (1 - csp)).sum() / (n * (1 + csp) / 2 * logarithms).sum()
    )
    assert result["survival.table-2/total/tail_alpha"] != plain["survival.table-2/total/tail_alpha"]


@pytest.mark.parametrize(
    ("selection", "words"),
    [
        (exclude("survival.table-2/1000/complement_csp"), "the tail is fitted only to layers from 160,000 up"),
        (value("trend.basic-limit/selected/annual_change", 0.1), "trended by the series 'total-limits'"),
    ],
)
def test_a_selection_that_can_move_no_factor_says_so(plain, selection, words):
    result = calculated(few(selection))
    assert words in warnings_in(result)
    assert result.frame("factors.table-2").equals(plain.frame("factors.table-2"))


def test_too_thin_a_tail_is_an_error_whose_remedy_works():
    frame = simulated(8000, 2).query("indemnity + attachment < 500_000")
    review = few(occurrences=frame, assumptions={"table-1": {"truncation_point": 2_250_000}})
    [error] = errors_of(review)
    assert "too few occurrences end above 1,800,000" in error.message
    assert "Lower the 'truncation_point', or select" in error.remedy
    assert error.figure in exhibits.calculate(review).reached
    assert calculated(vary(review, value(error.figure, 1)))["survival.table-1/5000000/weighted_csp"] == pytest.approx(
        0.9
    )


def test_a_tail_that_rests_on_next_to_nothing_draws_a_warning():
    frame = simulated(8000, 2).query("indemnity + attachment < 500_000").copy()
    frame.iloc[0] = ["table-1", "state", 2017, 2017, 3_000_000, 10_000_000, 0]
    result = calculated(few(occurrences=frame, assumptions={"table-1": {"truncation_point": 2_250_000}}))
    assert "the factors for high limits are unreliable" in warnings_in(result)


def test_lags_that_the_data_cannot_settle_are_an_error_until_they_are_selected():
    frame = simulated(8000, 2).query("payment_year == 2017")
    errors = errors_of(few(occurrences=frame))
    assert [error.figure for error in errors] == [f"lags.{table}/total/r1" for table in TABLES]
    assert all("cannot be estimated" in error.message for error in errors)
    names = [f"lags.{table}{scope}/total/r{n}" for table in TABLES for scope in ("", ".complement") for n in (1, 2, 3)]
    result = calculated(few(*(value(name, 0.5) for name in names), occurrences=frame))
    assert result["lags.table-1/1/weight"] == 0.5


def test_a_single_table_needs_no_segment_or_scope():
    small = {
        "tables": "segment,loss_weight\ntable-1,1",
        "limits": "segment,limit,loss_weight,current_factor\ntable-1,1000000,1,1.3",
        "alae_ratios": "segment,year,ratio\ntable-1,2015,0.25",
    }
    others = {table: {"truncation_point": None, "nbar_a": None} for table in TABLES[1:]}
    bare = simulated(8000, 2).drop(columns=["segment", "scope"])
    frames = bare, bare.assign(segment="table-1", scope="state")
    unnamed, named = (calculated(few(occurrences=frame, assumptions=others, **small)) for frame in frames)
    assert unnamed.frame("factors.table-1").to_numpy() == pytest.approx(
        named.frame("factors.table-1").to_numpy(), nan_ok=True
    )


def test_a_window_wider_than_the_data_draws_a_warning():
    assert "nothing was paid in 2018" in warnings_in(calculated(few(assumptions={"all": {"last_payment_year": 2018}})))


@pytest.mark.parametrize(
    ("column", "cell", "words"),
    [
        ("payment_year", 2013, "before the accident year"),
        ("accident_year", 17, "four digits"),
        ("policy_limit", 0, "not positive"),
        ("attachment", -5, "negative"),
        ("segment", "table-9", "not in the table 'tables'"),
        ("scope", "elsewhere", "state or complement"),
    ],
)
def test_a_bad_record_is_named_by_row_and_column(column, cell, words, monkeypatch):
    monkeypatch.setattr(records, "_BLOCK", 1500)
    frame = simulated(8000, 2).astype({"segment": object, "scope": object})
    frame.loc[4990:4995, "indemnity"] = 0
    frame.loc[5000, ["accident_year", "payment_year"]] = 2016
    frame.loc[5000, column] = cell
    [error] = errors_of(few(occurrences=frame))
    assert (error.table, error.row, error.column) == ("occurrences", 5002, column)
    assert words in str(error)


def test_a_later_selection_neither_loads_nor_counts_the_records_again():
    review, cache = few(), MemoryCache()
    before = exhibits.calculate(review, cache=cache)
    unread = exhibits.Table("occurrences", lambda: pytest.fail("Loaded."), digest=review.tables["occurrences"].digest)
    later = vary(
        replace(review, tables={**review.tables, "occurrences": unread}),
        value("expense.general-liability/selected/ratio", 0.2),
        value("survival.table-1/total/tail_alpha", 2),
        value("lags.table-2/total/r1", 0.7),
    )
    after = exhibits.calculate(later, cache=cache)
    assert after["factors.table-3/100000/ulae"] > 2 * before["factors.table-3/100000/ulae"]
    assert after["factors.table-2/100000/las"] > before["factors.table-2/100000/las"]
