"""Selections and N.C.s on the factors, and what the summary and the manual page make of them."""

import random

import pytest

import exhibits
from tests.exhibits.types.package_policy.small import analyzed, cells, column, unanalyzed, with_every_exhibit
from tests.support import calculated, cap, example, exclude, no_change, value, vary, warnings_in

# Uncapped, the property PMFs are 1.1, 0.8 and 0.9. The offset of 1 + 10 / 170 takes 32 to 0.847 and 33 to 0.953.
PURCHASES = [("31", "fire", 100, 1.1), ("32", "fire", 100, 0.8), ("33", "fire", 100, 0.9), ("32", "premises", 100, 0.7)]
PMFS = {"31-property": 0.95, "32-property": 0.875, "33-property": 0.9, "32-liability": 0.75}


def selected(*selections):
    return calculated(unanalyzed(PURCHASES, *selections, pmfs=PMFS))


def test_manual_page_and_summary_show_old_and_new_factors():
    result = selected()
    assert column(result, "manual", "property") == {"31": 1, "32": 0.85, "33": 0.95}
    assert result.frame("manual").loc["32"].tolist() == [0.9, 0.875, 0.85, 0.75, 0.7, 1]
    assert result.exhibits["manual"].manual["property"] == "current_property"
    row = result.frame("summary").loc["33-property"]
    assert row[["current_pmf", "indicated_pmf", "capped_pmf", "manual_pmf"]].tolist() == pytest.approx(
        [0.9, 0.9, 162 / 170, 0.95]
    )
    assert result["summary/32/filed_change"] == pytest.approx((80 * (0.85 / 0.875 - 1) + 70 * (0.7 / 0.75 - 1)) / 150)
    assert result["summary/property/indicated_change"] == pytest.approx(2.8 / 2.725 - 1)


def test_manual_and_ipmfs_follow_a_selected_change_and_the_offset_is_not_spread_again():
    result = selected(value("summary/33-property/selected_change", 0.02))
    assert column(result, "manual", "property") == {"31": 1, "32": 0.85, "33": 0.92}
    assert result["summary/33-property/filed_change"] == pytest.approx(0.92 / 0.9 - 1)
    assert (result["pmf.33/fire/capped_pmf"], result["pmf.32/fire/capped_pmf"]) == pytest.approx((0.92, 144 / 170))


@pytest.mark.parametrize(
    ("address", "frozen"),
    [
        ("summary/32-property/selected_change", {"32-property"}),
        ("summary/32/selected_change", {"32-property", "32-liability"}),
        ("summary/liability/selected_change", {"32-liability"}),
        ("summary/total/selected_change", set(PMFS)),
        ("summary/*/selected_change", set(PMFS)),
        ("pmf.32/liability/indicated_change", {"32-liability"}),
        ("pmf.32/total/indicated_change", {"32-property", "32-liability"}),
        ("pmf.statewide/property/indicated_change", {"31-property", "32-property", "33-property"}),
        ("pmf.statewide/total/indicated_change", set(PMFS)),
    ],
)
def test_no_change_keeps_the_factors_under_it_and_leaves_the_others_as_they_were(address, frozen):
    result, before = selected(no_change(address)), selected()
    for top, coverage, _, ipmf in PURCHASES:
        side = "liability" if coverage == "premises" else "property"
        page, implicit, key = f"manual/{top}/{side}", f"pmf.{top}/{coverage}/capped_pmf", f"{top}-{side}"
        expected = (PMFS[key], ipmf) if key in frozen else (before[page], before[implicit])
        assert (result[page], result[implicit]) == expected
        assert (result.figure(f"summary/{key}/filed_change").text == "N.C.") == (key in frozen)
    assert (result.overall.text == "N.C.") == (frozen == set(PMFS))
    assert warnings_in(result, apart_from="inputs-disagree") == ""


def test_frozen_side_enters_the_offset_at_its_current_pmf():
    result = selected(no_change("pmf.31/property/indicated_change"))
    assert column(result, "manual", "property") == {"31": 0.95, "32": 0.8, "33": 0.9}


def test_selection_under_a_no_change_warns_and_a_later_value_undoes_the_no_change():
    total = "summary/total/selected_change"
    under = selected(no_change(total), value("manual/32/property", 0.5), value("summary/32/selected_change", 0.5))
    assert (under["manual/32/property"], under["summary/32/selected_change"]) == (0.875, 0)
    assert warnings_in(under).count("because an N.C. freezes that figure") == 2
    undone = selected(no_change(total), value(total, 0))
    assert undone["manual/32/property"] == 0.85
    assert "changes only what is reported" in warnings_in(undone)


@pytest.mark.parametrize(
    "address",
    [
        "relativities.fire.top/31/indicated_change",
        "pmf.31/fire/indicated_change",
        "pmf.statewide/fire/indicated_change",
    ],
)
def test_frozen_coverage_ignores_its_differential_which_a_value_of_0_does_not(address):
    rows = cells("10,,,100,,1.0,,1", "31,,,100,,1.2,,1")
    bought = "top,coverage,current_ipmf,differential\n31,fire,0.9,0.8"
    settings = {"all": {"pmf_max": 0.85}}
    review = analyzed(rows, ipmfs={"31": 1}, settings=settings, package_coverages=bought)
    frozen = calculated(vary(review, no_change(address)))
    assert (frozen.figure("pmf.31/fire/indicated_change").text, frozen["pmf.31/fire/capped_pmf"]) == ("N.C.", 0.9)
    zero = calculated(vary(review, value("relativities.fire.top/31/indicated_change", 0)))
    assert zero["pmf.31/fire/capped_pmf"] == pytest.approx(0.72)


def test_any_selection_on_any_kind_of_figure_gives_a_whole_manual_page_or_a_finding():
    rng, review, kinds = random.Random(4), with_every_exhibit(), {}
    for figure in calculated(review).all_figures():
        detail = figure.exhibit.rows[figure.row].detail
        kinds.setdefault((figure.exhibit.name.split(".")[0], figure.column, detail), []).append(figure)
    for figures in kinds.values():
        figure = rng.choice(figures)
        choices = [value(figure.address, number) for number in (0, -1, 1.7 * (figure.value or 1))]
        choices += [cap(figure.address, high=0.5), *[no_change(figure.address)] * 3 * figure.freezable]
        selection = rng.choice([*choices, *[exclude(figure.address)] * 3 * figure.excludable])
        result = exhibits.calculate(vary(review, selection))
        assert all(each.remedy and "does not provide for" not in each.message for each in result.findings), selection
        if result.ok:
            assert result.frame("manual").gt(0).all(axis=None), selection
            assert result.overall is result.figure("summary/total/filed_change"), selection


def test_the_pooled_ipmf_is_reported_before_and_after_a_selection():
    selected = value("relativities.inland-marine.top/multiline/indicated_change", 0.1)
    result = calculated(vary(example("package-policy"), selected))
    pooled = result.frame("ipmf.inland-marine").loc["multiline"]
    assert [*pooled[["current_ipmf", "indicated_ipmf", "selected_ipmf"]]] == pytest.approx([0.91, 0.91, 1.001])
