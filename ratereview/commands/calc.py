"""Calculate a review from its files, with no database."""

from __future__ import annotations

import argparse
import json
import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ratereview.commands import CommandError
from ratereview.files import replacing

if TYPE_CHECKING:
    from exhibits import Figure, Finding, Result

_ENTERED = "*"
_FEW_FINDINGS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("review", metavar="REVIEW", type=Path, help="a review folder, a zip of one, or a workbook")
    parser.add_argument("--json", action="store_true", help="print every figure by address, in place of the summary")
    parser.add_argument("--pdf", metavar="FILE", type=Path, help="write the PDF")
    parser.add_argument("--xlsx", metavar="FILE", type=Path, help="write the workbook, with live formulas")


def run(options: argparse.Namespace) -> int:
    import exhibits

    for target in (options.pdf, options.xlsx):
        if target and target.resolve() == options.review.resolve():
            raise CommandError(f"Writing {target} would overwrite the review itself. Choose another name.")
    try:
        result = exhibits.calculate(exhibits.load(options.review))
        _report(result.findings)
        if not result.ok:
            return 1
        _export(result, pdf=options.pdf, xlsx=options.xlsx)
    except exhibits.InputError as error:
        _report(error.findings)
        return 1
    print(json.dumps(result.figures, indent=1) if options.json else summary(result))
    return 0


def summary(result: Result) -> str:
    """The summaries as tables of text."""
    from exhibits.figures.contents import summaries
    from exhibits.figures.layout import lay_out

    lines = [result.heading.title]
    for exhibit in summaries(result):
        layout = lay_out(exhibit)
        grid = [["", *(column.label for column in layout.columns)]]
        grid += [[row.label, *map(_text, cells)] for row, cells in layout.rows]
        lines += ["", *_aligned(grid), *(f"{item.label}: {_text(item.cell)}" for item in layout.items)]
        if any(figure.entered for figure in exhibit.figures()):
            lines += ["", f"{_ENTERED} Entered, not computed."]
    if result.overall is not None:
        lines += ["", f"Overall change: {result.overall.text}"]
    return "\n".join(lines)


def _text(cell: Figure | str | None) -> str:
    if cell is None:
        return ""
    return cell if isinstance(cell, str) else _ENTERED * cell.entered + cell.text


def _aligned(grid: list[list[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
    return ["  ".join([label.ljust(first), *map(str.rjust, cells, widths)]).rstrip() for label, *cells in grid]


def _report(findings: Iterable[Finding]) -> None:
    """One line for each, which ends with its weight and code, and a count of them if they are many."""
    counts: Counter[str] = Counter()
    for finding in findings:
        label = f"{finding.weight}: {finding.code}"
        counts[label] += 1
        print(f"{finding} [{label}]", file=sys.stderr)
    if counts.total() > _FEW_FINDINGS:
        print(f"\n{counts.total():,} findings:", file=sys.stderr)
        for label, count in counts.items():
            print(f"{count:>7,}  {label}", file=sys.stderr)


def _export(result: Result, *, pdf: Path | None, xlsx: Path | None) -> None:
    import exhibits

    if pdf:
        with replacing(pdf) as draft:
            exhibits.write_pdf(result, draft)
    if xlsx:
        with replacing(xlsx) as draft:
            exhibits.write_workbook(result, draft)
