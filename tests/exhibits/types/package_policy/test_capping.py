"""The cap, its offset and the rebalanced IPMFs. Expected values are worked by hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.exhibits.types.package_policy.small import column, unanalyzed
from tests.support import calculated, no_change, value, warnings_in

OFFSET = "pmf.statewide/property/offset_factor"


def capped(result, side="property"):
    return column(result, f"pmf-offset.{side}", "capped_pmf")


def test_excess_goes_first_to_the_same_policys_other_side_as_far_as_there_is_room():
    """31 has 20 over and room for 10, which leaves 10 for 33. 32 has 10 over and room for 40."""
    purchases = [("31", "fire", 100, 1.2), ("31", "premises", 200, 0.95), ("33", "fire", 250, 0.8)]
    result = calculated(unanalyzed([*purchases, ("32", "fire", 200, 0.8), ("32", "premises", 100, 1.1)]))
    assert result[OFFSET] == pytest.approx(1 + 10 / 370)
    assert capped(result) == pytest.approx({"31": 1, "33": 0.8 * 380 / 370, "32": 0.85 * 380 / 370})
    assert capped(result, "liability") == pytest.approx({"31": 1, "32": 1})


def test_policy_that_the_offset_lifts_to_the_cap_absorbs_only_its_room():
    """Of 31's 20, 32 takes 2 and 33 takes 6, so 34 takes 12."""
    ipmfs = {"31": 1.2, "32": 0.98, "33": 0.94, "34": 0.6}
    result = calculated(unanalyzed([(top, "fire", 100, ipmf) for top, ipmf in ipmfs.items()]))
    assert capped(result) == pytest.approx({"31": 1, "32": 1, "33": 1, "34": 0.72})
    assert result[OFFSET] == pytest.approx(1.2)
    assert warnings_in(result, apart_from="inputs-disagree") == ""


def test_countrywide_and_frozen_coverages_absorb_nothing():
    purchases = [("31", "fire", 100, 1.1), ("33", "crime", 100, 0.7)]
    purchases += [("32", "fire", 100, 0.8), ("32", "crime", 100, 0.9), ("32", "wind", 100, 0.7)]
    result = calculated(unanalyzed(purchases, no_change("pmf.32/wind/indicated_change")))
    assert result[OFFSET] == pytest.approx(1 + 10 / 80)
    assert result["pmf.33/property/capped_pmf"] == pytest.approx(0.7)
    assert [result[f"pmf.32/{each}/capped_pmf"] for each in ("fire", "crime", "wind")] == pytest.approx([0.9, 0.9, 0.7])


def test_excess_that_nothing_can_absorb_is_lost_with_a_warning_and_the_last_offset_stands():
    result = calculated(unanalyzed([("31", "fire", 100, 1.3), ("32", "fire", 100, 0.9)]))
    assert (capped(result), result[OFFSET]) == ({"31": 1, "32": 1}, pytest.approx(1 + 30 / 90))
    assert "The cap takes 20 of loss costs" in warnings_in(result)


def test_ipmfs_are_rebalanced_within_their_limits():
    purchases = [("31", "fire", 100, 1.45), ("31", "wind", 100, 0.55)]
    down = calculated(unanalyzed(purchases, value("pmf.31/property/capped_pmf", 0.854)))
    assert (down["pmf.31/fire/capped_pmf"], down["pmf.31/wind/capped_pmf"]) == (pytest.approx(1.208), 0.5)
    assert "limit" in down.figure("pmf.31/wind/capped_pmf").note
    up = calculated(unanalyzed(purchases, value("manual/31/property", 1.1)))
    assert (up["pmf.31/fire/capped_pmf"], up["pmf.31/wind/capped_pmf"]) == (1.5, pytest.approx(0.7))
    assert "above the cap" in warnings_in(up)


def test_target_out_of_reach_leaves_the_ipmfs_at_the_nearer_limit():
    purchases = [("31", "fire", 100, 1.0), ("31", "wind", 0, 0.6), ("31", "crime", 900, 0.9)]
    for target, limit in ((0.99, 1.5), (0.8, 0.5)):
        result = calculated(unanalyzed(purchases, value("pmf.31/property/capped_pmf", target)))
        assert (result["pmf.31/fire/capped_pmf"], result["pmf.31/wind/capped_pmf"]) == pytest.approx((limit, limit))
        assert f"not the PMF of {target:.3f}" in warnings_in(result)


def test_side_without_loss_costs_weights_its_coverages_equally():
    purchases = [("31", "fire", 0, 1.4), ("31", "wind", 0, 1.0), ("32", "fire", 100, 0.9)]
    result = calculated(unanalyzed(purchases))
    assert (result["pmf.31/fire/capped_pmf"], result["pmf.31/wind/capped_pmf"]) == pytest.approx((1.4 / 1.2, 1 / 1.2))
    assert result["summary/total/filed_change"] == pytest.approx(-0.1)


BOOKS = st.dictionaries(
    st.tuples(st.sampled_from(["31", "32", "33", "34", "35"]), st.sampled_from(["fire", "wind", "crime", "premises"])),
    st.tuples(st.integers(1, 1000), st.integers(50, 150).map(lambda points: points / 100)),
    min_size=1,
)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(BOOKS, st.sampled_from([0.9, 1.0, 1.1]))
def test_no_factor_ends_above_the_cap_and_no_revenue_is_lost_while_a_side_has_movable_room(book, ceiling):
    purchases = [(*key, *numbers) for key, numbers in book.items()]
    result = calculated(unanalyzed(purchases, settings={"all": {"pmf_max": ceiling}}))
    moved = 0
    for side in ("property", "liability"):
        if f"pmf-offset.{side}" not in result.exhibits:
            continue
        table = result.frame(f"pmf-offset.{side}").loc[list(capped(result, side))]
        assert table["capped_pmf"].max() <= ceiling
        assert max(column(result, "manual", side).values()) <= ceiling
        before = sum(m * ipmf for _, each, m, ipmf in purchases if (each == "premises") == (side == "liability"))
        lost = before + table["transfer"].sum() - table["capped_pmf"] @ table["monoline_loss_costs"]
        has_room = ((table["capped_pmf"] < ceiling - 1e-9) & (table["movable"] > 0)).any()
        assert lost == pytest.approx(0, abs=1e-7) if has_room else lost > -1e-7
        moved += table["transfer"].sum()
    assert moved == pytest.approx(0, abs=1e-7)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(BOOKS)
def test_rebalanced_ipmfs_average_the_capped_pmf_or_are_all_at_one_limit(book):
    result = calculated(unanalyzed([(*key, *numbers) for key, numbers in book.items()]))
    for top, target in capped(result).items() if "pmf-offset.property" in result.exhibits else ():
        weights = {each: m for (owner, each), (m, _) in book.items() if owner == top and each != "premises"}
        ipmfs = {each: result[f"pmf.{top}/{each}/capped_pmf"] for each in weights}
        movable = {round(ipmf, 9) for each, ipmf in ipmfs.items() if each != "crime"}
        mean = sum(ipmfs[each] * weights[each] for each in weights) / sum(weights.values())
        assert all(0.5 <= ipmf <= 1.5 for ipmf in movable)
        assert mean == pytest.approx(target) or movable <= ({0.5} if mean > target else {1.5})
