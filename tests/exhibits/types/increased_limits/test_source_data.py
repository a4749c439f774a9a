"""Inputs that give numbers which are otherwise entered. Expected values are by hand, or by a plain loop."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from tests.exhibits.types.increased_limits.cases import TABLES, frame_of, from_occurrences, simulated, small, tennessee
from tests.support import calculated, errors_of, no_change, value, vary

GROUPS = "state,group,complement,credibility_k\ntn,a,east,150\nky,a,east,150\nNC,nc,east,300\nca,ca,west,100"
CLASSES = "class,segment\n101,table-1\n102,table-2\n103,table-3"
TRIANGLES = """segment,scope,period_end,age_months,losses
    a-alae,multistate,2015-12-31,12,50
    a-alae,multistate,2015-12-31,24,100
    a-alae,multistate,2015-12-31,36,150
    a-alae,multistate,2016-12-31,12,100
    a-alae,multistate,2016-12-31,24,200
    a-alae,multistate,2017-12-31,12,90
    a-indemnity,multistate,2015-12-31,12,300
    a-indemnity,multistate,2015-12-31,24,600
    a-indemnity,multistate,2015-12-31,36,750
    a-indemnity,multistate,2016-12-31,12,400
    a-indemnity,multistate,2016-12-31,24,800
    a-indemnity,multistate,2017-12-31,12,100
"""
FREQUENCY = "weight,r,beta\n3,2,4\n1,1,0.5"
MANUAL = """segment,occurrence_limit,aggregate_limit,current_factor,loss_weight
    a,1000,2000,1,
    a,2000,4000,1.23,1
    a,4000,8000,1.31,3
    a,4000,12000,,0
"""


def checks(result):
    return [(each.code, each.column) for each in result.findings if each.weight != "note"]


def where(review):
    return [(error.table, error.row, error.column) for error in errors_of(review)]


def test_the_variance_of_counts_is_the_default_of_the_risk_load():
    # The means are 0.5 and 2, and the second moments 0.875 and 10.
    result = calculated(small(frequency=FREQUENCY, assumptions={"all": {"risk_d": None}}))
    assert result["frequency/total/variance"] == pytest.approx(0.75 * 0.875 + 0.25 * 10 - 0.875**2)
    assert result["frequency/total/risk_d"] == 1.732
    written = calculated(small(assumptions={"all": {"risk_d": 1.732}}))
    assert result["moments.a/2000/process"] == written["moments.a/2000/process"]
    assert checks(result) == []


def test_a_written_variance_wins_with_a_check():
    result = calculated(small(frequency=FREQUENCY))
    assert result["moments.a/2000/process"] == calculated(small())["moments.a/2000/process"]
    assert ("inputs-disagree", "risk_d") in checks(result)


def test_triangles_give_the_ratios_but_for_the_latest_year():
    result = calculated(small(triangles=TRIANGLES, alae_ratios=None, assumptions={"all": {"tail_factor": 1}}))
    years = result.frame("alae.a")
    assert [*years.loc["2016", ["ultimate_alae", "ultimate_indemnity", "ratio"]]] == [300, 1000, 0.3]
    assert list(years.index) == ["2015", "2016", "average", "total"]
    assert result["alae.a/total/per_occurrence"] == 200  # 800 × the mean of 0.2 and 0.3
    assert checks(result) == []


def test_a_development_selection_reaches_the_factors_and_an_entered_ratio_is_overruled():
    selected = value("development.a-alae.multistate/selected/24", 2.5)
    result = calculated(small(selected, triangles=TRIANGLES, assumptions={"all": {"tail_factor": 1}}))
    assert result["factors.a/2000/alae"] == 280  # 800 × the mean of 0.2 and 0.5
    assert ("entered-replaced", "ratio") in checks(result)


def test_one_triangle_alone_leaves_the_entered_ratios():
    result = calculated(small(triangles=TRIANGLES.partition("a-indemnity")[0]))
    assert result["alae.a/average/ratio"] == 0.25
    assert checks(result) == [("table-not-used", "")]


def test_a_review_without_triangles_lists_no_development_assumption():
    assert "assumptions/all/tail_factor" not in calculated(small()).figures


def pages(*selections, manual=MANUAL):
    pinned = [value("manual.a/2000-4000/selected_factor", 1.25), value("manual.a/4000-8000/selected_factor", 1.33)]
    return small(*(selections or pinned), frequency=FREQUENCY, manual=manual, assumptions={"all": {"risk_d": None}})


def test_with_weights_the_filed_change_is_that_of_the_pages():
    result = calculated(pages())
    by_limit = calculated(small())
    for row in ("a", "total"):
        assert (result[f"summary/{row}/page_current"], result[f"summary/{row}/page_factor"]) == (1.29, 1.31)
        assert result[f"summary/{row}/filed_change"] == pytest.approx(1.31 / 1.29 - 1)
        assert result[f"summary/{row}/selected_change"] == by_limit[f"summary/{row}/selected_change"]
    assert {code for code, _ in checks(result)} <= {"inconsistent-factors"}


def test_no_change_holds_weighted_pages_and_a_selected_mean_blocks_approval():
    assert calculated(pages(no_change("summary/total/selected_change"))).overall.text == "N.C."
    findings = calculated(pages(value("summary/a/page_factor", 1.3))).findings
    assert "filed-parted-from-pages" in [each.code for each in findings if each.weight == "blocks"]


def test_faults_in_the_new_tables_are_refused_at_their_cells():
    assert where(pages(manual=MANUAL.replace(",,0", ",,2"))) == [("manual", 5, "current_factor")]
    assert where(small(triangles=TRIANGLES.replace("a-alae", "b-alae"))) == [("triangles", 2, "segment")]
    assert where(small(class_tables="class,segment\n101,b")) == [("class_tables", 2, "segment")]
    assert where(replace(small(state_groups=GROUPS), state="TX")) == [("state_groups", None, "state")]


def test_every_table_needs_page_weights_once_one_has_them():
    manual = frame_of(tennessee(), "manual")
    manual["loss_weight"] = np.where(manual["segment"] == "table-2", np.nan, 1)
    (error,) = errors_of(tennessee(manual=manual))
    assert "'table-2'" in error.message


def fitted(records, **changes):
    """So few occurrences leave too little in the tail to fit, so its shape is selected."""
    return from_occurrences(records, *(value(f"survival.{each}/total/tail_alpha", 1.2) for each in TABLES), **changes)


@pytest.fixture(scope="module")
def records():
    frame = simulated(20_000, 1).copy()
    return frame.astype({"segment": object, "scope": object, "indemnity": float})


def test_states_and_classes_sort_the_occurrences_as_scope_and_segment_do(records):
    states = np.where(records["scope"] == "complement", "nc", np.where(records.index % 2, "TN", "ky"))
    classes = records["segment"].map(dict(zip(TABLES, ["101", "102", "103"], strict=True))).fillna("999")
    # A segment that is given outranks the class.
    keeps = (records.index % 3 == 0) & records["segment"].notna()
    coded = records.assign(scope=None, state=states, segment=records["segment"].where(keeps))
    coded["class"] = classes.mask(keeps, "101")
    western = coded.index < 500
    coded.loc[western, "state"] = "ca"

    unset = {"all": {"credibility_k": None}}
    review = fitted(coded, state_groups=GROUPS, class_tables=CLASSES, assumptions=unset)
    result = calculated(replace(review, state="Tn"))
    plain = calculated(fitted(records[~western], assumptions={"all": {"credibility_k": 150}}))
    assert (result["occurrences/total/other_states"], result["occurrences/total/rows"]) == (500, len(records))
    for name in ("survival.table-1", "factors.table-3"):
        assert result.frame(name).equals(plain.frame(name))
    assert checks(result) == checks(plain)

    coded.loc[700, "state"] = "zz"
    assert where(replace(vary(review, occurrences=coded), state="TN")) == [("occurrences", 702, "state")]


def by_weights(records, **tables):
    weightless = {name: frame_of(fitted(records), name).drop(columns="loss_weight") for name in ("tables", "limits")}
    return calculated(fitted(records, assumptions={"all": {"loss_weight_years": 3}}, **weightless | tables))


def test_loss_weights_match_a_plain_loop(records):
    known = records[records["segment"].notna()].copy()
    known.loc[known.index % 7 == 0, "policy_limit"] = 450_000
    known.loc[known.index % 11 == 0, "policy_limit"] = 25_000
    result = by_weights(known)
    current = frame_of(fitted(known), "limits").dropna(subset="current_factor")
    limits = {segment: sorted(rows["limit"]) for segment, rows in current.groupby("segment")}
    losses = defaultdict(lambda: defaultdict(float))
    for row in known.itertuples():
        if row.scope != "complement" and not row.attachment > 0 and row.accident_year >= 2015:
            limit = max(
                (each for each in limits[row.segment] if each <= row.policy_limit), default=limits[row.segment][0]
            )
            losses[row.segment][int(limit)] += min(row.indemnity, row.policy_limit, 100_000)
    everything = sum(sum(each.values()) for each in losses.values())
    for segment, by_limit in losses.items():
        assert result[f"summary/{segment}/loss_weight"] == pytest.approx(sum(by_limit.values()) / everything)
        for limit, amount in by_limit.items():
            assert result[f"weights.{segment}/{limit}/losses"] == pytest.approx(amount)
            assert result[f"changes.{segment}/{limit}/loss_weight"] == pytest.approx(amount / sum(by_limit.values()))


def test_the_worked_weights_with_an_occurrence_of_unknown_table_shared_out(records):
    columns = ["segment", "accident_year", "payment_year", "indemnity", "policy_limit"]
    added = [("table-1", 40_000, 500_000), ("table-1", 250_000, 500_000), ("table-1", 60_000, 1_000_000)]
    added += [("table-2", 1, 500_000), ("table-3", 1, 500_000), (None, 0.001, 2_000_000)]
    rows = records[(records["accident_year"] < 2015) | (records["scope"] == "complement")].reset_index(drop=True)
    for segment, indemnity, limit in added:
        rows.loc[len(rows), columns] = (segment, 2016, 2017, indemnity, limit)
    result = by_weights(rows)
    weights = [result[f"weights.table-1/{limit}/loss_weight"] for limit in (500_000, 1_000_000)]
    assert weights == pytest.approx([0.7, 0.3])
    assert sum(result[f"weights.{table}/2000000/losses"] for table in TABLES) == pytest.approx(0.001)


def test_a_selection_on_a_cell_blocks_approval_until_the_pages_have_weights():
    weightless = frame_of(pages(), "manual").drop(columns="loss_weight")
    findings = calculated(pages(manual=weightless)).findings
    (blocking,) = [each for each in findings if each.code == "summary-cannot-follow"]
    assert blocking.weight == "blocks"
    assert "'loss_weight'" in blocking.remedy
