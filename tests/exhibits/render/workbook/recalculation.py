"""An exported workbook in ironcalc, with its cached values removed so that every figure is truly recalculated."""

import io
import math
import re
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path

import ironcalc

from exhibits.render.workbook import render_workbook

_REFERENCE = re.compile(r"=(?:'(.+)'|(\w+))!([A-Z]+)(\d+)")


def with_false_cache(workbook):
    """Every formula's cached value becomes -777, so that one which is not recalculated cannot pass."""
    spoiled = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(spoiled, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f><v>-777</v>", source.read(name)))
    return spoiled.getvalue()


class Recalculated:
    def __init__(self, result, details=None):
        self.result = result
        self.bytes = render_workbook(result, details)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "review.xlsx"
            path.write_bytes(with_false_cache(self.bytes))
            self._model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
        self._evaluated = False
        self.sheets = [sheet["name"] for sheet in self.model.get_worksheets_properties()]
        self.index = len(self.sheets) - 1
        last_row = self.model.get_sheet_dimensions(self.index)[1]
        self.rows = {self.model.get_cell_value(self.index, row, 1): row for row in range(2, last_row + 1)}

    @property
    def model(self):
        """Evaluated when it is next read: that is the slow step, and one edit is often undone just before the next."""
        if not self._evaluated:
            self._model.evaluate()
            self._evaluated = True
        return self._model

    def home(self, address):
        """The sheet, row and column that the index refers to."""
        quoted, plain, column, row = _REFERENCE.fullmatch(
            self._model.get_cell_formula(self.index, self.rows[address], 2)
        ).groups()
        sheet = self.sheets.index(plain or quoted.replace("''", "'"))
        return sheet, int(row), ironcalc.column_number_from_name(column)

    def formula(self, address):
        return self.model.get_cell_formula(*self.home(address))

    def value(self, address):
        return self.model.get_cell_value(self.index, self.rows[address], 2)

    def find(self, text, sheet):
        """The first cell of a sheet that holds a text."""
        position = self.sheets.index(sheet)
        cells = (cell for cell in sorted(self.model.get_all_cells()) if cell[0] == position)
        return next(cell for cell in cells if self.model.get_cell_value(*cell) == text)

    @property
    def banner(self):
        return self.model.get_cell_value(0, 1, 1)

    @property
    def is_stale(self):
        assert self.banner.startswith(("OUT OF DATE", "All checks pass")), self.banner
        return self.banner.startswith("OUT OF DATE")

    def differences(self, result=None):
        """The figures on which the workbook and a result disagree, as (address, workbook, engine)."""
        expected = {figure.address: figure.value for figure in (result or self.result).all_figures()}
        found = {address: self.value(address) for address in self.rows}
        return [
            (address, found.get(address, "absent"), expected.get(address, "absent"))
            for address in {**found, **expected}
            if not _agree(found.get(address, "absent"), expected.get(address, "absent"))
        ]

    @contextmanager
    def edited(self, edits):
        """Type numbers, text or nothing (None) in cells, given by address or place, for as long as the block runs."""
        cells = {self.home(key) if isinstance(key, str) else key: value for key, value in edits.items()}
        before = {cell: (self._model.get_cell_formula(*cell), self._model.get_cell_value(*cell)) for cell in cells}
        for cell, value in cells.items():
            self._type(cell, value)
        self._evaluated = False
        try:
            yield self
        finally:
            for cell, (formula, value) in before.items():
                if formula:
                    self._model.update_cell_with_formula(*cell, formula)
                else:
                    self._type(cell, value)
            self._evaluated = False

    def _type(self, cell, value):
        if value is None:
            self._model.clear_cell_contents(*cell)
        elif isinstance(value, str):
            self._model.update_cell_with_text(*cell, value)
        else:
            self._model.update_cell_with_number(*cell, value)


def _agree(cell, value):
    if isinstance(cell, float) and isinstance(value, float):
        return math.isclose(cell, value, rel_tol=1e-9, abs_tol=1e-12)
    return cell == "" and value is None
