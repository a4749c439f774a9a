"""Relativities, and the re-run at the limits on IPMFs. Expected values are worked by hand."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.exhibits.types.package_policy.small import analyzed, cells, column
from tests.support import calculated, cap, example_result, no_change, value, warnings_in

TOP = "relativities.fire.top"
TOPS, CLASSES, TERRITORIES = {"10": 1, "31": 1.2, "32": 0.7}, {"a": 1, "b": 2.5}, {"n": 1, "s": 0.6, "w": 1.4}
GRID = list(product(TOPS, CLASSES, TERRITORIES))


@pytest.mark.parametrize(("method", "tolerance"), [("bailey", 1e-9), ("least-squares", 0.003)])
def test_three_way_data_made_from_known_relativities_gives_them_back(method, tolerance):
    """Least squares prints and carries three decimals, so ratios of its results are that much less exact."""
    rows = [
        f"{top},{kind},{place},{(index * 37) % 11 + 1},5,{0.8 * TOPS[top] * CLASSES[kind] * TERRITORIES[place]},,5"
        for index, (top, kind, place) in enumerate(GRID[:-2])
    ]
    result = calculated(analyzed(cells(*rows), method=method))
    for variable, known in (("top", TOPS), ("class", CLASSES), ("territory", TERRITORIES)):
        found = column(result, f"relativities.fire.{variable}", "balanced")
        base = found[next(iter(known))]
        assert {level: each / base for level, each in found.items()} == pytest.approx(known, abs=tolerance)
    assert column(result, TOP, "indicated_change") == pytest.approx({"31": 0.2, "32": -0.3}, abs=0.0011)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(
    st.sampled_from(["bailey", "least-squares"]),
    st.lists(st.tuples(st.integers(1, 999), st.floats(0.8, 1.2), st.integers(0, 300)), min_size=18, max_size=18),
)
def test_the_cells_balanced_relativities_average_1(method, numbers):
    rows = [f"{','.join(cell)},{w},{n},{r},,{n}" for cell, (w, r, n) in zip(GRID, numbers, strict=True)]
    standard = {"full_credibility" if method == "bailey" else "credibility_k": 2000}
    result = calculated(analyzed(cells(*rows), method=method, settings={"fire": standard}))
    balanced = [result[f"cells.fire.{place}/{top}-{kind}/balanced"] for top, kind, place in GRID]
    weights = [weight for weight, _, _ in numbers]
    assert sum(each * weight for each, weight in zip(balanced, weights, strict=True)) == pytest.approx(
        sum(weights), 1e-12
    )


def test_supplied_results_replace_computed_ones_without_a_refit_and_say_so():
    rows = cells("10,,,100,,1.0,,1", "31,,,100,,1.2,,1", "32,,,100,,0.8,,")
    supplied = "coverage,variable,level,formula,credibility\nfire,top,31,1.44,0.5\nfire,top,32,,1\nfire,top,39,2,"
    result = calculated(analyzed(rows, supplied_relativities=supplied))
    assert column(result, TOP, "weighted") == pytest.approx({"10": 1, "31": 1.2, "32": 0.8})
    assert [each.entered for each in result.exhibits[TOP].column("formula")] == [False, True, False]
    assert "The marked formula relativities were supplied" in result.exhibits[TOP].note
    assert "has no type of policy '39'" in warnings_in(result)


def test_example_says_which_relativities_were_supplied_and_draws_no_warning():
    result = example_result("package-policy")
    assert "The formula relativities were supplied" in result.exhibits["relativities.basic-group-1.top"].note
    assert "supplied" not in result.exhibits["relativities.special-causes.top"].note
    assert result.findings == ()


def test_policy_without_cells_takes_the_pooled_change_or_none():
    bought = "top,coverage,loss_costs,current_ipmf,differential\n31,fire,,1,\n32,fire,50,1,0.9"
    own = ("10,,,100,,1.0,,1", "31,,,100,,1.2,,1")
    pooled = calculated(analyzed(cells(*own, "multiline,,,100,,0.8,,1"), package_coverages=bought))
    assert pooled["pmf.32/fire/indicated_change"] == pytest.approx(0.8 * 0.9 - 1)
    alone = calculated(analyzed(cells(*own), package_coverages=bought))
    assert alone["pmf.32/fire/indicated_change"] == 0
    assert "32 has no cells in Fire" in warnings_in(alone)


# The mean ratio is 1, so these are also the relativities: 31 would go to 2.0 and 32 to 0.4.
BEYOND = cells("10,,,700,700,1.0,,1", "31,,,300,300,2.0,,1", "32,,,500,500,0.4,,1", "33,,,500,500,1.0,,1")
FACTORS = {"31": 1.0, "32": 1.0, "33": 1.0}


@pytest.mark.parametrize("method", ["bailey", "least-squares", "one-way"])
def test_ipmfs_pushed_past_either_limit_are_held_there_and_flagged(method):
    """Restated, the weights are 700, 450, 250 and 500, or 0.95 of what they were, and the mean ratio stays 1."""
    result = calculated(analyzed(BEYOND, method=method, ipmfs=FACTORS))
    assert column(result, TOP, "indicated_change") == pytest.approx({"31": 0.5, "32": -0.5, "33": 0})
    formulas = [result[f"{TOP}/{top}/formula"] for top in ("10", "31", "32")]
    assert formulas == pytest.approx([0.95, 0.95 * 2 / 1.5, 0.95 * 0.4 / 0.5], abs=0.0005)
    assert [bool(each.note) for each in result.exhibits[TOP].column("indicated_change")] == [True, True, False]
    assert column(result, "ipmf-limits.fire", "unlimited") == pytest.approx({"31": 2, "32": 0.4})
    assert (result["pmf.31/fire/indicated_pmf"], result["pmf.31/fire/loss_costs"]) == (1.5, 300)
    assert method == "one-way" or result["cells.fire/31/relativity"] == 2


def test_rerun_restates_loss_costs_for_credibility_but_not_claims():
    squares = analyzed(BEYOND, method="least-squares", ipmfs=FACTORS, settings={"fire": {"credibility_k": 50}})
    assert calculated(squares)[f"{TOP}/31/credibility"] == pytest.approx(450 / 500)
    assert calculated(analyzed(BEYOND, ipmfs=FACTORS))[f"{TOP}/31/claims"] == 1


def test_level_that_crosses_only_in_the_rerun_is_limited_in_its_turn():
    """32 has no credibility, so it stands at 1 against monoline's 0.8, which is 0.8 × 0.9 once 31 is halved."""
    rows = cells("10,,,500,,0.8,,1", "31,,,200,,0.3,,1", "32,,,300,,1.8,,0")
    within = calculated(analyzed(rows))
    assert within[f"{TOP}/32/indicated_change"] == pytest.approx(1 / 0.72 - 1, abs=0.001)
    result = calculated(analyzed(rows, ipmfs={"31": 1.0, "32": 1.1}))
    assert result.exhibits["ipmf-limits.fire"].cells["32", "pass"] == "2"
    assert column(result, TOP, "indicated_change") == pytest.approx({"31": -0.5, "32": 1.5 / 1.1 - 1})


def test_limit_is_tested_before_a_selection_on_the_change_and_after_any_other():
    capped = calculated(analyzed(BEYOND, cap(f"{TOP}/*/indicated_change", -0.1, 0.1), ipmfs=FACTORS))
    assert list(capped.exhibits["ipmf-limits.fire"].rows) == ["31", "32"]
    assert capped["pmf.31/fire/indicated_pmf"] == pytest.approx(1.1)
    tempered = calculated(analyzed(BEYOND, value(f"{TOP}/*/credibility", 0.5), ipmfs=FACTORS))
    assert "ipmf-limits.fire" not in tempered.exhibits
    assert tempered[f"{TOP}/31/indicated_change"] == pytest.approx(2**0.5 - 1, abs=0.001)


def test_pooled_level_is_limited_on_its_mean_base_by_monoline_loss_costs():
    bought = "top,coverage,loss_costs,current_ipmf,differential\n31,fire,300,1,\n32,fire,200,2,0.7"
    rows = cells("10,,,100,,1.0,,1", "multiline,,,100,,2.0,,1")
    result = calculated(analyzed(rows, package_coverages=bought))
    assert result[f"{TOP}/multiline/indicated_change"] == pytest.approx(1.5 / 1.1 - 1)
    frozen = calculated(analyzed(rows, no_change(f"{TOP}/multiline/indicated_change"), package_coverages=bought))
    assert (frozen["pmf.32/fire/indicated_change"], frozen["pmf.32/fire/capped_pmf"]) == (0, 2)


def test_one_way_credibility_comes_from_the_periods_loss_costs():
    """Ratios 0.8, 1.4 and 1.0 average 1. The packages pooled have 1.2 at Z = 2/3, and average 1.1 one by one."""
    rows = cells("10,,,200,300,0.8,,", "31,,,100,100,1.4,,", "32,,,100,100,1.0,,")
    result = calculated(analyzed(rows, method="one-way", settings={"fire": {"credibility_k": 100}}))
    assert column(result, TOP, "credibility") == pytest.approx({"10": 0.75, "31": 0.5, "32": 0.5, "multiline": 0.667})
    balanced = {"10": 0.85, "31": 1.236, "32": 1.03, "multiline": 1.133, "multiline-average": 1.133, "total": 0.9915}
    assert column(result, TOP, "balanced") == pytest.approx(balanced)
    assert column(result, TOP, "indicated_change") == {"31": 0.454, "32": 0.212}
