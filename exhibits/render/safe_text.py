"""Users' text, made safe for a spreadsheet: it is shown as typed and never run."""

import re
from collections.abc import Collection

CELL_LIMIT = 32_767
SHEET_NAME_LIMIT = 31

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")  # noqa: RUF001 (East Asian Excel runs the wide forms)
_CONTROL_STARTS = ("\t", "\r", "\n", "\0")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SURROGATE = re.compile("[\ud800-\udfff]")
# Excel allows the last four, but XlsxWriter misreads a formula that refers to a sheet with one in its name.
_NOT_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\!\"()]")


def csv_text(text: str) -> str:
    """Text for a CSV cell: an apostrophe goes before any that a spreadsheet would run. Do not pass numbers.

    >>> csv_text("=1+1"), csv_text("Trucks")
    ("'=1+1", 'Trucks')
    """
    text = _SURROGATE.sub("\ufffd", text)
    return f"'{text}" if text.startswith(_CONTROL_STARTS) or text.lstrip().startswith(_FORMULA_STARTS) else text


def cell_text(text: str, limit: int = CELL_LIMIT) -> str:
    """Text that a sheet's cell can hold. Write it with XlsxWriter's ``write_string``, never with ``write``.

    >>> cell_text("A long reason", limit=7)
    'A long…'
    """
    text = _NOT_IN_XML.sub("\ufffd", text).replace("\r\n", "\n").replace("\r", "\n")
    # XlsxWriter copies a string that is wrapped in <r> tags into the file as markup.
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "
    return _shortened(text, limit)


def sheet_name(wanted: str, taken: Collection[str] = ()) -> str:
    """A name that Excel accepts for a sheet, and that differs from those taken.

    >>> sheet_name("Trucks: liability"), sheet_name("index", ["Index"])
    ('Trucks liability', 'index 2')
    """
    base = " ".join(_NOT_IN_SHEET_NAME.sub(" ", cell_text(wanted)).split()).strip("' ") or "Sheet"
    used = {name.casefold() for name in taken} | {"history"}
    name, copy = _shortened(base, SHEET_NAME_LIMIT), 1
    while name.casefold() in used:
        copy += 1
        name = f"{_shortened(base, SHEET_NAME_LIMIT - len(f' {copy}'))} {copy}"
    return name


def _shortened(text: str, limit: int) -> str:
    """Excel counts in UTF-16 units, so an emoji takes two places."""
    if 2 * len(text) <= limit:
        return text
    units = text.encode("utf-16-le")
    if len(units) <= 2 * limit:
        return text
    return units[: 2 * (limit - 1)].decode("utf-16-le", "ignore").rstrip() + "…"
