"""A result as one self-contained document, which later releases open without calculating anything.

A document is a zip, compressed as a whole with Zstandard. ``result.json`` holds what there is little of, under the
names in `keys`. The other members are little-endian arrays, whose int32 entries are positions among the expressions or
in a list of the JSON:

- ``values`` (doubles, NaN for a blank) and ``kinds`` (see `keys.KINDS`): one for each expression.
- ``figures``: for each figure its exhibit, row, column, format, facts, formula and final expression.
- ``calls``: for each call its operation and number of operands; ``operands``: those operands, end to end.
- ``cells``: for each cell of each exhibit its row, column, and figure (or, below 0, its text).

A member with several entries for each thing holds all of the first entries, then all of the second, and so on.
This release writes format 2. `format_1` says how the format of release 0.1.0 differs, and `patches` stores
a document as its difference from another.
"""

import io
import zipfile

import pyarrow as pa

from exhibits.figures.memory import collector_paused
from exhibits.figures.result import Result
from exhibits.figures.serialization.codecs import Members, UnknownFormat
from exhibits.figures.serialization.reading import Reader
from exhibits.figures.serialization.writing import Writer

__all__ = ["Members", "UnknownFormat", "from_document", "from_members", "members_of", "pack", "to_document", "unpack"]


def to_document(result: Result) -> bytes:
    """Equal results give equal bytes."""
    return pack(members_of(result))


def from_document(document: bytes) -> Result:
    return from_members(unpack(document))


def members_of(result: Result) -> Members:
    with collector_paused():
        return Writer().members(result)


def from_members(members: Members) -> Result:
    with collector_paused():
        return Reader(members).result()


def pack(members: Members) -> bytes:
    plain = io.BytesIO()
    with zipfile.ZipFile(plain, "w") as archive:
        for name, content in members.items():
            # A bare `ZipInfo` has a fixed date, where a name alone would get today's.
            archive.writestr(zipfile.ZipInfo(name), content)
    return bytes(pa.compress(plain.getbuffer(), "zstd"))


def unpack(document: bytes) -> Members:
    plain = pa.input_stream(pa.py_buffer(document), compression="zstd").read()
    with zipfile.ZipFile(io.BytesIO(plain)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
