"""Warnings on keys that one table has and its partner lacks, which is how a mistyped code or a lost row shows."""

import difflib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations

import pandas as pd

from exhibits.figures.findings import Finding
from exhibits.inputs.schema import TableSpec
from exhibits.intake.reconcile.code_columns import CodeColumn

_SEGMENT = "segment"
_Frames = Mapping[str, pd.DataFrame]


def unpartnered(columns: Sequence[CodeColumn], specs: Mapping[str, TableSpec], frames: _Frames) -> list[Finding]:
    columns = [column for column in columns if not specs[column.table].sparse]
    found = [*_strays(columns, specs, frames), *_lacking(columns, specs, frames)]
    return list({(each.table, each.row, each.column): each for each in found}.values())


def _finding(column: CodeColumn, row: int, message: str, code: str, others: set[str]) -> Finding:
    near = difflib.get_close_matches(code, sorted(others), n=1, cutoff=0.8)
    remedy = f"Did you mean '{near[0]}'?" if near else "Check its spelling, or add it there."
    return Finding(message, remedy, "warning", column.table, row, column.column, code="unmatched-code")


def _strays(columns: Sequence[CodeColumn], specs: Mapping[str, TableSpec], frames: _Frames) -> Iterator[Finding]:
    """Codes that are nowhere else in the review, in a column whose codes are mostly in another table."""
    codes = [set(column.codes) for column in columns]
    for column, own in zip(columns, codes, strict=True):
        spec = specs[column.table]
        if (column.column,) == spec.key or column.column not in spec.key or column.domain != _SEGMENT:
            continue  # a table with a row for each code is where the codes are declared
        others = [(other, each) for other, each in zip(columns, codes, strict=True) if other.table != column.table]
        partners = [(len(own & each), other.table, each) for other, each in others if other.domain == column.domain]
        shared, partner, known = max(partners, key=lambda found: found[0], default=(0, "", set()))
        strays = own.difference(*(each for _, each in others))
        if shared and len(strays) <= max(1, len(own) // 5):
            for code in sorted(strays):
                row = int(frames[column.table].index[column.values == code][0])
                message = f"The {column.domain} '{code}' is not in the table {partner}, nor in any other."
                yield _finding(column, row, message, code, known)


def _lacking(columns: Sequence[CodeColumn], specs: Mapping[str, TableSpec], frames: _Frames) -> Iterator[Finding]:
    """Within what two tables are both about, such as a segment, the codes that only one of them has."""
    keyed: dict[tuple[str, str], list[tuple[CodeColumn, dict[str, dict[str, int]]]]] = defaultdict(list)
    owners = {(column.table, column.column): column for column in columns}
    for column in columns:
        key = specs[column.table].key
        owner = owners.get((column.table, key[0])) if key else None
        is_key = column.column in key or specs[column.table].field(column.column) is None
        if owner and owner is not column and is_key and column.column != "variable":
            keyed[owner.domain, column.domain].append((column, _first_rows(owner, column, frames[column.table])))
    for (_, domain), tables in keyed.items():
        for (column, own), (partner, theirs) in permutations(tables, 2):
            for owner_code in (each for each in own if each in theirs):
                codes, known = own[owner_code], set(theirs[owner_code])
                only = [code for code in codes if code not in known]
                for code in only if len(only) <= len(codes) / 2 else []:
                    message = f"The {domain} '{code}' of '{owner_code}' is not in the table {partner.table}."
                    yield _finding(column, codes[code], message, code, known - set(codes))


def _first_rows(owner: CodeColumn, column: CodeColumn, frame: pd.DataFrame) -> dict[str, dict[str, int]]:
    rows: dict[str, dict[str, int]] = defaultdict(dict)
    chosen = ~column.values.isna() & (True if column.rows is None else column.rows)
    cells = zip(
        owner.values[chosen].tolist(), column.values[chosen].tolist(), frame.index[chosen].tolist(), strict=True
    )
    for owner_code, code, row in cells:
        rows[str(owner_code)].setdefault(str(code), row)
    return rows
