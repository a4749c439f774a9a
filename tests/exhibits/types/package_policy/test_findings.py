"""Input that is wrong or incomplete ends in a finding that says where it is and what to do."""

import pytest

from tests.exhibits.types.package_policy.small import analyzed, cells
from tests.support import calculated, errors_of, exclude, value, warnings_in

MONOLINE, MOTEL, OFFICE = "10,a,,100,500,1.0,,9", "31,a,,100,500,1.2,,9", "32,a,,100,500,0.8,,9"
GOOD = cells(MONOLINE, MOTEL, OFFICE)
UNCLASSED = GOOD.replace(",a,", ",,")
BOUGHT = "top,coverage,loss_costs,current_ipmf\n31,fire,,1\n32,fire,,1\n"
TYPES = "top,property_pmf,liability_pmf\n"
YEARS = "coverage,top,class,year,loss_costs,losses\n"
SUPPLIED = "coverage,variable,level,formula\n"

ERRORS = {
    "table cells: Fire has no cells for its 'bailey' analysis": analyzed(None),
    "no cells for the monoline type of policy, '10'": analyzed(cells(MOTEL, OFFICE)),
    "no cells with all territories combined for the monoline": analyzed(cells("10,a,n,1,1,1,,1", MOTEL)),
    "Every monoline cell of Fire is excluded": analyzed(GOOD, exclude("cells.fire/10-a/experience_ratio")),
    "table cells, row 4, column top: '23' is not a type of policy": analyzed(GOOD.replace("32", "23")),
    "row 4, column coverage: No row of the table 'package_coverages' has the coverage 'fier'. Did you mean 'fire'?": (
        analyzed(GOOD.replace("fire,32", "fier,32"))
    ),
    "row 3, column class: The class is empty": analyzed(GOOD.replace("31,a", "31,")),
    "row 5, column class: 'total' is a name that the exhibits keep": analyzed(GOOD + "\nfire,10,total,,1,1,1,,1"),
    "row 5, column class: Fire has cells with all territories combined, but none for 'b'": (
        analyzed(GOOD + "\nfire,10,b,tn,1,1,1,,1")
    ),
    "row 3, column claims: The cell is empty": analyzed(GOOD.replace("1.2,,9", "1.2,,")),
    "row 2, column claims: The cell is empty": analyzed(GOOD.replace(",,9", ",,")),
    "row 2, column period_loss_costs: The cell is empty. It is needed for the credibility of 10": (
        analyzed(UNCLASSED.replace("500", ""), method="one-way")
    ),
    "row 2, column period_loss_costs: The cell is empty. It is needed for the cell's credibility": analyzed(
        GOOD.replace("500", ""), cell_years=YEARS + "fire,10,a,1,9,9\nfire,10,a,2,9,8\nfire,31,a,1,9,90"
    ),
    "'full_credibility' (Full credibility standard) is needed for 'fire.top'": (
        analyzed(GOOD, settings={"fire": {"full_credibility": None}})
    ),
    "'side' (Side) is needed for 'fire'": analyzed(GOOD, settings={"fire": {"side": None}}),
    "the lowest IPMF, 1.6, is above the highest": analyzed(GOOD, settings={"fire": {"ipmf_min": 1.6}}),
    "total/loss_costs: 'Fire, experience by cell: Total, latest year's loss costs' is 0": (
        analyzed(GOOD.replace("100", "0"))
    ),
    "weighted ratio' is 0.000, and must be above 0": analyzed(cells("10,,,1,1,0,,1", "31,,,1,1,0,,1")),
    "Check the level's cells for negative ratios": analyzed(GOOD.replace("0.8", "-0.1")),
    "row 5, column top: The one-way analysis of Fire has a second row for '31'": (
        analyzed(GOOD + "\nfire,31,b,,1,1,1,,1", method="one-way")
    ),
    "row 5, column territory: The one-way analysis of Fire takes no rows for single territories": (
        analyzed(GOOD + "\nfire,31,a,tn,1,1,1,,1", method="one-way")
    ),
    "pools the packages by itself": analyzed(UNCLASSED.replace("32", "multiline"), method="one-way"),
    "Fire has experience for monoline only": analyzed(cells("10,,,1,1,1,,1"), method="one-way"),
    "row 4, column top: '10' is not a type of package policy": analyzed(GOOD, package_coverages=BOUGHT + "10,fire,,1"),
    "column coverage: 'property' is a name": analyzed(GOOD, package_coverages=BOUGHT + "31,property,1,1"),
    "table policy_types, row 3, column property_pmf: The cell is empty": (
        analyzed(GOOD, policy_types=TYPES + "31,1,\n32,,")
    ),
    "figure pmf.31/fire/indicated_pmf": analyzed(GOOD, value("pmf.31/fire/indicated_change", -1)),
    "figure manual/31/property": analyzed(GOOD, value("summary/31-property/selected_change", -5)),
}
WARNINGS = {
    "is a part of the cell '31-b', which has no row": analyzed(GOOD + "\nfire,10,b,,1,1,1,,1\nfire,31,b,tn,1,1,1,,1"),
    "32 has neither loss costs nor cells of its own in Fire": analyzed(cells(MONOLINE, MOTEL)),
    "32 has cells in Fire, but no IPMF takes its indicated change": (
        analyzed(GOOD, package_coverages=BOUGHT.replace("32,fire,,1\n", ""))
    ),
    "In Fire, 32 has no losses": analyzed(GOOD.replace("0.8", "0")),
    "In Fire, 10 Monoline has no loss costs in kept cells": analyzed(GOOD.replace("10,a,,100", "10,a,,0")),
    "'10' is the monoline type of policy, so its PMFs are not used": (
        analyzed(GOOD, policy_types=TYPES + "10,1,\n31,1,\n32,1,")
    ),
    "'wind', so it moves no factor": analyzed(
        GOOD + "\nwind,10,,,1,1,1,,1", settings={"wind": {"full_credibility": 1}}
    ),
    "its yearly experience is not used": analyzed(UNCLASSED, method="one-way", cell_years=YEARS + "fire,10,,1,9,9"),
    "The review has no coverage 'wind'": analyzed(GOOD, supplied_relativities=SUPPLIED + "wind,top,31,1.1"),
    "The review has no coverage 'fier'": analyzed(GOOD, cell_years=YEARS + "fier,10,a,1,9,9"),
    "its supplied relativities are not used": (
        analyzed(GOOD, method="none", supplied_relativities=SUPPLIED + "fire,top,31,1.1")
    ),
    "does not use weighted ratios": analyzed(UNCLASSED.replace("1.2,,", "1.2,1.1,"), method="one-way"),
    "is 40.000, which is outside 0 to 1": analyzed(GOOD, value("relativities.fire.class/a/credibility", 40)),
}


@pytest.mark.parametrize("expected", ERRORS)
def test_error_says_what_is_wrong_and_what_to_do(expected):
    (error,) = errors_of(ERRORS[expected])
    assert expected in str(error)
    assert error.remedy


@pytest.mark.parametrize("expected", WARNINGS)
def test_doubtful_input_is_calculated_with_a_warning(expected):
    assert expected in warnings_in(calculated(WARNINGS[expected]))


def test_sound_input_draws_no_warning():
    assert calculated(analyzed(GOOD, settings={"fire": {"full_credibility": 100}})).findings == ()


def test_side_without_coverages_has_no_segment_and_keeps_its_pmf_on_the_page():
    result = calculated(analyzed(GOOD, policy_types=TYPES + "31,1,0.85\n32,1,\n33,0.9,"))
    assert (result["manual/31/liability"], result["manual/33/property"]) == (0.85, 0.9)
    assert "manual/32/liability" not in result.figures
    assert list(result.exhibits["summary"].rows) == ["31-property", "31", "32-property", "32", "property", "total"]
    assert "31 has a liability PMF but no liability coverage" in warnings_in(result)


def test_one_way_analysis_takes_a_single_row_for_each_policy_whatever_its_class():
    result = calculated(analyzed(GOOD, method="one-way"))
    assert [result[f"relativities.fire.top/{top}/indicated_change"] for top in ("31", "32")] == [0.2, -0.2]
