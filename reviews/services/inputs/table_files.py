"""Reading a table's file. A direct upload, a previewed one and a batch's shared table all come through `read`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import exhibits
from exhibits.inputs.schema import TableSpec
from exhibits.intake import ReadOptions, attempt_file
from exhibits.intake.tables import Attempt
from exhibits.intake.updates.merge_rows import merge_rows
from exhibits.intake.updates.merge_triangles import join_the_others


@dataclass(frozen=True)
class TableName:
    """A table's declaration, by names that can be sent to the process that reads its file."""

    review_type: str
    name: str
    worksheets: Sequence[exhibits.Worksheet] = ()

    @property
    def spec(self) -> TableSpec:
        return exhibits.review_type(self.review_type).with_worksheets(self.worksheets).table(self.name)


@dataclass(frozen=True)
class TableFile:
    attempt: Attempt
    joined: Path | None
    """If rows in use were joined to the upload, the file of them all. The table's row numbers refer to it."""


def read(
    path: Path,
    spec: TableSpec,
    options: ReadOptions,
    *,
    replaces: exhibits.Table | None,
    previewed: bool = False,
    progress: Callable[[float], None] | None = None,
) -> TableFile:
    """Read a file that is to take the place of the table `replaces`. Its faults and questions are in the attempt."""
    if options.merge:
        attempt = attempt_file(path, spec, options, progress)
        return TableFile(attempt, merge_rows(attempt, replaces, path.parent))
    if spec.wide and not options.others and not previewed:
        # Only a preview can ask about the triangles that the file lacks. Otherwise the file is the whole table.
        options = replace(options, others="remove")
    attempt = attempt_file(path, spec, options, progress)
    return TableFile(attempt, join_the_others(attempt, replaces, path.parent))
