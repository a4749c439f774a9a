"""The kinds of file that a table comes in, known by their content."""

from pathlib import Path

from exhibits.intake.base import limits
from exhibits.intake.base.read_log import Reading
from exhibits.intake.formats.base import Body, Source
from exhibits.intake.formats.delimited import Delimited
from exhibits.intake.formats.excel import OLE, ZIP, Book, choose_sheet
from exhibits.intake.formats.parquet import Parquet

__all__ = ["Body", "Source", "open_source"]

_OTHERS = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"<!doctype": "a web page",
    b"<html": "a web page",
    b"<table": "a web page",
    b"<?xml": "XML",
}


def open_source(path: Path, reading: Reading) -> Source:
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            start = file.read(64)
    except OSError as error:
        message = f"The file '{path.name}' cannot be opened: {error.strerror}."
        raise reading.error(message, "Check its name, and close it in other programs.") from None
    limits.check_bytes(size, limits.limits_of(reading.spec).file_bytes, "The file is", reading.spec.name)
    if start.startswith((ZIP, OLE)):
        return choose_sheet(Book(path), reading)
    if start.startswith(b"PAR1"):
        return Parquet(path, reading)
    for mark, what in _OTHERS.items():
        if start.lower().lstrip().startswith(mark.lower()):
            raise reading.error(f"The file is {what}, not a table.", "Save it as CSV, xlsx, xls or Parquet.")
    return Delimited(path, reading)
