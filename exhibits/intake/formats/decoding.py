"""Text files in any usual encoding, as blocks of UTF-8 that end where a row does."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from exhibits.figures.findings import InputError
from exhibits.intake.base.read_log import quoted

BLOCK_BYTES = 8 * 1024**2
WESTERN = "ratereview-windows-1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", "replace"), error.end


codecs.register_error(WESTERN, _as_western)


def wide_encoding(start: bytes) -> str:
    """UTF-16 or UTF-32 if a file starts like one, with or without a mark; otherwise nothing."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > 0.4 * len(start) and not start[1 - offset :: 2].count(0):
            return encoding
    return ""


class TextFile:
    """Bytes that are not UTF-8 are read as Windows-1252, so a file that mixes the two reads well too."""

    def __init__(self, path: Path, encoding: str = "") -> None:
        self.path = path
        with path.open("rb") as file:
            self.encoding = encoding or wide_encoding(file.read(200))
        self.western = ""
        """The first word that was not UTF-8."""
        self.share_read = 0.0

    def blocks(self, size: int = 0) -> Iterator[bytes]:
        """The text, with line ends of one or two characters never split."""
        decoder = codecs.getincrementaldecoder(self.encoding)("replace") if self.encoding else None
        total, rest = max(self.path.stat().st_size, 1), b""
        with self.path.open("rb") as file:
            if not decoder and file.read(3) != codecs.BOM_UTF8:
                file.seek(0)
            while data := file.read(size or BLOCK_BYTES):
                self.share_read = file.tell() / total
                last = not file.peek(1)
                try:
                    data = rest + (decoder.decode(data, last).encode(errors="replace") if decoder else data)
                except UnicodeError:
                    raise InputError(
                        f"The file is not in {self.encoding}.", "Give another encoding, or none."
                    ) from None
                end = len(data) if last else _row_end(data)
                rest = data[end:]
                yield self._utf8(data[:end])

    @property
    def doubt(self) -> str:
        """A sentence, if what has been read looks like another code page read as Windows-1252."""
        garbled = re.search(r"[^\x00-\x7f]{2}|\ufffd", self.western)
        return f"is not UTF-8. Read as Windows-1252, it has the text {quoted(self.western)}." if garbled else ""

    def _utf8(self, block: bytes) -> bytes:
        if block.isascii():
            return block
        try:
            block.decode()
        except UnicodeDecodeError as error:
            before = re.split(rb'[\s,;"|]', block[max(0, error.start - 30) : error.start])[-1]
            after = re.split(rb'[\s,;"|]', block[error.start : error.start + 30])[0]
            self.western = self.western or (before + after).decode("utf-8", WESTERN)
            return block.decode("utf-8", WESTERN).encode()
        return block


def _row_end(data: bytes) -> int:
    """Just past the last line end that is outside quotes. With none, a row is too long to be one, and is cut."""
    line_end = b"\n" if b"\n" in data else b"\r"
    last = end = data.rfind(line_end, 0, len(data) - (line_end == b"\r")) + 1
    quotes = data.count(b'"', 0, end) if b'"' in data else 0
    for _ in range(200):
        if quotes % 2 == 0 and end:
            return end
        earlier = data.rfind(line_end, 0, max(end - 1, 0)) + 1
        quotes, end = quotes - data.count(b'"', earlier, end), earlier
    return last or (len(data) if len(data) > 4 * 1024**2 else 0)  # a stray quote, as in 5" pipe, spoils the count
