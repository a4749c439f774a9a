"""Cells, their totals and their empirical Bayes credibility. Expected values are worked by hand."""

import pytest

from tests.exhibits.types.package_policy.small import analyzed, cells, column
from tests.support import calculated, exclude, value, warnings_in

BY_TERRITORY = cells(
    "10,a,n,100,900,1.0,,10",
    "10,a,s,300,100,2.0,,20",
    "10,b,n,100,500,0.5,,30",
    "31,a,n,200,500,1.0,,40",
    "31,b,s,200,500,1.5,,50",
    "32,b,n,100,500,1.0,,60",
)
WITH_PARTS = cells(
    "10,,,100,,1.0,,80", "31,,,100,,1.2,,80", "32,,,200,,0.9,,80", "10,,tn,10,,2.0,,9", "31,,tn,30,,1,,16"
)


def test_totals_are_weighted_by_the_latest_year_and_territories_divide_by_the_whole():
    result = calculated(analyzed(BY_TERRITORY))
    assert result["cells.fire/10-a/experience_ratio"] == 1.75
    assert result["cells.fire/total/weighted_ratio"] == pytest.approx(1.35)
    assert result["cells.fire/total-b/claims"] == 140
    assert result["cells.fire.s/total/relativity"] == pytest.approx(1.8 / 1.35)
    assert "cells.fire/10-a/balanced" not in result.figures


@pytest.mark.parametrize(("method", "total"), [("least-squares", 1.067), ("bailey", 3.2 / 3)])
def test_only_least_squares_rounds_the_totals(method, total):
    result = calculated(analyzed(cells("10,,,1,1,1.0,,1", "31,,,1,1,1.0,,1", "32,,,1,1,1.2,,1"), method=method))
    assert result["cells.fire/total/experience_ratio"] == pytest.approx(total)
    assert result["cells.fire/32/relativity"] == pytest.approx(1.2 / total)


def test_excluded_cell_leaves_totals_volumes_and_fit_but_not_the_packages_loss_costs():
    result = calculated(analyzed(BY_TERRITORY, exclude("cells.fire.s/31-b/experience_ratio")))
    without = calculated(analyzed(BY_TERRITORY.replace("fire,31,b,s,200,500,1.5,,50\n", "")))
    for variable in ("top", "class", "territory"):
        assert result.frame(f"relativities.fire.{variable}").equals(without.frame(f"relativities.fire.{variable}"))
    assert result["cells.fire.s/31-b/experience_ratio"] == 1.5
    assert (result["cells.fire/31-b/loss_costs"], result["cells.fire/31-b/experience_ratio"]) == (0, 0)
    assert result["pmf.31/fire/loss_costs"] == 400


def test_excluding_a_row_of_the_whole_excludes_it_in_every_territory():
    result = calculated(analyzed(BY_TERRITORY, exclude("cells.fire/10-a/experience_ratio")))
    assert [result[f"cells.{each}/total/loss_costs"] for each in ("fire", "fire.n", "fire.s")] == [600, 400, 200]
    assert "Excluded" in result.figure("cells.fire.s/10-a/experience_ratio").note


def test_excluding_a_whole_territory_is_not_taken_for_an_idle_selection():
    bought = "top,coverage,loss_costs,current_ipmf\n31,fire,400,1\n32,fire,100,1"
    result = calculated(analyzed(BY_TERRITORY, exclude("cells.fire.s/*/experience_ratio"), package_coverages=bought))
    assert result["cells.fire/total/loss_costs"] == 500
    assert [finding for finding in result.findings if finding.selection is not None] == []


def test_parts_give_their_territory_its_credibility_and_are_not_fitted():
    standard = {"fire.territory": {"full_credibility": 100}}
    result = calculated(analyzed(WITH_PARTS, settings=standard))
    assert column(result, "cells.fire", "loss_costs") == {"10": 100, "31": 100, "32": 200, "total": 400}
    assert column(result, "relativities.fire.top", "formula") == pytest.approx({"10": 1, "31": 1.2, "32": 0.9})
    assert result["relativities.fire.territory/tn/credibility"] == 0.5
    assert result["relativities.fire.territory/tn/balanced"] == 1
    excluded = calculated(analyzed(WITH_PARTS, exclude("cells.fire/31/experience_ratio"), settings=standard))
    assert excluded["relativities.fire.territory/tn/credibility"] == pytest.approx(0.3)


# Four cells have two years of 100 each, at their mean ± 0.1, and means of 0.6, 0.8, 1.2 and 1.4.
# within = 4 × 2 × 100 × 0.01 / 4 = 2; between = (200 × 0.4 − 3 × 2) / (800 − 200) = 74 / 600; K = 1200 / 74.
FOUR = cells("10,a,,50,200,0.6,,9", "10,b,,50,200,0.8,,9", "31,a,,50,200,1.2,,9", "32,b,,50,0,1.4,,9")
K = 1200 / 74
GROUP = "cell-credibility.fire/all"


def years(means=(0.6, 0.8, 1.2, 1.4), swings=(-0.1, 0.1), more=""):
    rows = [
        f"fire,{cell},,{2015 + year},100,{100 * (mean + swing)}"
        for cell, mean in zip(("10,a", "10,b", "31,a", "32,b"), means, strict=False)
        for year, swing in enumerate(swings)
    ]
    return "\n".join(["coverage,top,class,territory,year,loss_costs,losses", *rows, more])


def test_buhlmann_straub_weights_each_cell_against_its_group():
    result = calculated(analyzed(FOUR, cell_years=years(more="fire,10,a,,2017,0,55\nfire,10,b,,2017,-5,55")))
    earned = 0.75 + 0.25 * 200 / (200 + K)
    complement = (earned * 2.6 + 0.75 * 1.4) / (3 * earned + 0.75)
    assert (result[f"{GROUP}/cells"], result[f"{GROUP}/k"]) == (4, pytest.approx(K))
    assert result[f"{GROUP}/complement"] == pytest.approx(complement)
    assert (result["cells.fire/10-a/credibility"], result["cells.fire/32-b/credibility"]) == (
        pytest.approx(earned),
        0.75,
    )
    assert result["cells.fire/32-b/weighted_ratio"] == pytest.approx(0.75 * 1.4 + 0.25 * complement)


def test_k_weights_years_and_cells_of_unequal_size():
    """Means 1.5 (of 400) and 0.5 (of 100): within = 300 / 1, between = (80 − 300) / 160 < 0, until they spread."""
    rows = "coverage,top,class,year,loss_costs,losses\nfire,10,a,1,100,0\nfire,10,a,2,300,600\nfire,10,b,1,100,"
    assert f"{GROUP}/k" not in calculated(analyzed(FOUR, cell_years=rows + "50")).figures
    # With a second mean of 4.5: between = (400 × 0.36 + 100 × 5.76 − 300) / 160 = 2.625.
    assert calculated(analyzed(FOUR, cell_years=rows + "450"))[f"{GROUP}/k"] == pytest.approx(300 / 2.625)


@pytest.mark.parametrize(
    "yearly",
    [years(means=[0.6]), years(swings=[0]), years(means=[1.0] * 4), years(means=[0.7] * 4, swings=[0, 0, 0])],
    ids=["one cell", "one year", "no variance between", "no variance at all"],
)
def test_without_a_k_cells_have_the_least_credibility_until_one_is_selected(yearly):
    result = calculated(analyzed(FOUR, cell_years=yearly))
    assert f"{GROUP}/k" not in result.figures
    assert set(column(result, "cells.fire", "credibility").values()) == {0.75}
    selected = calculated(analyzed(FOUR, value(f"{GROUP}/k", 200), cell_years=yearly))
    assert selected["cells.fire/10-a/credibility"] == 0.875


def test_excluded_cell_leaves_its_group_and_a_supplied_ratio_stands():
    """Of three cells: within = 2, between = (200 × (0.28 × 2 / 3) − 4) / 400 = 1 / 12."""
    rows = FOUR.replace("0.6,,", "0.6,0.9,")
    result = calculated(analyzed(rows, exclude("cells.fire/32-b/experience_ratio"), cell_years=years()))
    assert (result[f"{GROUP}/cells"], result[f"{GROUP}/k"]) == (3, pytest.approx(24))
    assert result["cells.fire/10-b/credibility"] == 1
    assert result["cells.fire/10-a/weighted_ratio"] == 0.9
    assert result.figure("cells.fire/10-a/weighted_ratio").entered


def test_groups_are_by_type_of_policy_and_territory():
    types = "top,property_pmf,credibility_group\n10,,monoline\n31,1,premises\n32,1,"
    yearly = "coverage,top,class,territory,year,loss_costs,losses\nfire,10,a,n,2016,1,1\nfire,10,z,n,2016,1,1"
    result = calculated(analyzed(BY_TERRITORY, policy_types=types, cell_years=yearly))
    counts = {"monoline-n": 2, "monoline-s": 1, "premises-n": 1, "premises-s": 1, "all-n": 1}
    assert column(result, "cell-credibility.fire", "cells") == counts
    assert "table cell_years, row 3, column top: Some yearly rows of Fire" in warnings_in(result)
