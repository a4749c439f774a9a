"""Bringing a review's parts into line with each other. Tables arrive one by one, so this is done at each calculation.

Excel turns the code 01 into 1. Where one table has 01 and another has 1, both are 01; a table that has both keeps
them apart, in every table. Assumptions and selections follow the data's spelling. Tables that write a code in
different cases, Trucks and trucks, meet in the same way.
"""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from exhibits.figures.findings import Finding
from exhibits.figures.selection import EVERY_ROW
from exhibits.inputs.assumption_spec import NAME
from exhibits.inputs.review import Review, ReviewType
from exhibits.inputs.schema import Kind, TableSpec
from exhibits.inputs.table import Table
from exhibits.intake.columns.codes import squashed
from exhibits.intake.reconcile.code_columns import VARIABLE, CodeColumn, code_columns
from exhibits.intake.reconcile.unmatched_keys import unpartnered
from exhibits.intake.reconcile.year_ends import doubtful_year_ends, with_year_ends, year_end_months

_NUMBER = re.compile(r"0*(\d+)(?:\.0+)?", re.ASCII)
_KEEP_ZEROS = "Excel drops leading zeros; format the column as text to keep them."
Spellings = dict[str, dict[str, str]]
"""By domain and then by a code without its case or leading zeros, the spelling that all tables are given."""


def unpadded(code: str) -> str:
    """
    >>> unpadded("007"), unpadded("7.0"), unpadded("0"), unpadded("07a")
    ('7', '7', '0', '07a')
    """
    match = _NUMBER.fullmatch(code)
    return match[1] if match else code


def aligned(review: Review, kind: ReviewType) -> Review:
    """The review with one spelling of each code and with bare years dated; its findings gain what was seen."""
    specs = {spec.name: spec for spec in kind.tables if spec.name in review.tables}
    small = {name: review.tables[name].frame for name, spec in specs.items() if not spec.records}
    variables = _variables(kind, small.values())
    small = {name: _with_variables(frame, specs[name], variables) for name, frame in small.items()}
    columns = [column for name, frame in small.items() for column in code_columns(specs[name], frame)]
    spellings = _spellings(columns, {part for key in review.assumptions for part in key.split(".")})
    findings: list[Finding] = []
    for name in {column.table for column in columns if spellings.get(column.domain)}:
        small[name] = _respelled(small[name], specs[name], spellings, findings)
    if findings:
        columns = [column for name, frame in small.items() for column in code_columns(specs[name], frame)]
    review = replace(review, assumptions=_assumptions(review.assumptions, columns))
    months, tables = year_end_months(review), dict(review.tables)
    for name, spec in specs.items():
        if spec.records:
            tables[name] = _records(tables[name], spec, variables, spellings, months)
        elif (frame := with_year_ends(small[name], spec, months)) is not tables[name].frame:
            tables[name] = Table(name, frame, findings=tables[name].findings)
    findings = [
        *sorted(findings, key=str),
        *unpartnered(columns, specs, small),
        *doubtful_year_ends(review, specs, small),
    ]
    return replace(review, tables=tables, findings=(*review.findings, *findings))


def _variables(kind: ReviewType, frames: Iterable[pd.DataFrame]) -> dict[str, str]:
    """The names that an open column may stand for, by what is left of them without case and spacing."""
    names = [field.name for spec in kind.tables for field in spec.fields if field.kind == Kind.CODE]
    columns = [frame[VARIABLE] for frame in frames if VARIABLE in frame]  # one may hold variable expenses
    names += [name for column in columns if column.dtype == "category" for name in column.dropna().unique()]
    return {squashed(name): name for name in names}


def _with_variables(frame: pd.DataFrame, spec: TableSpec, variables: Mapping[str, str]) -> pd.DataFrame:
    """With a header such as "Vehicle Age" spelled as the variable ``vehicle-age`` is elsewhere."""
    names = {name: variables.get(squashed(name), name) for name in frame.columns if spec.field(name) is None}
    renamed = {old: new for old, new in names.items() if new not in frame and list(names.values()).count(new) == 1}
    return frame.rename(columns=renamed) if renamed else frame


def _by_number(codes: Iterable[str]) -> dict[str, set[str]]:
    found = defaultdict(set)
    for code in filter(_NUMBER.fullmatch, codes):
        found[unpadded(code)].add(code)
    return found


def _by_core(codes: Iterable[str]) -> dict[str, set[str]]:
    found = defaultdict(set)
    for code in codes:
        found[unpadded(code).casefold()].add(code)
    return found


def _spellings(columns: Sequence[CodeColumn], keys: Collection[str]) -> Spellings:
    codes: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for column in columns:
        codes[column.domain][column.table].update(column.codes)
    spellings: Spellings = {}
    for domain, by_table in codes.items():
        apart = {core for each in by_table.values() for core, ways in _by_core(each).items() if len(ways) > 1}
        uses = Counter(code for each in by_table.values() for code in each)
        for core, ways in sorted(_by_core(uses).items()):
            padded = [way for way in ways if way != core and "." not in way]
            if core in apart:
                continue
            if not _NUMBER.fullmatch(core):
                spellings.setdefault(domain, {})[core] = max(ways, key=lambda way: (way in keys, uses[way], way))
            elif len(padded) < 2:
                spellings.setdefault(domain, {})[core] = padded[0] if padded else min(ways)
    return spellings


def _respelled(frame: pd.DataFrame, spec: TableSpec, spellings: Spellings, findings: list[Finding]) -> pd.DataFrame:
    for column in code_columns(spec, frame):
        wanted = spellings.get(column.domain, {})
        changes = {
            code: wanted[core]
            for core, (code, *others) in _by_core(column.codes if wanted else ()).items()
            if not others and wanted.get(core, code) != code
        }
        if not changes:
            continue
        values = frame[column.column]
        old = values.cat.categories.tolist()
        new = pd.Index(sorted({*old, *changes.values()}), dtype="str")
        places = values.cat.codes.to_numpy()
        kept, moved = (
            np.append(new.get_indexer(pd.Index(codes)), -1)[places]
            for codes in (old, [changes.get(code, code) for code in old])
        )
        chosen = moved if column.rows is None else np.where(column.rows, moved, kept)
        frame = frame.assign(**{column.column: pd.Categorical.from_codes(chosen, new).remove_unused_categories()})
        code, spelling = min(changes.items())
        more = f", and {len(changes) - 1} more code(s) likewise" if len(changes) > 1 else ""
        message = f"The code '{code}' is taken as '{spelling}', which another table has{more}."
        remedy = _KEEP_ZEROS if _NUMBER.fullmatch(code) else "Spell it alike in every table."
        findings.append(Finding(message, remedy, "warning", spec.name, code="code-respelled", column=column.column))
    return frame


def _records(
    table: Table, spec: TableSpec, variables: Mapping[str, str], spellings: Spellings, months: Mapping[str, int]
) -> Table:
    """Records take the small tables' spelling, and only when they are loaded: a cached reduction never loads them."""
    domains = {field.refers_to or field.name for field in spec.fields}
    spellings = {domain: each for domain, each in spellings.items() if spec.open_columns or domain in domains}
    has_periods = any(field.kind == Kind.PERIOD_END for field in spec.fields)
    if not (spellings or has_periods or spec.open_columns):
        return table
    depends_on = (table.digest, spellings, has_periods and months, spec.open_columns and variables)

    def frame() -> pd.DataFrame:
        named = _with_variables(table.frame, spec, variables)
        return with_year_ends(_respelled(named, spec, spellings, []), spec, months)

    digest = hashlib.sha256(repr(depends_on).encode()).hexdigest()
    return Table(table.name, frame, digest=digest, findings=table.findings)


def _assumptions(
    written: Mapping[str, Mapping[str, Any]], columns: Sequence[CodeColumn]
) -> Mapping[str, Mapping[str, Any]]:
    """With the codes in their keys and values spelled as the data spell them."""
    known = _by_number(code for column in columns for code in column.codes)

    def spelled(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(spelled, value))
        ways = known.get(unpadded(value), ()) if isinstance(value, str) else ()
        return next(iter(ways)) if len(ways) == 1 else value

    assumptions: dict[str, dict[str, Any]] = {}
    for key, values in written.items():
        new = ".".join(spelled(key.split(".")))
        own = {name: value if name == NAME.name else spelled(value) for name, value in values.items()}
        assumptions[key if new in written or new in assumptions else new] = own
    return assumptions


def with_selections_respelled(review: Review, matched: Collection[int], addresses: Iterable[str]) -> Review:
    """Each selection that met no figure moves to the one whose address differs only in leading zeros, if there is one.

    Only a calculation shows which addresses there are. If no selection moves, the review itself is returned.
    """
    lost = {position: each.figure for position, each in enumerate(review.selections) if position not in matched}
    lost = {position: figure for position, figure in lost.items() if re.search(r"[./]\d+[./]", figure)}
    moved = {finding.selection for finding in review.findings}
    found: dict[str, set[str]] = defaultdict(set)
    for address in addresses if lost else ():
        for each in (address, re.sub("/.*/", f"/{EVERY_ROW}/", address)):
            found[_loose(each)].add(each)
    selections, findings = list(review.selections), list(review.findings)
    for position, figure in lost.items():
        ways = found[_loose(figure)]
        if len(ways) == 1 and figure not in ways and position not in moved:
            selections[position] = replace(selections[position], figure=min(ways))
            message = f"The selection on '{figure}' is taken to be on '{min(ways)}', as the data spell it."
            findings.append(Finding(message, _KEEP_ZEROS, "warning", code="code-respelled", selection=position))
    if len(findings) == len(review.findings):
        return review
    return replace(review, selections=tuple(selections), findings=tuple(findings))


def _loose(address: str) -> str:
    return re.sub(r"(?<![^./])0+(?=\d+(?![^./]))", "", address)
