"""The pieces that a filing is made of, as plain data for the template."""

import math
import re
from collections.abc import Iterable
from itertools import groupby, zip_longest

from exhibits.render.pdf.measure import LANDSCAPE, PAGE_HEIGHT, PORTRAIT, ems, line_count
from exhibits.render.pdf.tables import Block, Table

_NOTE_SIZE = 8
_SIGN = 3.2  # ems before a note, and after it
_HEADROOM = 100  # points of a page that a piece kept whole leaves, for headings over it and for a low estimate
_SHORTEST_FOLDED = 20  # rows
_LONGEST_FOLD = 40
_LONGEST_IN_PANELS = 14
GUTTER = 16


def heading(level: int, title: str, number: str = "") -> Block:
    return {"kind": "heading", "level": level, "title": title, "number": number}


def paragraph(text: str) -> Block:
    return {"kind": "paragraph", "text": text}


def prose(text: str) -> list[Block]:
    """Paragraphs and lists from plain text: a blank line ends a paragraph, and ``- `` starts an item."""
    blocks = []
    for part in re.split(r"\n\s*\n", "\n".join(text.strip().splitlines())):
        lines = [line.strip() for line in part.splitlines()]
        for listed, run in groupby(lines, lambda line: line.startswith("- ")):
            if listed:
                blocks.append({"kind": "list", "items": [line[2:] for line in run]})
            else:
                blocks.append(paragraph(" ".join(run)))
    return blocks


def facts(pairs: Iterable[tuple[str, str]]) -> Block:
    """Names beside their values, without those that have none."""
    return {"kind": "facts", "pairs": [pair for pair in pairs if pair[1]]}


def notes(pairs: Iterable[tuple[str, str]], width: float) -> list[Block]:
    """Small print, each note after its sign. Several short ones share a line."""
    listed, room = list(dict.fromkeys(pairs)), width / _NOTE_SIZE
    if not listed:
        return []
    longest = max(ems(text) for _, text in listed) + _SIGN
    across = max(1, min(3, len(listed), int(room / longest)))
    lines = math.ceil(sum(line_count(text, room - _SIGN) for _, text in listed) / across)
    return [
        {
            "kind": "notes",
            "pairs": listed,
            "across": across,
            "whole": False,
            "sticky": False,
            "height": 5 + 1.25 * _NOTE_SIZE * lines,
        }
    ]


def chart(svg: str, title: str, width: float, height: float) -> Block:
    return {"kind": "chart", "svg": svg, "title": title, "width": width, "height": height + 8}


def beside(*columns: Block) -> Block:
    height = max(column["height"] for column in columns)
    return {"kind": "beside", "blocks": columns, "height": height, "whole": False, "sticky": False}


def set_table(table: Table, width: float) -> list[Block]:
    """A table as it suits the width: in panels if it is too wide, folded if it is long and narrow."""
    for parts in (3, 2):
        each = (width - GUTTER * (parts - 1)) / parts
        if table.easy_width <= each and _SHORTEST_FOLDED * (parts - 1) <= len(table.rows) <= _LONGEST_FOLD * parts:
            return [beside(*(piece.block(each, fill=True) for piece in table.folded(parts)))]
    panels = table.panels(width)
    return [panel.block(width, fill=len(panels) > 1) for panel in panels]


def width_for(table: Table) -> float:
    """A wide table turns the page, unless it is short enough for its panels to stand on one upright page."""
    return PORTRAIT if table.fits(PORTRAIT) or len(table.rows) <= _LONGEST_IN_PANELS else LANDSCAPE


def exhibit_block(number: str, title: str, note: str, body: list[Block], width: float = PORTRAIT) -> Block:
    """A numbered exhibit, on one page if it fits. If not, it parts before a chart, else between tables."""
    room = PAGE_HEIGHT[width] - _HEADROOM
    top = 12 + 13 * line_count(title, width / 11 - 8) + 10 * line_count(note, width / 8.5)
    tabular = [block for block in body if block["kind"] != "chart"]
    together = top + sum(block["height"] for block in tabular) < room
    for block, after in zip_longest(tabular, tabular[1:]):
        noted = after is not None and after["kind"] == "notes" and top + block["height"] + after["height"] < room
        if top + block["height"] < room:
            block |= {"whole": True, "sticky": noted or (together and after is not None)}
    return {
        "kind": "exhibit",
        "number": number,
        "title": title,
        "note": note,
        "blocks": body,
        "whole": top + sum(block["height"] for block in body) < room,
        "landscape": width != PORTRAIT,
    }
