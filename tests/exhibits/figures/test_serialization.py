import io
import zipfile
from dataclasses import fields, is_dataclass
from pathlib import Path

import pyarrow as pa
import pytest

import exhibits
from exhibits.examples import example_names
from exhibits.figures import operations
from exhibits.figures.exhibit import Chart, Column, Series, Step
from exhibits.figures.formats import CHANGE
from exhibits.figures.formula import BLANK, Constant, Expr, Solved
from exhibits.figures.ledger import Ledger
from exhibits.figures.result import Heading, Result
from exhibits.figures.serialization import UnknownFormat, from_document, to_document
from tests.support import example_result

FORMAT_1 = Path(__file__).with_name("document-format-1.zip.zst")
FORMAT_2 = Path(__file__).with_name("document-format-2.zip.zst")


def assert_alike(first, second):
    """Every field of every object is equal, and what is one object in the first is one in the second."""
    partners, stack = {}, [(first, second)]
    while stack:
        a, b = stack.pop()
        assert type(a) is type(b) or (isinstance(a, float) and isinstance(b, float)), (a, b)
        if isinstance(a, Expr | exhibits.Exhibit):
            if a in partners:
                assert partners[a] is b
                continue
            partners[a] = b
        if isinstance(a, exhibits.Exhibit) and first.exhibits.get(a.name) is not a:
            assert a.name == b.name  # of a trial pass, whose figures are kept only where something reads them
        elif isinstance(a, Expr):
            stack += [(getattr(a, name), getattr(b, name)) for name in ("value", *type(a).__slots__)]
        elif is_dataclass(a):
            stack += [(getattr(a, each.name), getattr(b, each.name)) for each in fields(a)]
        elif isinstance(a, dict):
            stack += zip(a.items(), b.items(), strict=True)
        elif isinstance(a, list | tuple):
            stack += zip(a, b, strict=True)
        else:
            assert a == b


def small_result():
    selections = (
        exhibits.Selection("a/total/change", "cap", max=0.25, reason="Swing limit, 上限"),
        exhibits.Selection("a/x/ratio", "exclude", reason="Hail"),
    )
    ledger = Ledger(selections)
    columns = [Column("ratio", "Ratio", excludable=True), Column("change", "Change", CHANGE), Column("note", "Note")]
    exhibit = ledger.exhibit("a", "A", Step.INDICATION, columns, note="=1+1")
    x, y = exhibit.row("x").put("ratio", 1.1), exhibit.row("y").put("ratio", Constant(3) / 2, note="A footnote")
    fit = (x, y)
    exhibit["x"].put("change", Solved(0.1 + 0.2, "a fit", fit))
    exhibit["y"].put("change", Solved(None, "a fit", fit) + BLANK)
    exhibit["x"].show("note", "text")
    exhibit["y"].show("note", x)
    exhibit.summary_row().put("change", y - 1, judgment=True)
    exhibit.charts.append(Chart("Ratios", (Series("ratio", "bars"),)))
    exhibit.manual["ratio"] = ""
    ledger.decide(x < y, "which is greater")
    ledger.warn("Look.", "Here.", table="t", row=2)
    exhibit.ledger = None
    return Result(Heading("t", "T", "Title"), ledger.exhibits, tuple(ledger.findings), selections, tuple(ledger.checks))


def test_everything_in_a_result_comes_back():
    result = small_result()
    assert_alike(result, from_document(to_document(result)))


@pytest.mark.parametrize("name", example_names())
def test_each_example_comes_back(name):
    assert_alike(example_result(name), from_document(to_document(example_result(name))))


@pytest.mark.parametrize("path", [FORMAT_1, FORMAT_2], ids=["format 1", "format 2"])
def test_stored_document_opens_without_calculating(path, monkeypatch):
    monkeypatch.setitem(operations.SCALAR, "-", lambda *_: pytest.fail("evaluated again"))
    result = from_document(path.read_bytes())
    assert result.figures == {"a/x/ratio": 1.1, "a/y/ratio": 1.5, "a/x/change": 0.1 + 0.2, "a/total/change": 0.25}
    total = result.figure("a/total/change")
    assert (total.computed, total.text, total.inputs()) == (0.5, "+25.0%", [result.figure("a/y/ratio")])
    assert result.figure("a/x/ratio").excluded


def test_results_of_one_fit_still_share_their_inputs():
    result = from_document(to_document(small_result()))
    assert result.figure("a/x/change").formula.inputs is result.figure("a/y/change").formula.args[0].inputs


def test_equal_results_give_equal_bytes():
    assert (
        to_document(small_result())
        == to_document(small_result())
        == to_document(from_document(to_document(small_result())))
    )


def test_formula_deeper_than_the_stack_comes_back():
    ledger = Ledger()
    ledger.exhibit("a", "A", Step.DATA, [Column("n", "N")]).row("x").put("n", sum([Constant(1)] * 5000))
    assert from_document(to_document(Result(Heading("t", "T", ""), ledger.exhibits)))["a/x/n"] == 5000


def test_figure_of_an_exhibit_that_is_not_listed_keeps_its_name():
    ledger = Ledger()
    unlisted = ledger.exhibit("b", "B", Step.DATA, [Column("n", "N")]).row("x").put("n", 2)
    listed = ledger.exhibit("a", "A", Step.DATA, [Column("n", "N")])
    listed.row("x").put("n", unlisted * 3)
    result = from_document(to_document(Result(Heading("t", "T", ""), {"a": listed})))
    [source] = result.figure("a/x/n").inputs()
    assert (list(result.exhibits), source.label, source.value) == (["a"], "B: x, N", 2)


def test_result_with_only_an_error_comes_back():
    result = Result(Heading("t", "T", ""), {}, (exhibits.Finding("No."),), reached=frozenset({"a/x/n", "a/y/n"}))
    assert_alike(result, from_document(to_document(result)))


def edited(document, old, new):
    """The document with a replacement in its JSON."""
    original = zipfile.ZipFile(io.BytesIO(pa.input_stream(pa.py_buffer(document), compression="zstd").read()))
    assert old in original.read("result.json")
    plain = io.BytesIO()
    with zipfile.ZipFile(plain, "w") as archive:
        for name in original.namelist():
            content = original.read(name)
            archive.writestr(name, content.replace(old, new) if name == "result.json" else content)
    return bytes(pa.compress(plain.getvalue(), "zstd"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'"format":2', b'"format":99'),
        (b'"step":"indication"', b'"step":"a later step"'),
        (b'"remedy":', b'"a later field":1,"remedy":'),
        (b'"source_row"', b'"a later fact"'),
        (b'"min",', b'"a later operation",'),
    ],
)
def test_what_only_a_later_release_knows_is_refused_with_its_remedy(old, new):
    with pytest.raises(UnknownFormat, match="Upgrade"):
        from_document(edited(to_document(small_result()), old, new))
