"""A simple review stays as simple as it was in 0.1.0, and each optional part appears with its inputs."""

import io
import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import exhibits
from exhibits.intake import write_input_workbook
from exhibits.toolkit import OptionalPart
from tests.support import calculated, make_review, vary

KIND = exhibits.review_type("rate-indication")
RELEASED = json.loads((Path(__file__).parents[3] / "release/0.1.0/review-types.json").read_text(encoding="utf-8"))
SIMPLE = make_review(
    "rate-indication",
    {"all": {"effective_date": "2018-01-01"}},
    experience="segment,period_end,premium\nbook,2016-12-31,1000\nbook,2017-12-31,1200",
    triangles="""
        segment,scope,period_end,age_months,losses
        book,state,2016-12-31,12,500
        book,state,2016-12-31,24,600
        book,state,2017-12-31,12,550
    """,
)
# The figures that release 0.1.0 gives this review: by exhibit, its columns.
RELEASED_COLUMNS = json.loads(Path(__file__).with_name("simple_review_0.1.0.json").read_text(encoding="utf-8"))


def given(review):
    return KIND.parts_given(review.assumptions, review.tables)


def workbook_of(review, parts=()):
    file = io.BytesIO()
    write_input_workbook(review, KIND, file, parts)
    return file


def test_without_parts_the_type_lists_only_the_inputs_of_the_first_release():
    plain = KIND.showing([])
    listed = [f"table {spec.name}.{field.name}" for spec in plain.tables for field in spec.fields]
    listed += [f"assumption {spec.name}" for spec in plain.assumptions]
    assert [name for name in listed if f"rate-indication {name}" not in RELEASED] == []


def test_no_input_of_the_first_release_is_hidden():
    for part in KIND.parts:
        hidden = [f"table {name} key" for name in part.tables] + [f"table {name}" for name in part.columns]
        hidden += [f"assumption {name}" for name in part.assumptions]
        assert [name for name in hidden if f"rate-indication {name}" in RELEASED] == []


def test_a_simple_review_has_no_more_exhibits_or_columns_than_in_the_first_release():
    assert given(SIMPLE) == []
    more = set()
    for name, exhibit in calculated(SIMPLE).exhibits.items():
        for _, column in exhibit.cells:
            if column not in RELEASED_COLUMNS.get(name, ()):
                more.add(f"{name}/{column}")
    # The rate before credibility, which 0.1.0 gave as the indicated rate.
    assert more <= {"indication.book/experience_rate"}


@pytest.mark.parametrize(
    ("inputs", "part"),
    [
        ({"assumptions": {"book": {"review_periods": 1}}}, "periods"),
        ({"experience": "segment,period_end,months\nbook,2017-12-31,6"}, "periods"),
        ({"benefit_changes": "segment,effective_date,change,applies_to\nbook,2017-01-01,0.1,written"}, "law-changes"),
        ({"rate_changes": "segment,effective_date,change,applies_to\nbook,2017-01-01,0.1,in-force"}, "law-changes"),
    ],
)
def test_any_input_of_a_part_brings_it_into_the_workbook(inputs, part, tmp_path):
    review = vary(SIMPLE, **inputs)
    assert given(review) == [part]
    (tmp_path / "inputs.xlsx").write_bytes(workbook_of(review).getvalue())
    again = exhibits.load(tmp_path / "inputs.xlsx")
    assert again.assumptions.get("book") == review.assumptions.get("book")
    assert all(again.tables[name].digest == table.digest for name, table in review.tables.items())


def test_an_empty_column_is_not_an_input():
    assert given(vary(SIMPLE, rate_changes="segment,effective_date,change,applies_to\nbook,2017-01-01,0.1,")) == []


def test_the_blank_workbook_has_a_part_only_when_asked():
    plain = openpyxl.load_workbook(workbook_of(exhibits.Review(KIND.name)))
    fuller = openpyxl.load_workbook(workbook_of(exhibits.Review(KIND.name), ["law-changes", "periods"]))
    assert set(fuller.sheetnames) - set(plain.sheetnames) == {"benefit_changes", "indexes"}
    assert [cell.value for cell in plain["rate_changes"][1]] == ["segment", "effective_date", "change"]
    assert fuller["rate_changes"]["D1"].value == "applies_to"
    assert "period_months" not in [cell.value for cell in plain["Assumptions"]["B"]]
    assert "period_months" in [cell.value for cell in fuller["Assumptions"]["B"]]


@pytest.mark.parametrize("inputs", [{"tables": ("nothing",)}, {"columns": ("experience.segment",)}])
def test_a_part_may_name_only_optional_inputs_of_its_type(inputs):
    with pytest.raises(ValueError, match="no optional input"):
        replace(KIND, parts=(OptionalPart("odd", "Odd", "", **inputs),))
