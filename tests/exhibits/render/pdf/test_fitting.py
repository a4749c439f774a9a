"""Tables of any shape, and text of any kind, stay whole and on the page."""

import re
from dataclasses import replace

import pytest

from exhibits.figures.selection import Selection
from exhibits.render.filing_details import Actuary, FilingDetails
from exhibits.render.pdf import render_pdf
from exhibits.render.pdf.document import Filing
from exhibits.render.pdf.typeset import typeset
from tests.exhibits.render.pdf.reading import Printed, joined
from tests.exhibits.render.samples import APPROVED, of_grid, sample

AWKWARD = '=1+1 @SUM(A1) #panic() <script> $x^2$ *a* _b_ ] \\u{41} // "q" -- {{title}}'


@pytest.mark.parametrize(
    ("rows", "columns", "turned"),
    [(3, 3, False), (70, 2, False), (150, 6, False), (4, 30, False), (30, 14, True), (45, 30, True)],
)
def test_grid_of_any_shape_prints_each_figure_once(rows, columns, turned):
    printed = Printed(render_pdf(of_grid(rows, columns)))
    expected = [f"1,{row:03},{column:03}" for row in range(rows) for column in range(columns)]
    assert sorted(re.findall(r"1,\d{3},\d{3}", printed.text)) == expected
    assert any(page.width > page.height for page in printed.pages) == turned
    assert printed.misplaced() == []


def test_long_table_repeats_its_header_and_names_the_exhibit_that_continues():
    pages = [joined(page.words) for page in Printed(render_pdf(of_grid(150, 6))).pages]
    with_figures = [page for page in pages if re.search(r"1,\d{3},\d{3}", page)]
    assert len(with_figures) > 2
    assert all("Name of row Amount 0" in page for page in with_figures)
    assert all("B-1, continued" in page for page in with_figures[1:])


@pytest.mark.parametrize(
    "words",
    ["W" * 200, "Wide words " * 30, "Широкий " * 12, "卡车" * 40],
    ids=["unbroken", "words", "Cyrillic", "Chinese"],
)
def test_long_labels_wrap(words):
    printed = Printed(render_pdf(of_grid(4, 9, label=words, heading=words, size=10**14)))
    assert len(re.findall(r"100,000,000,00\d,00\d", printed.text)) == 36
    assert printed.misplaced() == []


def test_reason_longer_than_a_page_is_printed_to_its_end():
    selection = Selection("indication/total/selected_change", "value", 0.1, reason="Because. " * 900 + "Finally.")
    details = FilingDetails("Mutual " * 40, filing_number="9" * 200)
    printed = Printed(render_pdf(sample([selection], title="A long title " * 20), details))
    assert printed.under("List of selections").count("Because.") == 900
    assert printed.under("List of selections").endswith("Finally.")
    assert printed.misplaced() == []


def test_users_text_stays_text():
    selection = Selection("indication/total/selected_change", "value", 0.1, reason=f"Why {AWKWARD}\x00\ud800")
    details = replace(APPROVED, organisation=f"Firm {AWKWARD}", actuary=Actuary(f"Name {AWKWARD}"))
    printed = Printed(render_pdf(sample([selection], title=f"Title {AWKWARD}", trucks=f"Vans {AWKWARD}"), details))
    for place in ("Why", "Firm", "Name", "Title", "Vans"):
        assert f"{place} {AWKWARD}" in printed.text
    assert f"Vans {AWKWARD}: +80.0% indicated" in printed.under("Indicated, selected and filed changes")
    assert printed.reader.metadata.author == f"Firm {AWKWARD}"


def test_other_scripts_print_with_no_system_font():
    names = "Łódź Грузовики Φορτηγά Բեռնատար სატვირთო"
    printed = Printed(typeset(Filing(sample(trucks=names), APPROVED).document(), None, system_fonts=False))
    assert names in printed.under("Summary of changes")
    fonts = [font for page in printed.reader.pages for font in page["/Resources"]["/Font"].values()]
    families = {re.search(r"\+([A-Za-z]+)", font["/BaseFont"])[1] for font in fonts}
    assert families == {"LibertinusSerif", "DejaVuSans"}  # the second has the Armenian and Georgian letters
