"""What a method works with: the ledger, and the review's tables and assumptions."""

from collections.abc import Callable, Iterable
from typing import Any, ParamSpec, TypeVar

from exhibits.figures.figure import Figure
from exhibits.figures.findings import Finding, InputError
from exhibits.figures.formula import ZERO
from exhibits.figures.ledger import Ledger
from exhibits.figures.pages import LinePages, PageRange
from exhibits.figures.selection import apply_selections
from exhibits.inputs.assumption_spec import NAME
from exhibits.inputs.assumptions import Assumptions
from exhibits.inputs.cache import Cache, MemoryCache, cache_key
from exhibits.inputs.plausible import Plausible
from exhibits.inputs.review import Review, ReviewType
from exhibits.inputs.rows import DataRow, enter_table, grouped
from exhibits.inputs.schema import Kind
from exhibits.inputs.table import Table

Progress = Callable[[float, str], None]
"""Told the share done, from 0 to 1, and the step under way."""

_Arguments = ParamSpec("_Arguments")
_Reduced = TypeVar("_Reduced")
_ABBREVIATIONS = {"alae", "aop", "bi", "cpi", "ec", "ocn", "otc", "pd", "ppi", "ppt", "ttt", "uim", "ulae", "um", "xci"}


class Calculation(Ledger):
    assumptions: Assumptions

    def __init__(self, review: Review, review_type: ReviewType, cache: Cache, progress: Progress | None = None) -> None:
        super().__init__(review.selections)
        self._scratches: list[Calculation] = []
        self.review, self.review_type = review, review_type
        self.progress: Progress = progress or (lambda share, step: None)
        self.names: dict[str, str] = {}  # display names by key, which a review type fills from its tables
        self.coverages: dict[str, str] = {}  # by key, the key that its exhibits are listed under: often itself
        self.tables_read: set[str] = set()
        self.line_pages: dict[str, LinePages] = {}  # by row of the summary, the manual cells that it stands for
        self.page_ranges: list[PageRange] = []
        self.plausible: dict[Figure, Plausible] = {}  # the ranges that methods have declared with `expect`
        self._cache = cache
        self._rows: dict[str, list[DataRow]] = {}
        self._by_segment: dict[str, dict[str, list[DataRow]]] = {}

    def read_inputs(self) -> None:
        """Make figures of the assumptions and of the numbers in the small tables."""
        self.assumptions = Assumptions(self, self.review_type, self.review.assumptions, self._of_absent_parts())
        for name in self.review.tables:
            self.review_type.table(name)
        missing = []
        for spec in self.review_type.tables:
            table = self.review.tables.get(spec.name)
            if table is not None and not spec.records:
                self._rows[spec.name] = enter_table(self, spec, table)
            if spec.required and (table is None or not (spec.records or self._rows[spec.name])):
                columns = ", ".join(field.name for field in spec.fields)
                message = f"The table '{spec.name}' is {'missing' if table is None else 'empty'}."
                missing.append(Finding(message, f"Upload it, with the columns {columns}.", table=spec.name))
        if missing:
            raise InputError.of(missing)

    def _of_absent_parts(self) -> list[str]:
        """The assumptions of the optional parts that this review does without."""
        names: list[str] = []
        for part in self.review_type.parts:
            if part.assumptions and not part.is_given((), self.review.assumptions, self.review.tables):
                names += part.assumptions
        return names

    def rows(self, table: str) -> list[DataRow]:
        """A small table's rows in the order of its file; none if the review lacks it."""
        return self._rows.get(table, [])

    def rows_of(self, table: str, segment: str) -> list[DataRow]:
        """One segment's rows of a small table, without a pass over those of all the others."""
        if table not in self._by_segment:
            self._by_segment[table] = grouped(self.rows(table), "segment")
        return list(self._by_segment[table].get(segment, ()))

    def supply(self, table: str, segment: str, rows: Iterable[DataRow]) -> None:
        """Make these the rows that `rows_of` gives for a segment, as when they are built from records."""
        self.rows_of(table, segment)  # which groups the uploaded rows, if that is not done yet
        self._by_segment[table][segment] = list(rows)

    def table(self, name: str) -> Table | None:
        """A table as it was read. Pass a record-level one to `reduce` without touching its frame."""
        self.tables_read.add(name)
        return self.review.tables.get(name)

    def reduce(
        self, function: Callable[_Arguments, _Reduced], *args: _Arguments.args, **kwargs: _Arguments.kwargs
    ) -> _Reduced:
        """Call a pure function of tables and plain values, or recall its result, which must not be changed."""
        key = cache_key(function, args, kwargs)
        reduced: Any = self._cache.get(key)
        if reduced is None:
            reduced = function(*args, **kwargs)
            self._cache.set(key, reduced)
        return reduced  # type: ignore[no-any-return]

    def scratch(self) -> "Calculation":
        """A calculation for a trial pass: it has these assumptions and selections, and its exhibits are not kept.

        It has no rows of its own, so give the pass the rows and figures that it needs.
        """
        scratch = Calculation(self.review, self.review_type, MemoryCache())
        scratch.assumptions = self.assumptions
        scratch.formulas = self.formulas
        self._scratches.append(scratch)
        return scratch

    def release_exhibits(self) -> None:
        """Once it is over: a result that keeps the exhibits, or a trial pass's figures, need not keep all this too."""
        for exhibit in self.exhibits.values():
            exhibit.ledger = None
        for scratch in self._scratches:
            scratch.release_exhibits()

    def will_be_frozen(self, exhibit: str, row: str, column: str, *, detail: bool = True) -> bool:
        """Whether a change that is not named yet will be N.C., which does not depend on what it computes to."""
        return apply_selections(ZERO, self.selections_on(exhibit, row, column, detail=detail)).frozen

    def expect(self, figures: Iterable[Figure], plausible: Plausible) -> None:
        """Declare the range in which computed or selected figures pass without a check. The last declaration holds."""
        for figure in figures:
            self.plausible[figure] = plausible

    def name(self, key: str) -> str:
        """What people call a key: its ``name`` assumption, its name in a table, or the key in words."""
        named: str = self.assumptions.written.get(key, {}).get(NAME.name) or self.names.get(key, "")
        if named:
            return named
        head, _, rest = key.partition(".")
        if rest and head in self.names and head[:1].isalpha():
            return f"{self.name(head)}, {rest}"  # one period, measure or category of a segment
        if key != key.lower() or not key[:1].isalpha():
            return key
        words = " ".join(word.upper() if word in _ABBREVIATIONS else word for word in key.split("-"))
        return words[0].upper() + words[1:]

    def coverage(self, key: str) -> str:
        """The heading that a key's exhibits are listed under: by `coverages`, for the key or its longest beginning."""
        while key and key not in self.coverages:
            key = key.rpartition("-")[0]
        return self.name(self.coverages[key]) if key else ""

    def names_in_data(self) -> set[str]:
        """Every code and period in the small tables: what an assumption's key may be made of."""
        names = {*self.review_type.keys, *self.names}
        for table, rows in self._rows.items():
            for field in self.review_type.table(table).fields:
                if field.kind in (Kind.CODE, Kind.PERIOD_END):
                    names.update(row.peek(field.name) for row in rows)
        return names - {""}
