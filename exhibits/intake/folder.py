"""Review folders and zips of them."""

import tempfile
import tomllib
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from exhibits.figures.selection import Selection
from exhibits.inputs.review import Review, ReviewType
from exhibits.intake.tables import read_table


@dataclass(frozen=True)
class ReviewFiles:
    """A review, and the file that each of its tables was read from."""

    review: Review
    files: dict[str, Path]


@contextmanager
def open_review(path: Path, find_type: Callable[[str], ReviewType]) -> Iterator[ReviewFiles]:
    """Read a folder, a zip of one or an input workbook. Its files last as long as the block runs."""
    with tempfile.TemporaryDirectory() as scratch:
        if path.is_file():
            with zipfile.ZipFile(path) as archive:
                archive.extractall(scratch)
            path = next(Path(scratch).rglob("review.toml")).parent
        settings = tomllib.loads((path / "review.toml").read_text(encoding="utf-8"))
        kind = find_type(settings["type"])
        files = {file.stem: file for file in sorted((path / "data").glob("*.csv"))}
        known = {spec.name: spec for spec in kind.tables}
        files = {name: file for name, file in files.items() if name in known}
        settings["selections"] = tuple(map(Selection.from_fields, settings.get("selections", [])))
        tables = {name: read_table(file, known[name]) for name, file in files.items()}
        yield ReviewFiles(Review(**settings, tables=tables), files)


def read_review(path: Path, find_type: Callable[[str], ReviewType]) -> Review:
    with open_review(path, find_type) as opened:
        return opened.review
