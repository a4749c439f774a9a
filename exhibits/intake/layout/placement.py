"""Where a file's header is, and which of its columns are read."""

import datetime as dt
from dataclasses import dataclass, field

from exhibits.inputs.schema import Field, TableSpec
from exhibits.intake.base.cell_range import CellRange
from exhibits.intake.base.read_log import Reading, quoted


@dataclass(frozen=True)
class Placed:
    """A column of the file that is read."""

    position: int
    header: str
    field: Field
    age: int | None = None
    """In a wide triangle, the age that heads it; 0 if a valuation does."""
    valued: dt.date | None = None

    @property
    def name(self) -> str:
        return self.field.name if self.age is None else self.header


@dataclass
class Layout:
    row: int
    headers: list[str]
    title: str = ""
    """The text above the header."""
    below: list[list[str]] = field(default_factory=list)
    """The first rows under it."""
    placed: list[Placed] = field(default_factory=list)
    constants: dict[str, str] = field(default_factory=dict)
    area: CellRange = field(default_factory=CellRange)
    """The cells that are read."""
    valued_by_year: bool = False
    """Whether the valuations that head a wide triangle are years alone."""

    @property
    def width(self) -> int:
        """Without the empty headers that trailing separators leave."""
        return max((position + 1 for position, header in enumerate(self.headers) if header), default=0)

    @property
    def ages(self) -> list[Placed]:
        return [each for each in self.placed if each.age is not None]


def column_list(spec: TableSpec) -> str:
    return ", ".join(each.name for each in spec.fields if not each.optional)


def free_headers(layout: Layout, reading: Reading) -> list[tuple[int, str]]:
    """The headers that are neither placed nor left out on purpose."""
    taken = {each.position for each in layout.placed}
    headers = enumerate(layout.headers)
    return [(at, header) for at, header in headers if at not in taken and reading.options.columns.get(header) != ""]


def absent_fields(layout: Layout, reading: Reading) -> list[Field]:
    present = {each.field.name for each in layout.placed} | set(layout.constants)
    present |= set(reading.spec.wide or ()) if layout.ages else set()
    return [each for each in reading.spec.fields if each.name not in present]


def place_column(layout: Layout, new: Placed, reading: Reading) -> None:
    meaning = (new.field.name, new.age, new.valued)
    twin = next((each for each in layout.placed if (each.field.name, each.age, each.valued) == meaning), None)
    if twin is None:
        layout.placed.append(new)
        return
    message = f"Two columns, {quoted(twin.header)} and {quoted(new.header)}, both stand for {new.name}."
    reading.fault(message, "Delete or rename one of them, or mark the table's range.", row=layout.row, column=new.name)
