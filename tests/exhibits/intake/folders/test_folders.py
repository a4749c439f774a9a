import shutil
import zipfile

import pytest

from exhibits import InputError, calculate, load
from exhibits.examples import example_folder, example_names
from exhibits.intake import ReadOptions
from exhibits.intake.reconcile.spellings import aligned
from exhibits.registry import review_type
from tests.exhibits.intake.probe import RATES
from tests.exhibits.intake.support import column

SELECTION = '[[selections]]\nfigure = "loaded/01/rate"\nkind = "value"\nvalue = 5\n'


def faults(path):
    with pytest.raises(InputError) as caught:
        load(path)
    assert all(finding.remedy for finding in caught.value.findings)
    return caught.value.findings


def zipped(path, entries):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in entries.items():
            archive.writestr(name, text)
    return path


@pytest.mark.parametrize("name", example_names())
def test_a_shipped_example_draws_no_warning_from_reading(name):
    with example_folder(name) as path:
        review = load(path)
    assert [table.findings for table in review.tables.values() if table.findings] == []
    assert aligned(review, review_type(review.type)).findings == ()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("title = Trucks\n", "line 2"),
        ('titel = "x"\n', "'titel', which is not known"),
        ("title = 2018\n", "not text"),
        ("assumptions = 3\n", "not in sections"),
        ("[assumptions]\nload = 1\n", "'load' has no key"),
        ("[assumptions.auto.territory]\nload = 1\n", '[assumptions."auto.territory"]'),
        ('[assumptions."*"]\nload = 1\n', "cannot be the key"),
        ('[selections]\nkind = "cap"\n', "double brackets"),
        ("selections = [1]\n", "selection 1"),
        (SELECTION + SELECTION.replace('"value"', '"cap"'), "selection 2"),
        (SELECTION + SELECTION.replace("value = 5", "valeu = 5"), "selection 2"),
        ('[reading.rates]\ndash = "nil"\n', "zero, missing"),
        ('[reading.rate]\ndash = "zero"\n', "Did you mean 'rates'"),
    ],
)
def test_a_fault_in_the_settings_is_named(folder, settings, words):
    assert [words in str(finding) for finding in faults(folder(settings))] == [True]


@pytest.mark.parametrize(
    ("text", "words"), [("", "does not give the review's type"), ('type = "pet"', "not a review type")]
)
def test_settings_must_name_a_type(folder, text, words):
    path = folder()
    (path / "review.toml").write_text(text)
    assert words in faults(path)[0].message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_read_however_notepad_saved_them(folder, encoding):
    path = folder()
    (path / "review.toml").write_bytes('type = "probe"\r\ntitle\u00a0= "Café"\r\n'.encode(encoding))
    assert load(path).title == "Café"


def test_settings_in_another_code_page_draw_a_warning(folder):
    path = folder()
    (path / "review.toml").write_bytes('type = "probe"\ntitle = "Москва"\n'.encode("cp1251"))
    assert "not UTF-8" in load(path).findings[0].message


def test_the_faults_of_settings_and_of_every_table_come_together(folder):
    path = folder("titel = 1\n", rates=RATES.replace("100", "x"), shifts="segment,territory\n")
    assert [(each.table, each.column) for each in faults(path)] == [("", ""), ("rates", "rate"), ("shifts", "change")]


def test_a_question_is_answered_in_the_settings(folder):
    shifts = "segment,territory,change\ntrucks,01,6.8\n"
    assert 'scale.change = "as-written" or "percent" (under [reading.shifts]' in faults(folder(shifts=shifts))[0].remedy
    review = load(folder('[reading.shifts]\nscale.change = "percent"\n', shifts=shifts))
    assert column(review.tables["shifts"], "change") == [0.068]


def test_reading_options_go_to_json_and_back():
    options = ReadOptions(sheet="Data", header_row=3, dash="zero", columns={"No. of claims": "claims", "x": ""})
    assert ReadOptions.from_json(options.to_json()) == options


def test_a_file_that_cannot_show_its_decimal_mark_follows_the_others_with_a_warning(folder):
    review = load(folder(rates="segment;territory;rate\na;1;1,234\n", shifts="segment;territory;change\na;1;0,05\n"))
    assert column(review.tables["rates"], "rate") == [1.234]
    assert [(each.level, each.table) for each in review.findings] == [("warning", "rates")]


def test_a_file_that_is_not_read_draws_a_warning(folder):
    path = folder(rate=RATES)
    (path / "shifts.csv").touch()
    (path / "data" / ".DS_Store").touch()
    unknown, misplaced = calculate(load(path)).findings
    assert ("data/rate.csv" in unknown.message, unknown.remedy) == (True, "Did you mean 'rates'?")
    assert "outside the folder data" in misplaced.message


def test_a_table_s_file_may_have_any_case_and_ending_but_only_one(folder):
    path = folder(rates=RATES)
    (path / "data/rates.csv").rename(path / "data/Rates.TXT")
    assert list(load(path).tables) == ["rates"]
    shutil.copy(path / "data/Rates.TXT", path / "data/rates.csv")
    assert "Both" in faults(path)[0].message


@pytest.mark.parametrize("top", ["", "TN 2018/", "a\\b\\"])
def test_a_zip_may_have_a_top_folder_and_litter(folder, tmp_path, top):
    entries = {f"{top}review.toml": 'type = "probe"', f"{top}data/rates.csv": RATES, f"{top}data/._rates.csv": "\0"}
    review = load(zipped(tmp_path / "upload", entries | {"__MACOSX/review.toml": "\0"}))
    assert (list(review.tables), review.findings) == (["rates"], ())


@pytest.mark.parametrize("name", ["../escaped.csv", "data/../../escaped.csv", "/escaped.csv", "C:/escaped.csv"])
def test_a_zip_cannot_write_outside_its_folder(folder, tmp_path, monkeypatch, name):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    assert (
        "outside its folder"
        in faults(zipped(tmp_path / "upload", {"review.toml": 'type = "probe"', name: "x"}))[0].message
    )
    assert list(tmp_path.rglob("escaped.csv")) == []


def test_what_is_no_review_is_named_for_what_it_lacks(folder, tmp_path):
    assert "no file named review.toml" in faults(zipped(tmp_path / "none.zip", {"rates.csv": RATES}))[0].message
    assert "2 files" in faults(zipped(tmp_path / "two.zip", {"a/review.toml": "", "b/review.toml": ""}))[0].message
    (tmp_path / "cut.zip").write_bytes((tmp_path / "two.zip").read_bytes()[:60])
    assert "damaged" in faults(tmp_path / "cut.zip")[0].message
    assert "cannot be opened" in faults(tmp_path / "absent")[0].message
    assert "has no review.toml" in faults(tmp_path)[0].message
    assert "neither a zip" in faults(folder(rates=RATES) / "data/rates.csv")[0].message
