"""Any table, written in any dialect, reads back as it was."""

import csv
import datetime as dt
import io

from hypothesis import given
from hypothesis import strategies as st

from exhibits.inputs.schema import DISPLAY_NAME, Field, Kind, TableSpec, code, number
from exhibits.intake.folders.write import write_csv
from tests.exhibits.intake.support import rows

SPEC = TableSpec(
    "claims",
    "",
    "",
    (code("territory", ""), DISPLAY_NAME, Field("loss_date", Kind.DATE, ""), number("paid", "", blank=True)),
)
ROW = st.tuples(
    st.sampled_from(["01", "1", "north-east", "Café", "NA"]),
    st.sampled_from([None, "a, b; c", 'the "big" one', "two\nlines", "–", "=1+1"]),
    st.dates(dt.date(1950, 1, 1), dt.date(2049, 12, 31)),
    st.none() | st.integers(-(10**11), 10**11).map(lambda mills: mills / 1000),
)
# These rows prove the order of day and month, and the decimal mark.
PROOF = [("z", None, dt.date(2017, 6, 30), 0.25), ("z", None, dt.date(2017, 6, 30), 12.5)]
DATES = ["%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%B %d, %Y", "%d-%b-%Y", "%Y%m%d", "%m/%d/%y", "serial"]
DIALECT = st.fixed_dictionaries(
    {
        "delimiter": st.sampled_from(",;\t"),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "dates": st.sampled_from(DATES),
        "negative": st.sampled_from(["-{}", "({})", "{}-"]),
        "missing": st.sampled_from(["", "N/A"]),
        "header": st.sampled_from([str, str.upper, lambda name: name.replace("_", " ").title()]),
        "order": st.permutations(range(5)),
        **dict.fromkeys(["grouped", "decimal_comma", "title", "gap", "total"], st.booleans()),
    }
)


def spelled(amount, dialect):
    if amount is None:
        return dialect["missing"]
    text = f"{abs(amount):{',' * dialect['grouped']}.3f}".rstrip("0").rstrip(".")
    text = text.translate(str.maketrans(".,", ",.")) if dialect["decimal_comma"] else text
    return dialect["negative"].format(text) if amount < 0 else text


def written(table, dialect):
    lines = [[dialect["header"](name) for name in ("territory", "name", "loss_date", "paid", "checked_by")]]
    for territory, name, date, amount in table:
        day = (date - dt.date(1899, 12, 30)).days if dialect["dates"] == "serial" else f"{date:{dialect['dates']}}"
        lines.append([territory, name, day, spelled(amount, dialect), "jd"])
    lines[2:2] = [[""] * 5] * dialect["gap"]
    lines += [["Total", "", "", spelled(sum(row[3] or 0 for row in table), dialect), ""]] * dialect["total"]
    text = io.StringIO()
    # Written with both characters, so that a line break in a cell is quoted whatever the line end.
    writer = csv.writer(text, delimiter=dialect["delimiter"], lineterminator="\r\n", quoting=dialect["quoting"])
    writer.writerows([["Claims listing"], []] * dialect["title"])
    writer.writerows([line[place] for place in dialect["order"]] for line in lines)
    return text.getvalue().replace("\r\n", dialect["line_end"]).encode(dialect["encoding"])


@given(table=st.lists(ROW, max_size=6), dialect=DIALECT)
def test_a_table_in_a_random_dialect_reads_back(read, table, dialect):
    table = [*table, *PROOF]
    assert rows(read(written(table, dialect), SPEC)) == [list(row) for row in table]


@given(table=st.lists(ROW, min_size=1, max_size=4), amount=st.floats(-1e90, 1e90))
def test_a_table_that_we_write_reads_back_to_the_last_digit(read, table, amount):
    plain = io.StringIO()
    csv.writer(plain).writerows([[field.name for field in SPEC.fields], *table, ("z", "", "2017-06-30", repr(amount))])
    write_csv(read(plain.getvalue(), SPEC).frame, file := io.BytesIO())
    assert b",=1" not in file.getvalue().replace(b'"', b"")
    assert rows(read(file.getvalue(), SPEC)) == [*map(list, table), ["z", None, dt.date(2017, 6, 30), amount]]
