"""Selections of kind `formula`, and ``*`` for a row's columns."""

from dataclasses import replace

import pandas as pd
import pytest

import exhibits
from exhibits import InputError, Selection, Worksheet, WorksheetColumn
from exhibits.figures.serialization import from_document, to_document
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.support import (
    calculated,
    cap,
    errors_of,
    example,
    example_result,
    exclude,
    formula,
    make_review,
    no_change,
    value,
    vary,
)
from tests.toy import CARS, EXPERIENCE, OVERALL, TRUCKS


@pytest.fixture
def toy(toy_type):
    """Trucks have ratios of 1.1 and 1.3, for +20% on 200; cars 0.9 and 1.1, for 0% on 600."""
    return make_review("toy", experience=EXPERIENCE)


def test_a_formula_takes_its_turn_among_the_selections(toy):
    halved, capped = formula(TRUCKS, "COMPUTED / 2"), cap(TRUCKS, high=0.08)
    assert calculated(vary(toy, capped, halved))[TRUCKS] == pytest.approx(0.04)
    assert calculated(vary(toy, halved, capped))[TRUCKS] == pytest.approx(0.08)
    assert calculated(vary(toy, halved, halved))[TRUCKS] == pytest.approx(0.05)
    thawed = calculated(vary(toy, no_change(TRUCKS), formula(TRUCKS, "COMPUTED + 1%"))).figure(TRUCKS)
    assert (thawed.value, thawed.frozen) == (0.01, False)


def test_formulas_read_later_figures_through_a_chain(toy):
    result = calculated(
        vary(
            toy,
            formula("indication.trucks/2022-12-31/ratio", "{@/2023-12-31/@} + 0.1"),
            formula("indication.trucks/2023-12-31/ratio", "{indication.cars/total/ratio}"),
            formula("indication.cars/2022-12-31/ratio", "{summary/cars/loss_costs} / 400"),
        )
    )
    # Cars have 1.5 and 1.1, so trucks have 1.4 and 1.3.
    assert result[TRUCKS] == pytest.approx(0.35)
    stored = from_document(to_document(result))
    assert stored.figure("indication.trucks/2023-12-31/ratio").final is stored.figure("indication.cars/total/ratio")
    assert stored.selections == result.selections


def test_a_list_has_the_rows_that_come_later_and_not_those_excluded(toy):
    review = vary(toy, formula(TRUCKS, "SUM({indication.cars/*/ratio}) / COUNT({summary/*/loss_costs}) - 1"))
    assert calculated(review)[TRUCKS] == pytest.approx(0)
    assert calculated(vary(review, exclude("indication.cars/2022-12-31/ratio")))[TRUCKS] == pytest.approx(-0.45)


def test_a_formula_on_every_row_reads_each_own_row(toy):
    result = calculated(vary(toy, formula("indication.trucks/*/ratio", "{indication.cars/@/@}")))
    assert result.frame("indication.trucks")["ratio"].tolist() == pytest.approx([0.9, 1.1, 1])


def test_a_formula_may_supply_what_the_review_cannot_go_without(toy):
    all_excluded = vary(toy, exclude("indication.trucks/*/ratio"))
    assert errors_of(all_excluded)
    supplied = formula("indication.trucks/total/ratio", "{indication.cars/total/ratio} + 0.07")
    assert calculated(vary(all_excluded, supplied))[TRUCKS] == pytest.approx(0.07)


def test_a_formula_that_takes_a_figure_out_of_range_is_an_error(toy):
    [error] = errors_of(vary(toy, formula("assumptions/all/load", "{summary/cars/loss_costs} - 601")))
    assert "load" in str(error)


def test_a_star_column_reaches_only_the_figures_that_its_kind_fits(toy):
    result = calculated(vary(toy, no_change("indication.trucks/total/*"), cap("indication.cars/*/*", high=1)))
    assert result.frame("indication.trucks").loc["total"].tolist() == pytest.approx([1.2, 0.2, 0])
    assert result[CARS] == pytest.approx(-0.05)
    assert calculated(vary(toy, exclude("indication.trucks/2022-12-31/*")))[TRUCKS] == pytest.approx(0.3)
    [error] = errors_of(vary(toy, exclude("indication.trucks/total/*")))
    assert "names no figure" in error.message


def test_a_circle_names_its_figures_in_order(toy):
    [error] = errors_of(vary(toy, formula(CARS, f"{{{TRUCKS}}}"), formula(TRUCKS, f"{{{OVERALL}}} * 0")))
    assert (error.code, error.selection, error.figure) == ("formula-circle", 1, TRUCKS)
    assert error.message == (
        f"The formulas go in a circle: 'Trucks: indication: Selected change' ({TRUCKS}) reads "
        f"'Summary: Total, selected change' ({OVERALL}), which reads "
        "'Summary: Trucks, selected change' (summary/trucks/selected_change), which reads "
        "'Trucks: indication: Selected change' again."
    )


@pytest.mark.parametrize("text", ["{@/@/@}", "AVERAGE({@/*/@})", "IF(0, {@/total/@}, 1)"])
def test_a_figure_cannot_read_itself_however_it_goes_about_it(toy, text):
    [error] = errors_of(vary(toy, formula("indication.trucks/2023-12-31/ratio", text)))
    assert error.code == "formula-circle"


def test_a_missing_figure_is_named_with_its_place_and_the_nearest(toy):
    [error] = errors_of(vary(toy, formula(TRUCKS, "1 + {indication.cars/total/ratios}")))
    assert (error.code, error.selection) == ("formula-reference", 0)
    assert "'indication.cars/total/ratios', which is no figure of this review, at character 5" in error.message
    assert error.remedy.startswith("The nearest is 'indication.cars/total/ratio'.")


def test_a_formula_that_fits_no_column_of_its_row_says_what_is_missing(toy):
    [error] = errors_of(vary(toy, formula("indication.trucks/total/*", "{@/average/@}")))
    assert "'indication.trucks/average/ratio', which is no figure" in error.message


def test_a_blank_in_place_of_a_value_is_an_error(toy):
    [error] = errors_of(vary(toy, formula(TRUCKS, f"COMPUTED / {{{CARS}}}")))
    assert (error.code, error.selection) == ("formula-blank", 0)
    assert "[Computed value] ÷ [Cars: indication: Total, Selected change]" in error.message


@pytest.mark.parametrize(
    "fields",
    [{"kind": "formula"}, {"kind": "formula", "formula": 1}, {"kind": "value", "value": 1, "formula": "1"}],
)
def test_a_formula_and_its_kind_go_together(fields):
    with pytest.raises(InputError, match="formula"):
        Selection(TRUCKS, **fields)


def test_the_workbook_follows_a_formula_that_reads_ahead(toy):
    book = Recalculated(calculated(vary(toy, formula(TRUCKS, "PRODUCT({indication.cars/*/ratio}) - 1"))))
    assert book.differences() == []
    with book.edited({"data.experience/cars.2022-12-31/losses": 300}):
        assert book.value(TRUCKS) == pytest.approx(0.1)


def test_a_what_if_follows_a_formula_that_reads_ahead(toy):
    review = vary(toy, formula(TRUCKS, f"1% / {{indication.cars/total/ratio}} + {{{CARS}}}"))
    result = calculated(review)
    moved = exhibits.what_if(review, result, [*review.selections, value(CARS, 0.1)])
    assert moved[TRUCKS] == pytest.approx(0.11)
    assert exhibits.what_if(review, result, [formula(TRUCKS, "COMPUTED / 4")])[TRUCKS] == pytest.approx(0.05)
    assert not exhibits.what_if(review, result, [*review.selections, value("indication.cars/total/ratio", 0)]).ok


def test_the_average_of_three_is_selected_at_each_age_and_follows_an_exclusion():
    links = "development.ttt-bi.multistate"
    chosen = formula(f"{links}/selected/*", "{@/average-3/@}")
    result = calculated(vary(example("commercial-auto"), chosen, exclude(f"{links}/2016-06-30/15")))
    frame = result.frame(links)
    averages = frame.loc["average-3"].dropna()
    assert frame.loc["selected", averages.index].tolist() == averages.tolist()
    assert averages["15"] == pytest.approx(frame["15"][["2014-06-30", "2015-06-30"]].mean(), abs=0.001)
    reached = [figure.column for figure in result.exhibits[links].figures() if chosen in figure.selections]
    assert reached == list(averages.index)


def test_with_a_new_diagonal_the_same_formula_selects_the_new_average():
    links, triangles = "development.ttt-bi.multistate", example("commercial-auto").tables["triangles"].frame
    own = (triangles["segment"] == "ttt-bi") & (triangles["scope"] == "multistate")
    latest = triangles[own].sort_values("age_months").groupby("period_end").tail(1)
    latest = latest[latest["age_months"] < triangles[own]["age_months"].max()]
    diagonal = latest.assign(age_months=latest["age_months"] + 12, losses=latest["losses"] * 1.6)
    review = vary(example("commercial-auto"), formula(f"{links}/selected/*", "{@/average-3/@}"))
    result = calculated(vary(review, triangles=pd.concat([triangles, diagonal])))
    older = example_result("commercial-auto").frame(links)["15"][["2015-06-30", "2016-06-30"]]
    assert result[f"{links}/selected/15"] == pytest.approx((older.sum() + 1.6) / 3, abs=0.001)


def test_build_back_restores_the_change_around_formulas():
    page = "loss-costs.ttt-liability"
    first, second, third = (line.key for line in example_result("commercial-auto").exhibits[page].details()[:3])
    tied = formula(f"{page}/{first}/selected_change", f"{{@/{second}/@}} + 1%")
    result = calculated(
        vary(example("commercial-auto"), tied, formula(f"{page}/{third}/selected_change", "COMPUTED/2"))
    )
    cells = result.frame(page).drop(index="total")
    changes = cells["selected_change"]
    assert changes[first] == pytest.approx(changes[second] + 0.01)
    assert changes[third] == pytest.approx(result.figure(f"{page}/{third}/selected_change").computed / 2)
    mean = (changes * cells["aggregate"]).sum() / cells["aggregate"].sum()
    assert mean == pytest.approx(result["indication.ttt-liability/total/selected_change"], abs=1e-9)


@pytest.mark.parametrize("name", ["increased-limits", "package-policy", "businessowners"])
def test_a_change_that_is_selected_from_a_worksheet_does_all_that_a_typed_one_does(name):
    changes = [each for each in example_result(name).all_figures() if each.column == "selected_change"]
    figure = next(each for each in changes if each.freezable and each.value and not each.selections)
    sheet = Worksheet("own", columns=[WorksheetColumn("change", total="1.5%")])
    typed = calculated(vary(example(name), value(figure.address, 0.015))).figures
    fed = vary(replace(example(name), worksheets=[sheet]), formula(figure.address, "{worksheet.own/total/change}"))
    assert calculated(fed).figures == pytest.approx(typed | {"worksheet.own/total/change": 0.015})


def test_half_of_a_limit_factor_change_is_taken_once():
    before = example_result("increased-limits")
    row = next(line for line in before.exhibits["summary"].details() if not line["selected_change"].selections)
    address = row["selected_change"].address
    halved = calculated(vary(example("increased-limits"), formula(address, "COMPUTED / 2")))
    assert halved[address] == pytest.approx(before[address] / 2)
    assert halved[row["filed_change"].address] == pytest.approx(before[address] / 2, abs=0.003)
