"""A batch's zip: review folders side by side, one a state, and one named ``shared`` with what they have in common."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomli_w

from exhibits.figures.findings import Finding, InputError
from exhibits.intake.base import limits
from exhibits.intake.folders import archive
from exhibits.intake.folders.read import ReviewFiles, open_review
from exhibits.intake.folders.review_toml import FILE_NAME, FindType, read_toml
from exhibits.intake.folders.write import settled_options, write_csv

SHARED = "shared"
MOST_STATES = 200
# Reading options are not among these: they describe the shared files, and could misread a state's.
_INHERITED = ("type", "filing", "source")


@dataclass(frozen=True)
class BatchFiles:
    shared: ReviewFiles
    settings: dict[str, Any]
    """The shared ``review.toml``, as written."""
    states: list[Path]
    findings: list[Finding]


@contextmanager
def open_batch(path: Path, find_type: FindType) -> Iterator[BatchFiles]:
    """Unpack the zip and read its shared folder. The states' folders are left unread, and last as long as the block."""
    with TemporaryDirectory() as scratch:
        archive.unpack(path, Path(scratch), marker=f"{SHARED}/{FILE_NAME}", most=10 * limits.ZIP_ENTRIES)
        entries = sorted(Path(scratch).iterdir(), key=lambda each: each.name.casefold())
        shared = next(each for each in entries if each.name.lower() == SHARED and _settings_file(each))
        states = [each for each in entries if each.is_dir() and each != shared]
        if len(states) > MOST_STATES:
            raise InputError(f"The zip has {len(states):,} states, and the limit is {MOST_STATES}.", "Split it.")
        loose = [
            Finding(
                f"'{each.name}' is not read: it is in no folder.",
                "Move it into a folder's data.",
                "warning",
                code="file-not-read",
            )
            for each in entries
            if each.is_file()
        ]
        with open_review(shared, find_type) as opened:
            yield BatchFiles(opened, _written(shared), states, [*opened.review.findings, *loose])


def pack_state(batch: BatchFiles, folder: Path) -> Path:
    """Zip a state's folder as a review by itself: its own tables, and its settings on top of the shared ones."""
    own, shared = _written(folder), batch.settings
    if not own and not any(each.is_dir() and each.name.lower() == "data" for each in folder.iterdir()):
        message = f"The folder '{folder.name}' has neither a {FILE_NAME} nor a folder data."
        raise InputError(message, "Put the state's tables in a folder named data.")
    state = own.get("state", folder.name)
    settings = {
        **{name: shared[name] for name in _INHERITED if name in shared},
        "state": state,
        "title": f"{state}: {shared['title']}"[:200] if "title" in shared else str(state),
        **own,
        "assumptions": _overlaid(shared.get("assumptions", {}), own.get("assumptions", {})),
    }
    if isinstance(selections := own.get("selections", []), list):
        settings["selections"] = [*shared.get("selections", []), *selections]
    _hand_on_worksheets(batch, folder, settings)
    (_settings_file(folder) or folder / FILE_NAME).write_bytes(tomli_w.dumps(settings).encode(errors="replace"))
    return Path(shutil.make_archive(str(folder.parent / ".state"), "zip", folder))


def _hand_on_worksheets(batch: BatchFiles, folder: Path, settings: dict[str, Any]) -> None:
    """A state gets a copy of each shared worksheet and of its values, unless it has its own of that name."""
    own, reading = settings.get("worksheets", []), settings.get("reading", {})
    if not isinstance(own, list) or not isinstance(reading, dict):
        return  # reading the state's folder reports it
    names = [each.get("name") for each in own if isinstance(each, dict)]
    shared = [each for each in batch.shared.review.worksheets if each.name not in names]
    if not shared:
        return
    settings["worksheets"] = [*(each.fields() for each in shared), *own]
    data = next((each for each in folder.iterdir() if each.is_dir() and each.name.lower() == "data"), folder / "data")
    data.mkdir(exist_ok=True)
    for worksheet in shared:
        name = worksheet.exhibit_name
        table = batch.shared.review.tables.get(name)
        if table is None or any(each.stem.lower() == name.lower() for each in data.iterdir()):
            continue
        with (data / f"{name}.csv").open("wb") as file:
            write_csv(table.frame, file)
        if options := settled_options(worksheet.table_spec(), table.frame).to_json():
            settings["reading"] = reading = reading | {name: options}


def _settings_file(folder: Path) -> Path | None:
    files = folder.iterdir() if folder.is_dir() else ()
    return next((each for each in files if each.name.lower() == FILE_NAME and each.is_file()), None)


def _written(folder: Path) -> dict[str, Any]:
    file = _settings_file(folder)
    return read_toml(file)[0] if file else {}


def _overlaid(under: Any, over: Any) -> Any:
    if not isinstance(under, dict) or not isinstance(over, dict):
        return over
    return under | {name: _overlaid(under.get(name), value) for name, value in over.items()}
