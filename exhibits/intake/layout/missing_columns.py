"""Columns that a file lacks: each gets a constant, or a finding with its remedy."""

import difflib
import re
from dataclasses import replace

from exhibits.inputs.schema import Field, Kind
from exhibits.intake.base.read_log import Question, Reading, quoted
from exhibits.intake.columns.codes import squashed
from exhibits.intake.layout.placement import Layout, absent_fields, column_list, free_headers


def account_for_the_rest(layout: Layout, reading: Reading) -> None:
    """Give each column that the file lacks its constant, or else say that it is missing."""
    spare = [header for _, header in free_headers(layout, reading) if header]
    absent = absent_fields(layout, reading)
    _refuse_needless_constants(absent, reading)
    for each in absent:
        constant = reading.options.constants.get(each.name, "")
        _offer_constant(each, constant, reading)
        if each.if_empty and not constant:
            _ask_if_implied(each, spare, layout, reading)
            continue
        if constant:
            layout.constants[each.name] = constant
        elif not each.optional:
            _refuse_missing(each, spare, layout, reading)
        elif spare:
            _warn_if_misnamed(each, spare, layout, reading)


def _refuse_needless_constants(absent: list[Field], reading: Reading) -> None:
    for name in reading.options.constants.keys() - {each.name for each in absent}:
        if reading.options.constants[name]:
            message = "One value is given for every row, but the file has this column too."
            reading.fault(message, f"Leave the file's column out, or drop the option constants.{name}.", column=name)


def _offer_constant(absent: Field, constant: str, reading: Reading) -> None:
    """A file for one segment often has no column for it, so a code that is needed can be given once for all rows."""
    is_needed_code = absent.kind == Kind.CODE and not absent.optional
    if constant or is_needed_code:
        question = _question(absent)
        reading.questions[question.option] = replace(question, answer=constant)


def _question(absent: Field) -> Question:
    text = f"The file has no column {absent.name}. If it is the same on every row, what is it?"
    return Question(
        f"constants.{absent.name}", text, {choice: choice for choice in absent.choices}, "", absent.if_empty
    )


def _ask_if_implied(absent: Field, spare: list[str], layout: Layout, reading: Reading) -> None:
    """A file without the column has its usual code, unless the file's own words name another: "Paid losses"."""
    question = _question(absent)
    cells = [cells[at] for at, _ in free_headers(layout, reading) for cells in layout.below if at < len(cells)]
    words = set(re.findall("[a-z]+", " ".join([layout.title, *layout.headers, *cells]).lower()))
    if words & set(absent.choices) - {absent.if_empty} or _similar_header(absent, spare):
        reading.ask(question.option, question.text, question.choices, assumed=absent.if_empty, column=absent.name)
    elif layout.ages and any(name.startswith("constants.") for name in reading.questions):
        # A bare triangle says nothing of itself, so this is offered beside the codes that it needs.
        reading.questions[question.option] = question


def _refuse_missing(absent: Field, spare: list[str], layout: Layout, reading: Reading) -> None:
    remedy = _remedy(absent, _similar_header(absent, spare), reading)
    reading.fault("The column is missing.", remedy, row=layout.row, column=absent.name)
    # With no spare column that could hold it, the fault only waits for the constant.
    if f"constants.{absent.name}" in reading.questions and not spare:
        reading.asking.add(reading.findings[-1])


def _warn_if_misnamed(absent: Field, spare: list[str], layout: Layout, reading: Reading) -> None:
    """An optional column may be there under another name. Beside a wide triangle, only a similar name counts."""
    like = _similar_header(absent, spare)
    if like or not layout.ages:
        message = f"The file has no column {absent.name}, and {quoted(like or spare[0])} is left out as unknown."
        reading.warn(
            message,
            f"If that holds {absent.name}, rename it.",
            code="column-left-out",
            row=layout.row,
            column=absent.name,
        )


def _similar_header(absent: Field, spare: list[str]) -> str:
    """The spare header that is most like the column's name; empty if none is close."""
    names = [squashed(header) for header in spare]
    near = difflib.get_close_matches(squashed(absent.name), names, n=1, cutoff=0.7)
    if not near:
        return ""
    return spare[names.index(near[0])]


def _remedy(absent: Field, like: str, reading: Reading) -> str:
    if like:
        return f"If {quoted(like)} holds it, rename that to '{absent.name}' or map it in the preview."
    constant = f", or give the reading option constants.{absent.name}" if absent.kind == Kind.CODE else ""
    return f"Add a column headed '{absent.name}'{constant}. The table needs: {column_list(reading.spec)}."
