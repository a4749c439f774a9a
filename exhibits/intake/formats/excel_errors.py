"""What calamine passes over in silence: it reads an error cell, and a formula saved without its value, as empty.

Nor does it tell a percentage from a plain number.
"""

import re
import struct
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from exhibits.inputs.schema import TableSpec
from exhibits.intake.base import limits
from exhibits.intake.base.cells import UNCALCULATED

Faults = dict[tuple[int, int], str]
"""By row and column, counted from 0, the text that stands in for the cell."""

_ROWS_ABOVE_A_TABLE = 1_000
_TAG = rb"(?:\w+:)?"
_CELL = re.compile(rb"<" + _TAG + rb"c( [^>]*[^/>])>(.*?)</" + _TAG + rb"c>", re.DOTALL)
_FORMULA = re.compile(rb"<" + _TAG + rb"f[ >/]")
_VALUE = re.compile(rb"<" + _TAG + rb"v(?: [^>]*)?>([^<]+)")
_PLACE = re.compile(rb' r="([A-Z]{1,3})(\d+)"')
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^>]*(?<!/)>')
_STYLED = re.compile(rb' r="([A-Z]{1,3})(\d+)"[^>]*? s="(\d+)"')
_PERCENT_FORMATS = {"9", "10"}  # those that Excel has built in
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # a sign that is only printed, as in 0"%", does not multiply by 100
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_XLS_RECORDS = re.compile(
    rb"(?P<sheet>\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00)"
    rb"|\x05\x02\x08\x00(?P<cell>...\x00)..(?P<code>.)\x01"
    rb"|\x06\x00.\x00(?P<formula>...\x00)..\x02\x00(?P<result>.)\x00\x00\x00\xff\xff",
    re.DOTALL,
)


class Package:
    """The XML inside an xlsx file."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
        self._parts = {
            sheet.get("name"): "xl/" + targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
            for sheet in book.iterfind(".//{*}sheet")
        }
        flags = {key for element in book for key, value in element.items() if value in ("1", "true")}
        self.dates_from_1904 = "date1904" in flags
        self._never_calculated = "fullCalcOnLoad" in flags

    def faults(self, sheet: str, spec: TableSpec | None) -> Faults:
        """Also refuses, before it is parsed, a sheet that is too long for its table or would not fit in memory."""
        found: Faults = {}
        zeros: Faults = {}
        calculated, width, height = not self._never_calculated, 26, 0
        rows = values = 0
        for xml in self._pieces(sheet):
            width = max([width, *(_column(letters) + 1 for letters in set(_FAR_COLUMN.findall(xml)))])
            last_value = max(0, xml.rfind(b"v>"), xml.rfind(b"is>"))
            last_cell = _PLACE.match(xml, max(0, xml.rfind(b' r="', 0, last_value)))
            height = max(height, int(last_cell[2]) if last_cell else 0)
            rows += xml.count(b"row>")
            values += (xml.count(b"v>") + xml.count(b"is>")) // 2
            if spec is not None:
                # Rows that only have a format are not counted, nor the titles above the header.
                limits.check_rows(min(rows, height, values) - _ROWS_ABOVE_A_TABLE, spec)
            if b't="e"' in xml or _FORMULA.search(xml):
                calculated = _scan(xml, found, zeros) or calculated
        limits.check_columns(width)
        limits.check_cells(width, height, sheet)
        limits.check_density(width, height, values, sheet)
        # Libraries that write formulas store 0 for each, and ask Excel to calculate on opening.
        return found if calculated else found | zeros

    def percent_rows(self, sheet: str, column: int) -> set[int]:
        """The rows, counted from 1, in which a column's cell has the format of a percentage."""
        if "xl/styles.xml" not in self._archive.namelist():
            return set()
        styles = ElementTree.fromstring(self._archive.read("xl/styles.xml"))
        formats = _PERCENT_FORMATS | {
            each.get("numFmtId", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
            if "%" in _LITERAL.sub("", each.get("formatCode", ""))
        }
        chosen = {at for at, each in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if each.get("numFmtId") in formats}
        cells = (cell for xml in self._pieces(sheet) for cell in _STYLED.findall(xml)) if chosen else ()
        return {int(row) for letters, row, style in cells if int(style) in chosen and _column(letters) == column}

    def _pieces(self, sheet: str) -> Iterator[bytes]:
        rest = b""
        with self._archive.open(self._parts[sheet]) as part:
            while data := part.read(4 * 1024**2):
                whole, end, rest = (rest + data).rpartition(b"row>")
                yield whole + end


def _scan(xml: bytes, found: Faults, zeros: Faults) -> bool:
    """Add the faulty cells and the formulas that give 0. Returns whether any formula gives something else."""
    calculated = False
    for attributes, content in _CELL.findall(xml):
        is_error = b't="e"' in attributes
        if not (is_error or _FORMULA.search(content)) or not (place := _PLACE.search(attributes)):
            continue
        cell, value = (int(place[2]) - 1, _column(place[1])), _VALUE.search(content)
        if is_error:
            found[cell] = value[1].decode(errors="replace") if value else "#VALUE!"
        elif value is None and b't="str"' not in attributes and b"is>" not in content:
            found[cell] = UNCALCULATED
        elif value and value[1] == b"0":
            zeros[cell] = UNCALCULATED
        elif value:
            calculated = True
    return calculated


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def xls_faults(data: bytes, sheet: int) -> Faults:
    """Error cells of an xls file, by the look of their records. Trust one only where the cell was read as empty."""
    found: Faults = {}
    current = -1
    for record in _XLS_RECORDS.finditer(data):
        if record["sheet"]:
            current += 1
        elif current == sheet and (code := (record["code"] or record["result"])[0]) in _XLS_ERRORS:
            found[struct.unpack("<HH", record["cell"] or record["formula"])] = _XLS_ERRORS[code]
    return found


def xls_dates_from_1904(data: bytes) -> bool:
    return b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00" in data  # the date-mode record, and the one that follows it
