"""Minimum bias over territories and coverages, and the build-back after caps."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.exhibits.types.businessowners.small import SMALL, only_finding, small
from tests.support import calculated, cap, example, value, vary, warnings_in

CELLS = "segment,territory,coverage,loss_costs,losses,risks\n"
MARGINS = """
    segment,variable,level,loss_costs,losses,risks
    shop,territory,north,1200,1560,2000
    shop,territory,south,800,720,2000
    shop,coverage,walls,1200,1280,2000
    shop,coverage,stock,800,1000,2000
"""
PROPERTY_PAGES = ("loss-costs.property.buildings", "loss-costs.property.contents")


def formulas(result, variable):
    return result.frame(f"relativities.shop.{variable}")["formula"].dropna().to_dict()


def test_exactly_multiplicative_losses_give_back_their_factors():
    result = calculated(small())
    assert formulas(result, "territory") == {"north": 1.154, "south": 0.769}  # 1.2 and 0.8, over 1.04
    assert formulas(result, "coverage") == {"walls": 0.909, "stock": 1.136}  # 1 and 1.25, over 1.1
    assert "estimated" not in result.exhibits["relativities.shop.territory"].note


def test_margins_with_aggregates_in_the_cells_proportions_give_the_same_and_say_that_weights_are_estimated():
    result = calculated(small(cells=None, margins=MARGINS))
    assert formulas(result, "territory") == {"north": 1.154, "south": 0.769}
    assert "estimated" in result.exhibits["relativities.shop.territory"].note


def test_without_any_cell_weights_the_fit_is_the_one_way_relativities():
    loss_costs = SMALL.tables["loss_costs"].frame.drop(columns="aggregate")
    result = calculated(small(cells=None, margins=MARGINS, loss_costs=loss_costs))
    assert formulas(result, "territory") == {"north": 1.14, "south": 0.789}  # 1.3 and 0.9, over 1.14


def test_filled_column_of_cells_replaces_only_that_column_of_the_margins():
    cells = SMALL.tables["cells"].frame.drop(columns=["loss_costs", "losses"]).assign(risks=125)
    result = calculated(small(cells=cells, margins=MARGINS))
    assert result["relativities.shop.territory/north/credibility"] == 0.5
    assert result["relativities.shop.territory/north/weighted"] == 1.074  # √1.154


@pytest.mark.parametrize("seed", range(3))
def test_minimum_bias_agrees_with_a_poisson_glm(seed):
    glum = pytest.importorskip("glum")
    random = np.random.default_rng(seed)
    cells = pd.DataFrame(itertools.product("abcdefg", "xyz"), columns=["territory", "coverage"]).drop([4, 11])
    cells = cells.assign(segment="shop", current=1, risks=100, loss_costs=random.uniform(100, 9000, len(cells)))
    cells["losses"] = cells["loss_costs"] * random.lognormal(0, 0.5, len(cells))
    result = calculated(small(cells=cells, loss_costs=cells))

    design = pd.get_dummies(cells[["territory", "coverage"]], drop_first=True, dtype=float)
    model = glum.GeneralizedLinearRegressor(family="poisson", alpha=0, gradient_tol=1e-12)
    model.fit(design, cells["losses"] / cells["loss_costs"], sample_weight=cells["loss_costs"])
    coefficients = dict(zip(design, model.coef_, strict=True))
    for variable in ("territory", "coverage"):
        weights = cells.groupby(variable)["loss_costs"].sum()
        expected = np.exp([coefficients.get(f"{variable}_{level}", 0) for level in weights.index])
        figures = [result.figure(f"relativities.shop.{variable}/{level}/formula") for level in weights.index]
        unrounded = [figure.formula.operands[0].value for figure in figures]
        assert unrounded == pytest.approx(expected / np.average(expected, weights=weights), rel=1e-7)


def test_selection_on_a_levels_losses_moves_the_fit():
    result = calculated(small(value("relativities.shop.territory/south/losses", 1080)))
    assert formulas(result, "territory")["south"] > 0.95
    only_finding(result.findings, "2,640 by territory but to 2,280 by coverage")


@pytest.mark.parametrize(
    ("south", "lacking"),
    [("", "loss costs"), ("shop,south,walls,400,0,1000", "losses"), ("shop,south,walls,400,900,0", "risks")],
)
def test_empty_level_is_left_unmoved_with_a_warning(south, lacking):
    result = calculated(small(cells=CELLS + f"shop,north,walls,800,960,1000\nshop,north,stock,400,600,1000\n{south}"))
    assert result["relativities.shop.territory/south/weighted"] == 1
    assert f"have no {lacking}, so their own experience does not move them: South" in warnings_in(result)


def test_level_whose_cells_have_no_weight_draws_a_warning():
    loss_costs = SMALL.tables["loss_costs"].frame.assign(aggregate=[400, 0, 200, None])
    result = calculated(small(cells=None, margins=MARGINS, loss_costs=loss_costs))
    finding = only_finding(result.findings, "none of its cells has any weight")
    assert finding.figure == "relativities.shop.territory/south/formula"
    only_finding(result.findings, "2 of the 4 cells of 'shop' have no aggregate")


def test_fit_that_cannot_settle_draws_a_warning():
    # South writes only stock, and has all of the stock losses: the fit can only approach north's stock of 0.
    cells = CELLS + "shop,north,walls,800,960,1000\nshop,north,stock,400,0,1000\nshop,south,stock,400,400,1000"
    only_finding(calculated(small(cells=cells)).findings, "had not settled")


def test_one_variable_alone_gives_no_relativities_and_a_warning():
    margins = "\n".join(line for line in MARGINS.splitlines() if "coverage," not in line)
    result = calculated(small(cells=None, margins=margins))
    assert result["loss-costs.shop.walls/south/revised"] == 1.08
    only_finding(result.findings, "no loss costs by coverage")


def test_single_cell_takes_the_statewide_change():
    cell = "segment,territory,coverage,current,loss_costs,losses,risks\nshop,north,walls,2,2000,2100,1000"
    result = calculated(small(cells=cell, loss_costs=cell))
    assert result["loss-costs.shop.walls/north/revised"] == 2.16
    assert result.findings == ()


def capped_property(low, high, target):
    """The result, with its property cells, when their changes are capped and the statewide change is selected."""
    caps = [cap(f"{page}/*/selected_change", low, high) for page in PROPERTY_PAGES]
    selected = value("indication.property/total/selected_change", target)
    result = calculated(vary(example("businessowners"), selected, *caps, triangles=None))
    return result, pd.concat(result.frame(page).drop("total") for page in PROPERTY_PAGES)


def test_ten_percent_caps_cannot_reach_the_indication_and_say_so():
    result, cells = capped_property(-0.1, 0.1, 0.151)
    assert cells["selected_change"].tolist() == pytest.approx([0.1] * 10)
    only_finding(result.findings, "+15.1% is out of reach: with the caps and selections in force, build-back comes no")


def test_ten_percent_caps_are_built_back_to_a_change_that_they_allow():
    result, cells = capped_property(-0.1, 0.1, 0.08)
    assert cells["selected_change"].max() == 0.1
    assert np.average(cells["selected_change"], weights=cells["aggregate"]) == pytest.approx(0.08, abs=1e-12)
    assert result["summary/property/filed_change"] == pytest.approx(0.08, abs=0.002)  # the pages round to 0.001
    assert "out of reach" not in warnings_in(result)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(-25, 20), st.integers(0, 40), st.integers(-20, 30))
def test_build_back_comes_as_near_to_the_selected_change_as_any_caps_allow(least, width, points):
    low, high, target = least / 100, (least + width) / 100, points / 100
    result, cells = capped_property(low, high, target)
    changes, factor = cells["selected_change"], result["loss-costs.property/total/build_back"]
    assert changes.to_numpy() == pytest.approx(np.clip(factor * cells["indicated"] / cells["current"] - 1, low, high))
    # Over these ranges, a factor from 0.5 to 2 can take every cell to either cap.
    assert np.average(changes, weights=cells["aggregate"]) == pytest.approx(np.clip(target, low, high), abs=1e-9)
    assert ("out of reach" in warnings_in(result)) == (not low <= target <= high)
