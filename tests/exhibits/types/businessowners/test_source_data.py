"""Tables that give numbers which are otherwise entered, and ordinary data with recoveries or empty years."""

from dataclasses import replace

import pytest

import exhibits
from exhibits.intake import read_table
from exhibits.render.pdf import manual
from tests.exhibits.types.businessowners.small import SMALL, place, small
from tests.support import calculated, errors_of, example, example_result, no_change, value, vary

COMPONENT = "component,segment,loss_type,exposure_series,expense_segment\nfire,shop,fire,values,property"
RENEWALS = """series,year,prior_amount,amount,prior_loss_costs
    values,2019,1000,1020,300
    values,2019,50,53,100
    values,2018,100,90,0
    values,2018,100,130,0
"""
PARTS = """segment,year,part,losses,alae,expense
    property,2019,agency,700,100,90
    property,2019,direct-writer,200,,10
"""
SOURCES = small(components=COMPONENT, renewals=RENEWALS, expense_parts=PARTS)
EXCESS = "loss_type,period_end,premium,losses,normal_losses\nfire,2018-12-31,{},100,100\nfire,2019-12-31,{},200,100"
HISTORY = "period_end,premium,losses\n2017-12-31,900,5000\n2018-12-31,1000,500\n2019-12-31,2001,700"


def checks(result):
    return [(each.code, each.table, each.column) for each in result.findings if each.weight != "note"]


def test_renewals_give_each_years_growth_by_their_prior_loss_costs():
    result = calculated(SOURCES)
    assert result["renewals.values/2019/change"] == 0.03
    assert result["renewals.values/2018/change"] == 0.1  # without weights, the plain mean
    assert result["net-trend.shop/values/exposure_factor"] == 1.03
    assert checks(result) == []


def test_renewals_replace_only_their_own_years_and_a_difference_is_named():
    entered = "series,year,change\nvalues,2017,0.02\nvalues,2018,\nvalues,2019,0.05"
    result = calculated(vary(SOURCES, exposure_changes=entered))
    assert [result[f"exposure-trend.values/{year}/annual_change"] for year in (2017, 2018, 2019)] == [0.02, 0.1, 0.03]
    assert checks(result) == [("entered-replaced", "exposure_changes", "change")]


def test_expense_parts_add_up_to_the_year_of_the_ratio():
    entered = "segment,year,losses,expense\nproperty,2018,100,20\nproperty,2019,,"
    result = calculated(vary(SOURCES, expenses=entered))
    year = result.frame("expense-parts.property").loc["2019"]
    assert [*year[["agency_losses", "direct_writer_expense", "losses", "expense"]]] == [700, 10, 900, 100]
    assert (result["expense.property/2018/ratio"], result["expense.property/2019/ratio"]) == (0.2, 0.1)
    assert checks(result) == []


def test_a_loss_type_gets_its_share_of_the_premium_over_its_own_years():
    result = calculated(small(excess_years=EXCESS.format("", 500), property_history=HISTORY))
    assert [*result.frame("excess.fire")["premium"][:2]] == [250, 500]
    assert result["excess.fire/total/multiplier"] == 1.333  # 1 + 0.2 / (0.4 + 0.2)
    assert checks(result) == []


@pytest.mark.parametrize(
    ("tables", "where"),
    [
        ({"renewals": RENEWALS.replace(",53,", ",0,")}, ("renewals", 3, "amount")),
        ({"exposure_changes": "series,year,change\nvalues,2017,"}, ("exposure_changes", 2, "change")),
        ({"expense_parts": PARTS + "proprety,2019,agency,1,,1"}, ("expense_parts", 4, "segment")),
        ({"expenses": "segment,year,losses,expense\nproperty,2018,,20"}, ("expenses", 2, "losses")),
        ({"excess_years": EXCESS.format("", 500)}, ("excess_years", 2, "premium")),
        (
            {"excess_years": EXCESS.format("", ""), "property_history": HISTORY.replace("2018", "2016")},
            ("excess_years", 2, "period_end"),
        ),
    ],
)
def test_a_number_that_nothing_gives_is_refused_at_its_cell(tables, where):
    assert [place(error) for error in errors_of(vary(SOURCES, **tables))] == [where]


def with_credits(*selections):
    loss_costs = SMALL.tables["loss_costs"].frame.assign(current_credit=[0.137, 0.1, None, None])
    wind = "segment,coverage,losses\nshop,walls,128\nshop,stock,50"
    pinned = value("loss-costs.shop.walls/north/revised", 1.48)
    return calculated(small(*(selections or [pinned]), loss_costs=loss_costs, wind_losses=wind))


def test_a_credit_is_set_against_the_one_in_force():
    result = with_credits()
    north = result.frame("wind-credits.shop.walls").loc["north"]
    assert [*north[["credit", "current", "filed_change"]]] == pytest.approx([0.148, 0.137, 0.0803], abs=5e-5)
    pages = {name: manual.Page([result.exhibits[f"wind-credits.shop.{name}"]]) for name in ("walls", "stock")}
    marked = {name: str(manual.print_page(page, "1", marked=True)) for name, page in pages.items()}
    assert "0.137" in marked["walls"]
    assert "not supplied" not in marked["walls"]
    assert "not supplied" in marked["stock"]


def test_a_frozen_segment_keeps_its_credits():
    result = with_credits(no_change("indication.shop/total/selected_change"))
    assert result["wind-credits.shop.walls/north/credit"] == 0.137
    assert result.figure("wind-credits.shop.walls/north/filed_change").text == "N.C."


def test_trend_data_print_a_selected_trend_only_where_it_feeds_something():
    data = example_result("businessowners").exhibits["trend-data.burglary"]
    assert data.columns["normal_losses"].label == "Multistate normal losses"
    assert [column for row, column in data.cells if row == "selected"] == ["severity", "frequency"]
    assert "trend-data.fire" not in calculated(SMALL).exhibits  # its severity has no base


@pytest.mark.parametrize(
    ("copy", "source"),
    [
        ("trend-data.burglary/2017-09-30/severity", "trend.burglary-severity/2017-09-30/actual"),
        ("peril-trend.fire/adjustment/buildings", "loss-trend/fire-buildings/final_adjustment"),
    ],
)
def test_a_selection_on_a_copy_is_sent_to_its_source(copy, source):
    (error,) = errors_of(vary(example("businessowners"), value(copy, 1)))
    assert source in error.message + error.remedy


def read(tmp_path, review):
    """Through files, since it is reading that holds a column to its bounds."""
    for name, table in review.tables.items():
        table.frame.dropna(axis=1, how="all").to_csv(tmp_path / f"{name}.csv", index=False)
    kind = exhibits.review_type(review.type)
    tables = {name: read_table(tmp_path / f"{name}.csv", kind.table(name)) for name in review.tables}
    return calculated(replace(review, tables=tables))


def cells(*losses):
    return SMALL.tables["cells"].frame.assign(losses=losses)


def test_a_cell_with_net_recoveries_counts_in_its_levels(tmp_path):
    result = read(tmp_path, small(cells=cells(1320, -40, 240, 760)))
    # The margins are those of the small review, and the fit sees nothing else.
    assert result.frame("relativities.shop.territory").equals(calculated(SMALL).frame("relativities.shop.territory"))
    assert checks(result) == []


def test_a_level_with_net_recoveries_is_fitted_as_one_without_losses(tmp_path):
    margins = """segment,variable,level,loss_costs,losses,risks
        shop,territory,north,1200,2200,2000
        shop,territory,south,800,-100,2000
        shop,coverage,walls,1200,1260,2000
        shop,coverage,stock,800,840,2000"""
    result = read(tmp_path, small(cells=None, margins=margins))
    assert [*result.frame("relativities.shop.territory").loc["south", ["formula", "weighted"]]] == [0, 1]
    assert [code for code, *_ in checks(result)] == ["negative-losses"]


@pytest.mark.parametrize(("recovered", "factor", "warned"), [(-40, 1.102, False), (-1050, 1.2, True)])
def test_a_component_with_net_recoveries_is_named_only_if_it_bends_the_trend(tmp_path, recovered, factor, warned):
    components = f"component,segment,loss_type,losses\nfire,shop,fire,2100\ntheft,shop,theft,{recovered}"
    result = read(tmp_path, small(components=components))
    assert result["net-trend.shop/total/loss_factor"] == factor  # (2,100 × 1.1 + recovered × 1) / their sum
    assert ("negative-losses" in [each.code for each in result.findings]) == warned


def test_a_year_of_the_excess_history_without_premium_is_left_out_and_named(tmp_path):
    result = read(tmp_path, small(excess_years=EXCESS.format(0, 500)))
    assert result["excess.fire/total/multiplier"] == 2
    assert [code for code, *_ in checks(result)] == ["year-without-base"]


def test_the_filed_pages_are_offered_as_next_years_loss_costs_and_credits():
    spec = exhibits.review_type("businessowners").table("loss_costs")
    rows = spec.from_filed(SMALL, with_credits())
    assert len(rows) == 4
    assert [*rows.iloc[0]] == ["shop", "north", "walls", 1.48, 0.148]


def test_a_triangle_that_runs_past_the_experience_is_named():
    triangle = "segment,scope,period_end,age_months,losses\nshop,state,2019-12-31,12,90\nshop,state,2020-12-31,12,95"
    assert ("dates-disagree", "triangles", "period_end") in checks(calculated(small(triangles=triangle)))
