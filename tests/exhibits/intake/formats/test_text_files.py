import codecs

import pytest

from exhibits.intake.formats import decoding
from tests.exhibits.intake.support import AMOUNTS, CLASSES, CLEAN, CLEAN_ROWS, column, places, rows

SAVED_OTHERWISE = {
    "clean": CLEAN,
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16, big end first": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "a line that names the separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 1),
    "no last line end": CLEAN.rstrip(),
    "title rows": "Tennessee; trucks, tractors\nSegment: trucks\n\n" + CLEAN,
    "empty rows": CLEAN.replace("800\n", "800\n\n,,,\n  \n") + "\n\n",
    "a note below": CLEAN + "\n(2 rows affected)\n",
    "headers in words": CLEAN.replace(
        "segment,period_end,loss_costs,losses", " SEGMENT ,Period End,Loss Costs,Losses ($)"
    ),
    "a usual other name": CLEAN.replace("period_end", "Year Ending"),
    "columns reversed": "\n".join(",".join(reversed(line.split(","))) for line in CLEAN.splitlines()),
    "an extra column": "\n".join(f"checked,{line}" for line in CLEAN.splitlines()),
    "a trailing separator": CLEAN.replace("\n", ",\n"),
    "spaces around cells": CLEAN.replace(",", " , "),
    "quotes after spaces": CLEAN.replace(",2016-06-30", ', "2016-06-30"'),
    "all quoted": "\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in CLEAN.splitlines()),
}


@pytest.mark.parametrize("form", SAVED_OTHERWISE)
def test_an_ordinary_file_reads_like_a_clean_one(read, form):
    table = read(SAVED_OTHERWISE[form])
    assert (rows(table), table.findings) == (CLEAN_ROWS, ())


def test_rows_keep_the_numbers_that_a_spreadsheet_shows(read):
    assert read("Title\n\n" + CLEAN.replace("800\n", "800\n\n")).frame.index.tolist() == [4, 6]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_accents_survive_each_encoding(read, encoding):
    assert column(read("class,name,claims\n1,Café – bar,2\n".encode(encoding), CLASSES), "name") == ["Café – bar"]


def test_another_code_page_draws_a_warning_and_can_be_named(read):
    content = "class,name,claims\n1,Москва,2\n".encode("cp1251")
    assert "not UTF-8" in read(content, CLASSES).findings[0].message
    assert column(read(content, CLASSES, encoding="cp1251"), "name") == ["Москва"]


def test_an_encoding_that_cannot_be_the_file_s_is_refused(refusal):
    assert "not in utf-16" in refusal(CLEAN, encoding="utf-16")[0].message


def test_codes_stay_text_and_lose_only_their_surrounding_space(read):
    table = read('territory,amount\n01,1\n1,2\n\u00a0NA ,3\n"=""007""",4\n', AMOUNTS)
    assert column(table, "territory") == ["01", "1", "NA", "007"]


def test_a_choice_may_be_in_any_case(read):
    assert column(read("class,scope,claims\n1,Multi-State,2\n2,N/A,2\n", CLASSES), "scope") == ["multistate", None]


def test_an_unknown_header_can_be_mapped_and_a_missing_column_given(read):
    content = "Valued,ALC,losses\n2016-06-30,1200.5,800\n2017-06-30,1300,\n"
    table = read(content, columns={"Valued": "period_end", "ALC": "loss_costs"}, constants={"segment": "trucks"})
    assert rows(table) == CLEAN_ROWS


def test_a_misspelled_optional_column_is_not_dropped_in_silence(read):
    findings = read("class,nmae,scope,claims\n1,Bars,state,2\n", CLASSES).findings
    assert [(each.level, each.column, "'nmae'" in each.message) for each in findings] == [("warning", "name", True)]


@pytest.mark.parametrize("ending", ["\n", ",\n"])
def test_an_unquoted_thousands_comma_is_refused_rather_than_shifting_cells(refusal, ending):
    assert places(refusal(f"territory,amount{ending}a,5{ending}b,1,234\n", AMOUNTS)) == [(3, "")]


def test_a_quote_that_never_closes_is_refused_rather_than_swallowing_rows(refusal):
    assert places(refusal('territory,amount,note\na,1,ok\nb,2,"see below\nc,3,ok\n', AMOUNTS)) == [(3, "")]


def test_a_row_that_stops_short_draws_a_warning(read):
    assert places(read(CLEAN.replace("1300,", "1300")).findings) == [(3, "")]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_rows_are_whole_wherever_the_blocks_end(read, monkeypatch, line_end):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 61)
    names = [f"Café\n{n}" if n % 7 == 0 else f"n{n}" for n in range(60)]
    lines = [f'{n},"{name}",{"$" * (n % 11 == 10)}{n}' for n, name in enumerate(names)]
    content = line_end.join(["class,name,claims", *lines]).replace("é\n", f"é{line_end}")
    table = read(content.encode("utf-16"), CLASSES)
    assert [name.replace(line_end, "\n") for name in column(table, "name")] == names
    assert (column(table, "claims"), table.frame.index.tolist()) == (list(range(60)), list(range(2, 62)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (bytes(range(256)), "not text"),
        (b"PK\x03\x04cut", "damaged"),
        (b"PAR1", "damaged"),
    ],
)
def test_a_file_that_is_no_table_is_named_for_what_it_is(refusal, content, cause):
    assert cause in refusal(content)[0].message
