"""Ultimates by several methods, their weights, and the a priori. Every expected value is worked by hand."""

import datetime as dt
import io

import pytest

import exhibits
from exhibits import roll_forward
from exhibits.intake import write_input_workbook
from tests.exhibits.render.workbook.edits import nudged, silent_faults
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.support import calculated, errors_of, exclude, make_review, value, vary

OLD, NEW = dt.date(2023, 12, 31), dt.date(2024, 12, 31)
HEADER = "segment,period_end,premium,losses,development_factor,paid,paid_development_factor\n"
# The average accident is on 2027-01-01, so the two years are trended for 3.5 and 2.5 years.
BOOK = make_review(
    "rate-indication",
    {"all": {"effective_date": dt.date(2026, 1, 1), "loss_trend": 0}},
    experience=HEADER + "slow,2023-12-31,1000,500,1.2,300,2\nslow,2024-12-31,3000,900,1.5,400,4",
)
LATEST = "losses.slow/2024-12-31"


def book(*selections, latest=None, tables=None, **settings):
    return vary(BOOK, *selections, assumptions={"slow": settings, f"slow.{NEW}": latest or {}}, **(tables or {}))


def codes(result):
    return {finding.code for finding in result.findings}


@pytest.mark.parametrize(
    ("method", "ultimate"),
    [
        ("chain-ladder", 1350),
        ("expected", 1800),
        ("bornhuetter-ferguson", 1500),  # 900 + 1,800 / 3
        ("benktander", 1400),  # 900 + 1,500 / 3
        ("cape-cod", 900 + 1000 * 1400 / (1000 / 1.2 + 2000)),
        ("paid-chain-ladder", 1600),
        ("paid-bornhuetter-ferguson", 1750),  # 400 + 1,800 × 0.75
        ("paid-benktander", 1712.5),  # 400 + 1,750 × 0.75
        ("paid-cape-cod", 1660),  # 400 + 3,000 × 700 / (500 + 750) × 0.75
        ("case", 1300),  # 400 + 500 × 0.75 / (2/3 − 1/4)
    ],
)
def test_each_method_gives_its_ultimate(method, ultimate):
    result = calculated(book(ultimate_method=method, expected_loss_ratio=0.6))
    assert result[f"{LATEST}/{method.replace('-', '_')}"] == pytest.approx(ultimate)
    assert result["indication.slow/2024-12-31/losses"] == pytest.approx(ultimate)


def test_frequency_severity_and_berquist_sherman_come_from_their_triangles():
    cells = {"reported": (1000, 1800, 1300), "paid": (400, 1500, 500), "claims": (10, 12, 10), "open": (6, 2, 5)}
    triangles = "segment,scope,measure,period_end,age_months,losses"
    for measure, (first, later, latest) in cells.items():
        for place, amount in ((f"{OLD},12", first), (f"{OLD},24", later), (f"{NEW},12", latest)):
            triangles += f"\nslow,state,{measure},{place},{amount}"
    tables = {"triangles": triangles, "experience": f"segment,period_end\nslow,{OLD}\nslow,{NEW}"}
    result = calculated(book(tables=tables, case_adequacy_trend=0.28, ultimate_method="frequency-severity"))
    assert result[f"{LATEST}/ultimate_claims"] == pytest.approx(12)
    assert result[f"{LATEST}/ultimate_severity"] == pytest.approx(195)  # 130 × 150 / 100
    assert result[f"{LATEST}/ultimate"] == pytest.approx(2340)
    # The latest average case reserve is 160, and a year before it 125, so 1,000 is restated as 400 + 6 × 125.
    assert result[f"{LATEST}/berquist_sherman"] == pytest.approx(1300 * 1800 / 1150)


def test_methods_are_weighted_by_year():
    settings = {"ultimate_method": ["chain-ladder", "paid-chain-ladder"], "ultimate_weights": [3, 1]}
    result = calculated(book(latest={"ultimate_method": ["case", "paid-chain-ladder"]}, **settings))
    weights = result.exhibits["method-weights.slow"].frame()
    assert weights.to_dict("list") == {"chain_ladder": [0.75, 0], "paid_chain_ladder": [0.25, 0.5], "case": [0, 0.5]}
    assert result[f"{LATEST}/ultimate"] == pytest.approx(1450)
    assert result.exhibits["assumptions"][f"slow.{NEW}"].label == "Slow, 2024-12-31"


def test_a_year_may_have_its_own_weights_for_the_segments_list():
    review = book(latest={"ultimate_weights": [4, 1]}, ultimate_method=["chain-ladder", "paid-chain-ladder"])
    assert calculated(review)[f"{LATEST}/ultimate"] == pytest.approx(1400)


def test_selected_weights_count_in_proportion():
    selection = value("method-weights.slow/2024-12-31/chain_ladder", 2)
    result = calculated(book(selection, ultimate_method=["chain-ladder", "paid-chain-ladder"]))
    assert result[f"{LATEST}/ultimate"] == pytest.approx(1400)


def test_a_method_without_weight_need_not_be_computable():
    result = calculated(book(ultimate_method=["chain-ladder", "expected"], ultimate_weights=[1, 0]))
    assert result[f"{LATEST}/ultimate"] == pytest.approx(1350)


def test_the_floor_is_the_reported_losses_in_the_years_that_have_it():
    result = calculated(
        book(latest={"ultimate_floor": "reported"}, ultimate_method="expected", expected_loss_ratio=0.2)
    )
    assert [figure.value for figure in result.exhibits["losses.slow"].column("ultimate")] == [200, 900]


def test_older_periods_get_ultimates_but_stay_out_of_totals_and_cape_cod():
    result = calculated(book(review_periods=1))
    assert result["losses.slow/2023-12-31/paid_chain_ladder"] == 600
    assert result["losses.slow/total/ultimate"] == 1350
    assert result["losses.slow/total/paid_cape_cod_ratio"] == pytest.approx(400 / 750)


def test_a_blank_ultimate_is_an_error_in_a_review_year_only():
    settled = {"experience": HEADER + "slow,2023-12-31,1000,500,1,500,1\nslow,2024-12-31,3000,900,1.5,400,4"}
    (error,) = errors_of(book(tables=settled, ultimate_method="case"))
    assert "case ultimate of 'slow' for 2023-12-31" in error.message
    result = calculated(book(tables=settled, ultimate_method="case", review_periods=1))
    assert "losses.slow/2023-12-31/ultimate" not in result.figures


def test_no_column_is_empty_unless_a_selection_fills_it():
    unpaid = {"experience": HEADER + "slow,2023-12-31,1000,500,1.2,300,\nslow,2024-12-31,3000,900,1.5,400,"}
    result = calculated(book(tables=unpaid))
    assert not result.exhibits["losses.slow"].frame().isna().all().any()
    assert "column-not-used" in codes(result)
    result = calculated(book(value(f"{LATEST}/paid_development_factor", 3), tables=unpaid))
    assert result[f"{LATEST}/paid_chain_ladder"] == 1200


def test_paid_losses_alone_give_an_indication():
    paid = {"experience": HEADER + "slow,2023-12-31,1000,,,300,2\nslow,2024-12-31,3000,,,400,4"}
    result = calculated(book(tables=paid, ultimate_method="paid-chain-ladder", ultimate_floor="reported"))
    assert result["indication.slow/total/loss_ratio"] == pytest.approx(0.55)
    assert "no-reported-development" not in codes(result)


def test_a_year_without_business_has_no_losses_by_any_method():
    years = {"experience": HEADER + "slow,2023-12-31,0,,,,\nslow,2024-12-31,3000,900,1.5,400,4"}
    result = calculated(book(tables=years, ultimate_method=["case", "paid-cape-cod"]))
    assert result["losses.slow/total/ultimate"] == pytest.approx(1450)


def test_paid_losses_above_the_capped_ones_draw_a_check():
    assert "paid-exceeds-reported" not in codes(calculated(BOOK))
    assert "paid-exceeds-reported" in codes(calculated(book(value(f"{LATEST}/paid", 901))))


def test_weight_on_a_paid_chain_ladder_with_nothing_paid_draws_a_check():
    review = book(value(f"{LATEST}/paid", 0), ultimate_method=["chain-ladder", "paid-chain-ladder"])
    assert "nothing-to-develop" in codes(calculated(review))
    assert "nothing-to-develop" not in codes(
        calculated(vary(review, assumptions={"slow": {"ultimate_weights": [1, 0]}}))
    )


@pytest.mark.parametrize(
    ("settings", "ratio"),
    [
        ({}, 0.525),  # 600 / 1,000 and 1,350 / 3,000
        ({"a_priori_average": "volume"}, 0.4875),
        ({"a_priori_methods": ["chain-ladder", "paid-chain-ladder"]}, (0.6 + 1475 / 3000) / 2),
        ({"loss_trend": 0.1}, (0.6 * 1.1**3.5 + 0.45 * 1.1**2.5) / 2),
        ({"loss_trend": 0.1, "a_priori_period": NEW}, 0.555),
        ({"loss_trend": 0.1, "a_priori_period": NEW, "a_priori_trend": 0.2}, 0.585),
        ({"premium_trend": 0.2, "a_priori_period": NEW}, 0.475),
        ({"a_priori_ratio": 0.7}, 0.7),
    ],
)
def test_the_a_priori_is_derived_at_one_level(settings, ratio):
    result = calculated(book(a_priori_years=[OLD, NEW], **settings))
    assert result["a-priori.slow/selected/ratio"] == pytest.approx(ratio)


def test_the_a_priori_is_taken_back_to_each_years_level_unless_the_year_has_its_own_ratio():
    settings = {"a_priori_ratio": 0.66, "a_priori_period": NEW, "loss_trend": 0.1}
    result = calculated(book(latest={"expected_loss_ratio": 0.5}, **settings))
    assert [figure.value for figure in result.exhibits["losses.slow"].column("expected")] == pytest.approx([600, 1500])


def test_an_excluded_year_leaves_the_a_priori():
    result = calculated(book(exclude("a-priori.slow/2024-12-31/ratio"), a_priori_years=[OLD, NEW]))
    assert result[f"{LATEST}/expected"] == pytest.approx(1800)


def test_the_worked_example():
    settings = {"ultimate_method": ["paid-benktander", "paid-cape-cod"], "ultimate_weights": [3, 1]}
    result = calculated(book(a_priori_years=[OLD, NEW], a_priori_average="volume", **settings))
    assert result[f"{LATEST}/paid_benktander"] == pytest.approx(1522.65625)
    assert round(result[f"{LATEST}/ultimate"], 2) == 1556.99


@pytest.mark.parametrize(
    ("review", "message"),
    [
        (book(ultimate_method=[]), "is an empty list"),
        (book(ultimate_method=["case", "case"]), "names a method twice"),
        (book(ultimate_method=["case", "chain-ladder"], ultimate_weights=[1]), "number 1, but the methods"),
        (book(ultimate_method=["case", "chain-ladder"], ultimate_weights=[0, 0]), "are all 0"),
        (book(ultimate_method=["case", "chain-ladder"], ultimate_weights=[2, -1]), "at least 0"),
        (book(value("method-weights.slow/*/case", 0), ultimate_method=["case"]), "has any weight"),
        (book(ultimate_method=["chain-ladder", "benktander"]), "benktander ultimate of 'slow'"),
        (book(ultimate_method="berquist-sherman"), "'case_adequacy_trend'"),
        (book(a_priori_years=[dt.date(2022, 12, 31)]), "no period of 'slow' ends"),
        (book(a_priori_ratio=0.6, a_priori_period=dt.date(2025, 12, 31)), "no period of 'slow' ends"),
        (book(a_priori_years=[OLD], a_priori_methods=["frequency-severity"]), "a priori ratio of 'slow' for 2023"),
        (book(a_priori_years=[OLD], a_priori_methods=["cape-cod"]), "a list drawn from"),
        (book(a_priori_years=[OLD], a_priori_methods=[]), "an empty list"),
        (book(exclude("a-priori.slow/*/ratio"), a_priori_years=[OLD]), "all its years are excluded"),
    ],
)
def test_a_choice_that_cannot_be_followed_is_an_error(review, message):
    (error,) = errors_of(review)
    assert message in str(error)


def test_the_workbook_follows_every_input():
    methods = ["case", "benktander", "paid-cape-cod", "frequency-severity"]
    weighting = {"ultimate_method": methods, "ultimate_weights": [1, 2, 3, 0], "ultimate_floor": "reported"}
    a_priori = {"a_priori_years": [OLD, NEW], "a_priori_period": NEW, "a_priori_trend": 0.05}
    review = book(experience_series="developed", **weighting, **a_priori)
    result = calculated(review)
    workbook = Recalculated(result)
    assert not workbook.differences(result)
    inputs = [figure for figure in result.exhibits["assumptions"].figures() if figure.row == "slow" and figure.value]
    for figure in [*inputs, *result.exhibits["data.experience"].figures()]:
        assert silent_faults(workbook, review, figure, nudged(figure.value, 1.05)) == [], figure.address


def test_a_priori_years_survive_the_input_workbook_and_move_on_with_the_review(tmp_path):
    review = book(a_priori_years=[OLD, NEW], ultimate_method=["benktander"], latest={"ultimate_method": "case"})
    file = io.BytesIO()
    write_input_workbook(review, exhibits.review_type(review.type), file)
    (tmp_path / "inputs.xlsx").write_bytes(file.getvalue())
    assert exhibits.load(tmp_path / "inputs.xlsx").assumptions == review.assumptions
    moved = roll_forward.moved_assumptions(review, calculated(review), roll_forward.Move(1))
    assert [each.new for each in moved if each.spec.name == "a_priori_years"] == [[NEW, dt.date(2025, 12, 31)]]
