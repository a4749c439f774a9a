import pytest

from exhibits.render.safe_text import cell_text, csv_text, sheet_name


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+2", "@SUM(A1)", "\t=1", "\r=1", "\0", "  =1+1", "\uff1d1+1"])
def test_csv_text_that_a_spreadsheet_would_run_gets_an_apostrophe(text):
    assert csv_text(text) == f"'{text}"


@pytest.mark.parametrize("text", ["", "01", "Trucks - heavy", "<script>", "Ελλάδα 東京"])
def test_ordinary_text_is_left_alone(text):
    assert csv_text(text) == cell_text(text) == text


def test_cell_text_fits_a_cell_as_excel_counts_it():
    assert len(cell_text("a" * 40_000)) == 32_767
    assert cell_text("😀" * 20_000) == "😀" * 16_383 + "…"


def test_cell_text_drops_what_xml_cannot_hold():
    assert cell_text("a\0b\ud800c\r\nd") == "a\ufffdb\ufffdc\nd"


@pytest.mark.parametrize(
    ("wanted", "name"),
    [
        ("a/b [c]: d*?", "a b c d"),
        ("'quoted'", "quoted"),
        ("???", "Sheet"),
        ("History", "History 2"),
        ("INDEX", "INDEX 2"),
        ("x" * 40, "x" * 28 + "… 2"),
    ],
)
def test_sheet_names_keep_to_excels_rules(wanted, name):
    assert sheet_name(wanted, ["Index", "x" * 30 + "…"]) == name
