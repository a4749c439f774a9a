"""The answers that a preview's form posts. Each control is named ``<table>:<reading option>``."""

from collections.abc import Mapping
from typing import Any

from exhibits.intake import ReadOptions
from reviews.models import Upload
from reviews.services.inputs import uploads

AS_HEADED = "*"
"""In a column's list, the choice that takes back a mapping."""


def posted_answers(upload: Upload, posted: Mapping[str, Any]) -> dict[str, ReadOptions]:
    """The upload's answers, changed wherever a control differs from what the preview showed. Raises `InputError`."""
    answers = uploads.answers_of(upload)
    for shown in (upload.preview or {}).get("tables", []):
        table, in_force = shown["table"], ReadOptions.from_json(shown["options"])
        read_as = {f"columns.{each['header']}": chosen_for(each, shown) for each in shown["columns"]}
        given = dict(answers.get(table, ReadOptions()).answers())
        for name, value in posted.items():
            owner, _, option = name.partition(":")
            if owner != table or value.strip() == read_as.get(option, in_force.get(option)):
                continue
            given[option] = value
            if value == (AS_HEADED if option in read_as else ""):
                del given[option]
        answers[table] = ReadOptions()
        for option, value in given.items():
            answers[table] = answers[table].answer(option, value)
    return {table: options for table, options in answers.items() if options.to_json()}


def chosen_for(column: Mapping[str, Any], shown: Mapping[str, Any]) -> str:
    """The choice that a column's list shows: a declared column, nothing, or (an age, a variable) its own header."""
    declared = column["age"] is None and any(field["name"] == column["column"] for field in shown["fields"])
    return str(column["column"]) if declared or not column["column"] else AS_HEADED
