"""Hands a document to Typst, as data."""

import datetime as dt
import json
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

from exhibits.render.pdf.measure import breakable
from exhibits.render.pdf.tables import Block

_TEMPLATE = Path(__file__).with_name("filing.typ")
_FALLBACK_FONTS = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_NOT_PRINTED = {"svg", "metadata"}


def typeset(document: Block, date: dt.date | None, *, system_fonts: bool = True) -> bytes:
    """The same document and date give the same bytes."""
    import typst

    with tempfile.TemporaryDirectory() as scratch:
        _copy_fallback_fonts(Path(scratch))
        return typst.compile(
            _TEMPLATE,
            font_paths=[Path(scratch)],
            ignore_system_fonts=not system_fonts,
            sys_inputs={"filing": json.dumps(_printable(document))},
            timestamp=dt.datetime.combine(date, dt.time(12), dt.UTC) if date else None,
            pdf_tags=False,  # a tag for each cell would make the file ten times the size
        )


def _copy_fallback_fonts(folder: Path) -> None:
    """Typst has Libertinus built in, and matplotlib ships DejaVu, which has more scripts.

    Typst cannot be shown matplotlib's own folder: a font there claims every letter and draws each as a box, so it
    could be chosen before a system font that has the letter.
    """
    from matplotlib import get_data_path

    for name in _FALLBACK_FONTS:
        font = Path(get_data_path()) / "fonts" / "ttf" / name
        if font.exists():
            shutil.copyfile(font, folder / name)


def _printable(data: Any, *, printed: bool = True) -> Any:
    if isinstance(data, str):
        text = _UNPRINTABLE.sub(" ", data)
        return breakable(text) if printed else text
    if isinstance(data, dict):
        return {key: _printable(value, printed=printed and key not in _NOT_PRINTED) for key, value in data.items()}
    return [_printable(each, printed=printed) for each in data] if isinstance(data, list | tuple) else data
