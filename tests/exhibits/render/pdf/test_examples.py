"""The filing of each example."""

import re
from collections import Counter

import pytest

from exhibits.examples import example_names
from exhibits.figures.figure import Figure
from exhibits.figures.layout import lay_out
from exhibits.render.pdf import render_pdf
from exhibits.render.pdf.manual import is_only_a_page, manual_pages
from tests.exhibits.render.pdf.reading import Printed, joined
from tests.support import example_result

_NUMBER = re.compile(r"N\.C\.|[-+]?\d[\d,]*(?:\.\d+)?(?:[Ee][-+]\d+)?%?")


@pytest.fixture(scope="module", params=example_names())
def filing(request):
    result = example_result(request.param)
    return result, Printed(render_pdf(result))


def texts(cells):
    return [cell.text for cell in cells if isinstance(cell, Figure) and cell.text]


def in_order(wanted, found):
    rest = iter(found)
    return all(each in rest for each in wanted)


def test_is_a_small_searchable_draft(filing):
    result, printed = filing
    assert len(printed.bytes) < 5_000_000
    assert all("DRAFT" in joined(page.words) for page in printed.pages)
    assert result.overall is None or result.overall.text in joined(printed.pages[0].body)
    assert "[no value for" not in printed.text
    assert printed.reader.metadata.author is None


def test_nothing_is_clipped(filing):
    assert filing[1].misplaced() == []


def test_every_figure_prints_in_its_exhibit_as_the_engine_writes_it(filing):
    result, printed = filing
    for exhibit in result.exhibits.values():
        layout = lay_out(exhibit)
        if exhibit.holds_inputs or is_only_a_page(exhibit) or not (layout.rows or layout.items):
            continue
        lines = [texts(cells) for _, cells in layout.rows] + [texts(item.cell for item in layout.items)]
        found = [_NUMBER.findall(text) for text in printed.all_under(exhibit.title)]
        wanted = Counter(text for line in lines for text in line)
        assert any(wanted <= Counter(each) and all(in_order(line, each) for line in lines) for each in found), (
            exhibit.name
        )


def test_every_entry_of_the_manual_is_on_a_clean_page_and_a_marked_one(filing):
    result, printed = filing
    for page in manual_pages(result.exhibits.values()):
        entries = Counter(text for each in page.exhibits for key in each.manual for text in texts(each.column(key)))
        for title in (page.title, f"{page.title}, changes marked"):
            assert any(entries <= Counter(_NUMBER.findall(text)) for text in printed.all_under(title)), title


def test_every_selection_is_listed_with_its_reason(filing):
    result, printed = filing
    listed = printed.under("List of selections").replace(" ", "") if result.selections else ""
    assert [each.reason for each in result.selections if each.reason.replace(" ", "") not in listed] == []
