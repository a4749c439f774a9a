"""CSV and its kin. Regular blocks of a record table go through Arrow; all else through the `csv` module."""

import csv
import io
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from exhibits.intake.base import limits
from exhibits.intake.base.cell_range import CellRange
from exhibits.intake.base.cells import Gathering
from exhibits.intake.base.read_log import LISTED, Reading, quoted
from exhibits.intake.columns.numbers import COMMA, POINT, settled
from exhibits.intake.formats.base import Body
from exhibits.intake.formats.decoding import TextFile
from exhibits.intake.layout.header_row import best_row, head_rows
from exhibits.intake.layout.placement import Layout, Placed
from exhibits.intake.layout.report_rows import NOTE

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
_CODES = pa.dictionary(pa.int32(), pa.string())
_SPLIT_NUMBER = re.compile(r"[-($ ]*[1-9]\d{0,2},\d{3}(\.\d+)?\)? *")
_Runs = dict[int, list[pa.Array]]
"""The rows of one block, by the position of their column."""


class Delimited:
    def __init__(self, path: Path, reading: Reading) -> None:
        self._reading = reading
        self._file = TextFile(path, reading.options.encoding)
        start = next(filter(None, self._file.blocks(256 * 1024)), b"").decode()
        if len(re.findall(r"[\x00-\x08\x0e-\x19]", start[:2000])) > max(3, len(start[:2000]) // 20):
            raise reading.error("The file is not text, nor a workbook.", "Save it as CSV, xlsx, xls or Parquet.")
        name, self.head = self._choose_delimiter(start)
        self._delimiter = reading.delimiter = DELIMITERS[name]
        self._plain_numbers = reading.options.decimal != COMMA
        reading.used.update(("encoding", "delimiter", "decimal", "range"))
        self._too_long = 0
        self._too_short: list[int] = []
        limits.check_columns(max(map(len, self.head), default=0), reading.spec.name)
        encoding = f" in {self._file.encoding.upper()}" if self._file.encoding else ""
        reading.note(f"The file is text{encoding}, separated by {name}s.")

    def _choose_delimiter(self, start: str) -> tuple[str, list[list[str]]]:
        """The one that gives the best header, and failing that the most cells."""
        given = self._reading.options.delimiter
        names = [given] if given else [name for name, mark in DELIMITERS.items() if mark in start] or ["comma"]
        heads = {}
        for name in names:
            rows = csv.reader(io.StringIO(start, newline=""), delimiter=DELIMITERS[name], skipinitialspace=True)
            try:
                heads[name] = list(islice(rows, head_rows(self._reading)))
            except csv.Error:
                continue
        if not heads:
            message = "A cell near the top of the file does not end."
            raise self._reading.error(message, "Look for a quotation mark that is never closed.")

        def merit(name: str) -> tuple[int, int]:
            found, position = best_row(heads[name], self._reading)
            return found, sum(map(len, heads[name][position : position + 1]))

        return max(heads.items(), key=lambda item: merit(item[0]) if len(heads) > 1 else (0, 0))

    def body(self, layout: Layout) -> Body:
        columns = {each.position: Gathering() for each in layout.placed}

        def gather(runs: _Runs, expected_rows: int) -> None:
            for position, column in columns.items():
                for run in runs[position]:
                    column.add(run, expected_rows)

        count, gathered = 0, None
        with ThreadPoolExecutor(1) as pool:  # one block is copied into place while the next is parsed
            for runs, count in self._parsed_blocks(layout):
                if gathered:
                    gathered.result()
                expected = min(int(count / self._file.share_read), limits.limits_of(self._reading.spec).rows)
                gathered = pool.submit(gather, runs, expected)
                self._reading.progress(self._file.share_read)
            if gathered:
                gathered.result()
        self._remark()
        rows = pd.RangeIndex(layout.row + 1, layout.row + 1 + count)
        return Body(rows, {position: column.cells() for position, column in columns.items()})

    def _parsed_blocks(self, layout: Layout) -> Iterator[tuple[_Runs, int]]:
        """Each block below the header, and the count of rows so far."""
        is_plain = self._reading.spec.records and layout.area == CellRange()
        done = 0  # rows of the file, the header and those above it included
        for block in self._file.blocks():
            if done < layout.row:
                block, skipped = self._skip(block, layout.row - done)
                done += skipped
            if block:
                runs: _Runs = {each.position: [] for each in layout.placed}
                count = self._by_arrow(block, layout, runs) if is_plain else 0
                done += count or self._by_rows(block, done, layout, runs)
                limits.check_rows(done - layout.row, self._reading.spec)
                yield runs, done - layout.row

    def _skip(self, block: bytes, count: int) -> tuple[bytes, int]:
        """The block without its first rows, and how many those were."""
        lines, used = re.finditer(rb"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", block), [0]

        def next_line() -> str:
            line = next(lines, None)
            used[0] = line.end() if line else len(block)
            return line[0].decode() if line else ""

        rows = csv.reader(iter(next_line, ""), delimiter=self._delimiter, skipinitialspace=True)
        skipped = len(list(islice(rows, count)))
        return block[used[0] :], skipped

    def _by_arrow(self, block: bytes, layout: Layout, runs: _Runs) -> int:
        """The count of rows read, which is 0 if the block is irregular."""
        has_quotes = b'"' in block
        if not layout.placed or (has_quotes and f'{self._delimiter} "'.encode() in block):
            return 0
        as_floats = self._plain_numbers and (self._delimiter == "," or self._reading.marks[POINT] >= 2)
        table = self._arrow_table(block, layout, pa.float64()) if as_floats else None
        if table is None:
            table = self._arrow_table(block, layout, pa.string())
            self._plain_numbers = self._plain_numbers and (table is None or not as_floats)
        if table is None or (has_quotes and table.num_rows != block.count(b"\n") + (not block.endswith(b"\n"))):
            return 0  # a quote that is never closed would swallow rows
        beyond = (table[str(position)] for position in range(layout.width, len(layout.headers)))
        if any(column.null_count < len(column) for column in beyond):
            return 0
        for each in layout.placed:
            column = table[str(each.position)]
            if each.field.is_numeric and column.type == pa.string():
                runs[each.position].append(settled(column.combine_chunks(), self._reading))
            else:
                runs[each.position] += column.chunks
        return int(table.num_rows)

    def _arrow_table(self, block: bytes, layout: Layout, number_type: pa.DataType) -> pa.Table | None:
        types = {str(each.position): number_type if each.field.is_numeric else _CODES for each in layout.placed}
        types |= dict.fromkeys(map(str, range(layout.width, len(layout.headers))), pa.float64())  # to see them empty
        try:
            return pyarrow.csv.read_csv(
                pa.BufferReader(block),
                pyarrow.csv.ReadOptions(
                    column_names=list(map(str, range(len(layout.headers)))), block_size=2 * 1024**2
                ),
                pyarrow.csv.ParseOptions(delimiter=self._delimiter, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types=types, include_columns=list(types), null_values=["", "N/A", "NULL"], check_utf8=False
                ),
            )
        except pa.ArrowInvalid:
            return None

    def _by_rows(self, block: bytes, done: int, layout: Layout, runs: _Runs) -> int:
        rows = self._split(block.decode(), done)
        if layout.area != CellRange():
            remaining = None if layout.area.bottom is None else max(0, layout.area.bottom - done)
            rows = [layout.area.cut_row(cells) for cells in rows[:remaining]]
        limits.check_rows(done + len(rows) - layout.row, self._reading.spec)
        width, named = len(layout.headers), layout.width
        needed = max((each.position + 1 for each in layout.placed), default=0)
        for number, cells in enumerate(rows, done + 1):
            if len(cells) > named and any(cell.strip() for cell in cells[named:]):
                self._refuse_long_row(number, cells, named, is_note=len(cells) <= width)
            elif len(cells) < needed:
                if sum(1 for cell in cells if cell.strip()) > 1 and not layout.ages and not NOTE.match(cells[0]):
                    self._too_short.append(number)
                cells += [""] * (needed - len(cells))
        if self._delimiter == ",":
            self._look_for_split_numbers(rows, done, layout)
        for each in layout.placed:
            texts = pa.array([cells[each.position] for cells in rows], pa.string())
            chunk = settled(texts, self._reading) if each.field.is_numeric else texts.dictionary_encode()
            runs[each.position].append(chunk)
        return len(rows)

    def _look_for_split_numbers(self, rows: list[list[str]], done: int, layout: Layout) -> None:
        """An unquoted 1,234 before empty cells pushes nothing past the last header, but makes its row longer."""
        width = len(layout.headers)
        if any(each.position == width - 1 and not each.field.may_be_empty for each in layout.placed):
            return  # the last cell is filled, so a split would push it past the header and be refused there
        splits = _split_numbers(rows, done, layout)
        if not splits:
            return
        # Rows of the right length show that the longer ones are odd, and no number of its own is written 050.
        has_regular_rows = any(len(cells) == width and any(cells) for cells in rows)
        has_leading_zero = any(",0" in text for _, text in splits.values())
        sure = has_regular_rows or has_leading_zero
        for number, (name, text) in islice(splits.items(), LISTED if sure else 1):
            message = f"The row has more cells than the header, and {quoted(text)} looks like one number cut in two."
            remedy = "Put quotation marks around it, or if these are two numbers, remove the row's last comma."
            report = self._reading.fault if sure else self._reading.warn
            report(message, remedy, code="split-number", row=number, column=name)

    def _split(self, text: str, done: int) -> list[list[str]]:
        rows: list[list[str]] = []
        for attempt in range(2):
            if attempt:  # spaces after a closing quote are harmless
                text = re.sub(rf'" +(?=[{self._delimiter}\r\n]|$)', '"', text)
            rows.clear()
            lines = io.StringIO(text, newline="")
            try:
                rows.extend(csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=True))
            except csv.Error:
                continue
            return rows
        remedy = "Close the quotation marks, and double any that are part of the text."
        raise self._reading.error(
            "A cell opens with a quotation mark and does not end.", remedy, row=done + len(rows) + 1
        )

    def _refuse_long_row(self, number: int, cells: list[str], named: int, *, is_note: bool) -> None:
        """An unquoted 1,234 pushes each later cell into the wrong column. Words under an empty header are a note."""
        beyond = next(cell for cell in cells[named:] if cell.strip())
        if is_note and (self._delimiter != "," or re.search("[A-Za-z]", beyond)):
            return
        self._too_long += 1
        if self._too_long <= LISTED:
            message = f"The row has more cells than the header has names: {quoted(beyond)} is beyond the last."
            remedy = f"Put quotation marks around any cell that has {self._delimiter!r} in it, or add a header."
            self._reading.fault(message, remedy, row=number)

    def _remark(self) -> None:
        reading, western = self._reading, self._file.western
        if self._too_long > LISTED:
            reading.fault(f"{self._too_long - LISTED:,} more rows have too many cells.", "Correct them likewise.")
        if self._too_short:
            message = f"{len(self._too_short):,} row(s), from this one, stop short; the cells they lack count as empty."
            reading.warn(
                message,
                "Check that the file is complete and no cell has shifted.",
                code="short-rows",
                row=self._too_short[0],
            )
        if self._file.doubt:
            message = f"The file {self._file.doubt}"
            reading.warn(
                message,
                "If that is garbled, save the file as UTF-8 or give the reading option encoding.",
                code="doubtful-encoding",
            )
        elif western:
            reading.note(f"Its letters are read as Windows-1252, as in {quoted(western)}.")


def _split_numbers(rows: list[list[str]], done: int, layout: Layout) -> dict[int, tuple[str, str]]:
    """By row number, the column and the text of a number that its comma seems to have cut in two."""
    header_length = len(layout.headers)
    numeric = [each for each in layout.placed if each.field.is_numeric]
    splits = {}
    for number, cells in enumerate(rows, done + 1):
        if len(cells) <= header_length or not any(cells):
            continue
        if any(cell.strip() for cell in cells[layout.width :]):
            continue  # text beyond the header is reported as a long row
        split = _first_split_number(cells, numeric)
        if split is None:
            return {}  # the rows merely end in a separator
        splits[number] = split
    return splits


def _first_split_number(cells: list[str], numeric: list[Placed]) -> tuple[str, str] | None:
    for column in numeric:
        rejoined = ",".join(cells[column.position : column.position + 2])
        if _SPLIT_NUMBER.fullmatch(rejoined):
            return column.name, rejoined
    return None
