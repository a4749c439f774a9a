"""Each cap and N.C. holds in what is filed, or a finding says that it does not."""

from dataclasses import replace

import pytest

import exhibits
from exhibits.intake.folders.workbook.write import write_input_workbook
from exhibits.intake.folders.write import write_review_folder
from exhibits.render.pdf.marks import Marks
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.exhibits.types.businessowners.small import SMALL as SHOP
from tests.exhibits.types.commercial_auto.small import VANS
from tests.exhibits.types.increased_limits.cases import small as small_limits
from tests.exhibits.types.package_policy.small import unanalyzed
from tests.exhibits.types.rate_indication.test_rates import BUREAU, PLAN
from tests.support import calculated, cap, no_change, value, vary

PACKAGE = unanalyzed([("31", "fire", 900, 0.95)], pmfs={"31-property": 0.8})
ZONES = vary(
    PLAN,
    rating_factors="segment,variable,level,current\nbook,zone,a,1\nbook,zone,b,0.3",
    rating_cells="segment,zone,exposures,losses\nbook,a,30,1500\nbook,b,30,1500",
)
CODES = {"cap-passed", "no-change-moves", "limit-passed-slightly"}


def held(selection):
    return replace(selection, after_rounding=True)


def about_limits(result):
    return [finding for finding in result.findings if finding.code in CODES]


@pytest.mark.parametrize(
    ("review", "selection", "address", "nearest", "within"),
    [
        # 400 × 1.0515 = 420.6
        (VANS, cap("loss-costs.vans/01/selected_change", high=0.0515), "loss-costs.vans/01/revised", 421, 420),
        # 100 × 1.304 = 130.4
        (VANS, cap("loss-costs.vans/1/selected_change", low=0.304), "loss-costs.vans/1/revised", 130, 131),
        # 400 × 1.0515 again, by way of the indicated loss cost.
        (VANS, cap("loss-costs.vans/01/formula_change", high=0.0515), "loss-costs.vans/01/indicated", 421, 420),
        # 100 × 1.20006 = 120.006
        (BUREAU, cap("rates.book/b/selected_change", high=0.20006), "rates.book/b/revised", 120.01, 120),
        # 1.2 × 1.03 = 1.236
        (
            small_limits(),
            cap("changes.a/2000/selected_change", high=0.03),
            "factors.a/2000/selected_factor",
            1.24,
            1.23,
        ),
        # 0.8 × 1.06 = 0.848
        (PACKAGE, cap("summary/31-property/selected_change", high=0.06), "manual/31/property", 0.85, 0.84),
    ],
    ids=["auto", "floor", "formula change", "bureau", "limits", "package"],
)
def test_a_cell_is_rounded_into_its_cap_or_reported(review, selection, address, nearest, within):
    passed = calculated(vary(review, selection))
    assert passed[address] == nearest
    assert about_limits(passed)
    assert calculated(vary(review, held(selection)))[address] == within


@pytest.mark.parametrize(
    ("review", "address", "filed"),
    [
        (VANS, "indication.vans/total/selected_change", "summary/vans/filed_change"),
        (VANS, "indication.vans/total/indicated_change", "summary/vans/filed_change"),
        (PLAN, "indication.book/total/selected_change", "summary/book/filed_change"),
        (ZONES, "rates.book.zone/b/selected_change", "rates.book.zone/b/rerated_change"),
        (small_limits(), "summary/a/selected_change", "summary/a/filed_change"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_cap_over_many_cells_holds_after_rounding(review, address, filed):
    passed_without_the_option = 0
    for limit in (0.0111, 0.0234, 0.0357, 0.0419, 0.0475):
        selection = cap(address, high=limit)
        passed_without_the_option += calculated(vary(review, selection))[filed] > limit
        result = calculated(vary(review, held(selection)))
        assert limit - 0.01 < result[filed] <= limit + 1e-9
        assert about_limits(result) == []
    assert passed_without_the_option


def test_a_floor_over_many_cells_holds_after_rounding():
    floor = cap("indication.shop/total/selected_change", low=0.5)
    assert calculated(vary(SHOP, floor))["summary/shop/filed_change"] < 0.5
    assert 0.5 <= calculated(vary(SHOP, held(floor)))["summary/shop/filed_change"] < 0.501


def test_a_change_past_its_cap_is_marked_and_named():
    result = calculated(vary(VANS, cap("loss-costs.vans/01/selected_change", high=0.0515)))
    (finding,) = about_limits(result)
    assert (finding.code, finding.weight) == ("cap-passed", "check")
    assert "is +5.3%, although its cap holds it to at most +5.15%" in finding.message
    marks = Marks(result.selections)
    assert marks.cell(result.figure("loss-costs.vans/01/filed_change")).mark == "a"
    assert marks.notes() == [("a", "This change is past its cap.")]


def test_a_value_after_a_cap_is_an_exception_to_it_but_one_on_the_amount_is_reported():
    capped = vary(VANS, held(cap("loss-costs.vans/01/selected_change", high=0.05)))
    excepted = calculated(vary(capped, value("loss-costs.vans/01/selected_change", 0.1)))
    assert (excepted["loss-costs.vans/01/revised"], about_limits(excepted)) == (440, [])
    (finding,) = about_limits(calculated(vary(capped, value("loss-costs.vans/01/revised", 440))))
    assert finding.code == "cap-passed"


def test_a_level_that_another_variable_moves_in_spite_of_its_no_change_is_reported():
    (finding,) = about_limits(calculated(vary(PLAN, no_change("rates.book.use/work/selected_change"))))
    assert (finding.code, finding.figure) == ("no-change-moves", "rates.book.use/work/rerated_change")


@pytest.mark.parametrize(
    ("review", "address", "edited", "number"),
    [
        (PACKAGE, "summary/31-property/selected_change", "data.policy_types/31/property_pmf", 0.76),
        (small_limits(), "summary/a/selected_change", "data.limits/a.2000/current_factor", 1.17),
        (PLAN, "indication.book/total/selected_change", "assumptions/book/base_rate", 77.77),
    ],
    ids=["package", "limits", "plan"],
)
def test_a_cap_holds_in_the_workbook_when_an_input_is_edited(review, address, edited, number):
    review = vary(review, held(cap(address, high=0.06)))
    book = Recalculated(calculated(review))
    assert (book.differences(), book.is_stale) == ([], False)
    with book.edited({edited: number}):
        assert book.value("summary/total/filed_change") <= 0.06
        assert (book.differences(calculated(vary(review, value(edited, number)))), book.is_stale) == ([], False)


def test_the_option_survives_a_review_folder_and_an_input_workbook(tmp_path):
    review = vary(BUREAU, held(cap("rates.book/*/selected_change", high=0.2)), cap("rates.book/a/revised", low=1))
    kind = exhibits.review_type(review.type)
    write_review_folder(review, kind, tmp_path / "folder")
    with (tmp_path / "inputs.xlsx").open("wb") as file:
        write_input_workbook(review, kind, file)
    assert exhibits.load(tmp_path / "folder").selections == review.selections
    assert exhibits.load(tmp_path / "inputs.xlsx").selections == review.selections


@pytest.mark.parametrize(
    "fields",
    [{"kind": "value", "value": 1, "after_rounding": True}, {"kind": "cap", "max": 1, "after_rounding": "yes"}],
)
def test_the_option_is_true_or_false_and_only_for_a_cap(fields):
    with pytest.raises(exhibits.InputError, match="after_rounding"):
        exhibits.Selection("a/b/c", **fields)
