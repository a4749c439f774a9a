"""The exhibits that rank a review's judgments: one for the whole review, and one for its coverages."""

from exhibits.figures.exhibit import TOTAL
from exhibits.figures.formats import CHANGE, Format
from exhibits.figures.ranking import MEASURES, Bar, Move, Ranking
from exhibits.render import charts
from exhibits.render.pdf import blocks
from exhibits.render.pdf.measure import PORTRAIT
from exhibits.render.pdf.tables import Block, Cell, Head, Row, Table, text_row

METHOD = (
    "Each judgment is given its alternatives in turn, while the others stay as they are. The alternatives are the "
    "other fits and averages, the value as computed, and the prior review's selection if this document is compared "
    "with one. Effects are in percentage points. They do not add up, since judgments interact."
)
_MOST_OVERALL, _MOST_OF_A_LINE = 12, 3
_POINTS = Format("change", 2)
_HEADS = [Head("No.", False), Head("Judgment", False), Head("Now", False), Head("Down", False), Head("Up", False)]


def overall(ranking: Ranking, number: str) -> Block:
    bars, title = ranking.bars()[:_MOST_OVERALL], "The judgments that matter most"
    note = f"The overall {MEASURES[ranking.measure].lower()} is {CHANGE.text(ranking.present())}."
    table = Table(_HEADS, _rows(bars)).block(PORTRAIT, fill=True)
    drawing = blocks.chart(charts.render_tornado(bars), title, *charts.SIZE)
    return blocks.exhibit_block(number, title, note, [table, drawing])


def coverages_in(ranking: Ranking) -> list[str]:
    """Those that some judgment could move. A review with one coverage has it all in the overall exhibit."""
    lines = [line for line in ranking.lines if line != TOTAL]
    if len(lines) == 1 and TOTAL in ranking.lines:
        return []
    return [line for line in lines if ranking.bars(line)]


def by_coverage(ranking: Ranking, number: str) -> Block:
    rows = []
    for line in coverages_in(ranking):
        rows.append(Row([Cell(f"{ranking.lines[line]}, {CHANGE.text(ranking.present(line))}")], "group"))
        rows += _rows(ranking.bars(line)[:_MOST_OF_A_LINE])
    note = f"Each line of the summary has its {MEASURES[ranking.measure].lower()} and up to three judgments."
    table = Table(_HEADS, rows).block(PORTRAIT, fill=True)
    return blocks.exhibit_block(number, "The judgments that matter most to each coverage", note, [table])


def _rows(bars: list[Bar]) -> list[Row]:
    rows = []
    for place, bar in enumerate(bars, 1):
        rows.append(text_row(str(place), bar.judgment.label, bar.judgment.text, _move(bar.lowest), _move(bar.highest)))
    return rows


def _move(move: Move | None) -> str:
    if move is None:
        return ""
    return f"{_POINTS.text(move.difference).removesuffix('%')}\n{move.alternative.in_words}"
