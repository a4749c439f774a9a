"""The averages that an exhibit offers for a whole row of selected figures."""

import json
from dataclasses import dataclass

from exhibits import Exhibit
from exhibits.figures.address import address_of
from exhibits.figures.explain import alternatives


@dataclass(frozen=True)
class RowChoice:
    label: str
    edits: str
    """As JSON, for a button's ``data-stage``. They are formulas, so the selections follow the average."""


def row_choices(exhibit: Exhibit) -> list[RowChoice]:
    """Only those that reach several figures: the panel offers the rest."""
    edits_by_row: dict[str, list[dict[str, str]]] = {}
    for column in exhibit.columns:
        selected = exhibit["selected"].get(column) if "selected" in exhibit.rows else None
        if selected is None or selected.exhibit is not exhibit:
            continue
        for average in alternatives(selected):
            formula = "{" + address_of("@", average.row, "@") + "}"
            edit = {"figure": selected.address, "kind": "formula", "formula": formula}
            edits_by_row.setdefault(average.row, []).append(edit)
    choices = []
    for row, edits in edits_by_row.items():
        if len(edits) > 1:
            choices.append(RowChoice(exhibit.rows[row].label, json.dumps(edits)))
    return choices
