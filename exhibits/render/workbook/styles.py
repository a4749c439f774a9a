"""How cells look: number formats, and the colors that tell kinds of figure apart."""

# ruff: noqa: RUF012 (the members of an Enum are not defaults of its instances)

from dataclasses import replace
from enum import Enum
from typing import Any

from xlsxwriter import Workbook

from exhibits.figures.figure import Figure
from exhibits.figures.formats import NO_CHANGE_TEXT, Format
from exhibits.figures.formula import Constant
from exhibits.figures.rounding import round_half_up

NAVY, GRAY, RED = "#1F3A5F", "#666666", "#A12A22"
FONT = {"font_name": "Arial", "font_size": 9}


class Look(Enum):
    """Parts of a cell's style, as XlsxWriter's format properties. Where two differ, the later wins.

    The values are not tuples, which Enum takes for arguments: Python 3.11.2 turns an empty one into a bare object.
    """

    __hash__ = object.__hash__  # Enum's own is slow, and a style is looked up for every cell

    TITLE = {"bold": True, "font_size": 16, "font_color": NAVY}
    HEADING = {"bold": True, "font_size": 12, "font_color": NAVY}
    NOTE = {"font_color": GRAY}
    HEADER = {"bold": True, "font_color": NAVY, "bg_color": "#F1F4F8", "valign": "bottom"}
    LINK = {"font_color": "#0B57A4", "underline": 1}
    BOLD = {"bold": True}
    WARNING = {"bold": True, "font_color": RED}
    WRAP = {"text_wrap": True}
    LEFT = {"align": "left", "indent": 1}
    RIGHT = {"align": "right"}
    RULE_ABOVE = {"top": 1, "top_color": "#9AA5B1"}
    RULE_BELOW = {"bottom": 1, "bottom_color": NAVY}
    AS_TYPED = {"quote_prefix": True}

    FORMULA = dict[str, object]()
    INPUT = {"font_color": "#0000E0", "bg_color": "#EAF2FD"}
    SELECTED = {"bold": True, "bg_color": "#FCEFC7"}
    EXCLUDED = {"font_strikeout": True, "bg_color": "#FCEFC7"}
    SOLVED = {"italic": True, "font_color": "#5B2C83", "bg_color": "#EEE4F6"}
    FIXED = {"bg_color": "#EDEDED"}
    WORKING = {"italic": True, "font_color": GRAY}


class Styles:
    """A workbook's formats, each made once."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._made: dict[tuple[tuple[Look, ...], str], Any] = {}
        self.alarm = workbook.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": RED})

    def get(self, looks: tuple[Look, ...], number_format: str = "General") -> Any:
        key = looks, number_format
        made = self._made.get(key)
        if made is None:
            parts = {name: value for look in looks for name, value in look.value.items()}
            made = self._made[key] = self._workbook.add_format(
                FONT | {"valign": "top"} | parts | {"num_format": number_format}
            )
        return made


def look_of(figure: Figure, *, solved: bool) -> Look:
    """The style of the cell that is a figure's home."""
    if figure.excluded:
        return Look.EXCLUDED
    if figure.selections:
        return Look.SELECTED
    if figure.is_input:
        return Look.INPUT
    if solved:
        return Look.SOLVED
    if isinstance(figure.final, Constant) and figure.value is not None:
        return Look.FIXED
    return Look.WORKING if figure.helper else Look.FORMULA


def number_format(shown: Format, value: float | None, *, frozen: bool = False) -> str:
    """Excel's code for a format.

    >>> number_format(Format("number", 2), 1.0), number_format(Format("change", 1), 0.0, frozen=True)
    ('#,##0.00', '+#,##0.0%;-#,##0.0%;"N.C."')
    >>> number_format(Format("number", hides_zero=True), 0.0)
    '#,##0;-#,##0;""'
    """
    if shown.hides_zero and not frozen:
        code = number_format(replace(shown, hides_zero=False), value).split(";")[0]
        return f'{code};-{code.removeprefix("+")};""'
    decimals = "." + "0" * shown.digits if shown.digits > 0 else ""
    if shown.style == "general":
        if value is None or abs(value) < 1000:
            return "General"
        return "#,##0" if value == int(value) else "#,##0.0########"
    if shown.style == "scientific":
        return f"0{decimals}E+00"
    if shown.style == "number":
        return f'#,##0{decimals};-#,##0{decimals};""' if shown.hides_zero else f"#,##0{decimals}"
    percent = f"#,##0{decimals}%"
    if shown.style == "percent":
        return percent
    if frozen:
        return f'+{percent};-{percent};"{NO_CHANGE_TEXT}"'
    # A format with signs would show a change too small to print as +0.0% or -0.0%.
    too_small = value and abs(value) < 0.01 and not round_half_up(value * 100, shown.digits)
    return percent if too_small else f"+{percent};-{percent};{percent}"


def format_of(figure: Figure) -> str:
    return number_format(figure.format, figure.value, frozen=figure.frozen)
