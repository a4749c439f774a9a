"""Unpacking a zipped review folder."""

import shutil
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from exhibits.figures.findings import InputError
from exhibits.intake.base import limits
from exhibits.intake.folders.review_toml import FILE_NAME

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError)


def is_litter(path: PurePosixPath) -> bool:
    """What macOS, Windows and an open Excel leave beside people's files."""
    hidden = any(part.startswith((".", "~$")) or part == "__MACOSX" for part in path.parts)
    return hidden or path.name.lower() in ("thumbs.db", "desktop.ini")


def is_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except _DAMAGE:
        return False


def unpack(path: Path, folder: Path, *, marker: str = FILE_NAME, most: int | None = None) -> None:
    """Put in ``folder`` the files of the zip's one folder that holds ``marker``. ``most`` limits the entries."""
    try:
        with zipfile.ZipFile(path) as archive:
            for name, entry in _wanted(archive, marker, most or limits.ZIP_ENTRIES).items():
                target = folder.joinpath(*name.parts)
                target.parent.mkdir(parents=True, exist_ok=True)
                # Reading stops at the size that the entry declares, which is the size that was checked.
                with archive.open(entry) as packed, target.open("xb") as file:
                    shutil.copyfileobj(packed, file, 1024**2)
    except _DAMAGE:
        message = "The zip cannot be unpacked: it is damaged, has a password, or uses a rare compression."
        raise InputError(message, "Zip the review folder again, without a password.") from None
    except OSError as error:
        message = f"The zip cannot be unpacked: {error.strerror or error}."
        raise InputError(message, "Zip the folder again, with short file names that all differ.") from None


def _wanted(archive: zipfile.ZipFile, marker: str, most: int) -> dict[PurePosixPath, zipfile.ZipInfo]:
    entries = archive.infolist()
    if len(entries) > most:
        message = f"The zip has {len(entries):,} entries, and the limit is {most:,}."
        raise InputError(message, f"Zip only {FILE_NAME} and the folder data.")
    limits.check_bytes(sum(entry.file_size for entry in entries), limits.ZIP_UNPACKED_BYTES, "Unpacked, the zip is")
    files: dict[PurePosixPath, zipfile.ZipInfo] = {}
    for entry in entries:
        name = PurePosixPath(entry.filename.replace("\\", "/"))
        if name.is_absolute() or ".." in name.parts or any(part[1:2] == ":" for part in name.parts):
            message = f"The zip has an entry that points outside its folder: '{entry.filename}'."
            raise InputError(message, "Zip the review folder again.")
        if entry.filename.endswith(("/", "\\")) or is_litter(name):
            continue
        if files.setdefault(name, entry) is not entry:
            raise InputError(f"The zip has '{name}' twice.", "Zip the review folder again.")
    roots = [name.parents[marker.count("/")] for name in files if f"/{name}".lower().endswith(f"/{marker}")]
    if len(roots) != 1:
        message = f"The zip has {len(roots) or 'no'} file{'s' * bool(roots)} named {marker}."
        remedy = f"Zip one review folder, with its {FILE_NAME} and its folder data."
        raise InputError(message, remedy if marker == FILE_NAME else f"Zip the folder that holds {marker}.")
    return {name.relative_to(roots[0]): entry for name, entry in files.items() if name.is_relative_to(roots[0])}
