"""The review types that are installed."""

import importlib
import pkgutil
import sys
from functools import cache
from importlib.metadata import EntryPoints, entry_points

import exhibits.types
from exhibits.figures.findings import InputError
from exhibits.inputs.review import ReviewType, name_remedy

ENTRY_POINT_GROUP = "ratereview.review_types"


@cache
def _built_in() -> dict[str, str]:
    """Each package of `exhibits.types` is the type of the same name, and holds it as ``REVIEW_TYPE``."""
    packages = pkgutil.iter_modules(exhibits.types.__path__)
    return {package.name.replace("_", "-"): f"exhibits.types.{package.name}" for package in packages if package.ispkg}


@cache
def _registered(search_path: tuple[str, ...]) -> EntryPoints:
    """The types of other packages. Finding them reads every package's metadata, so it is done once for a path."""
    return entry_points(group=ENTRY_POINT_GROUP)


def _names() -> list[str]:
    return [*_built_in(), *sorted(_registered(tuple(sys.path)).names - set(_built_in()))]


def review_type(name: str) -> ReviewType:
    """The review type of a name, imported when it is first asked for."""
    if name in _built_in():
        found: object = importlib.import_module(_built_in()[name]).REVIEW_TYPE
    elif name in _names():
        found = _registered(tuple(sys.path))[name].load()
    else:
        raise InputError(f"'{name}' is not a review type.", name_remedy(str(name), _names()))
    if not isinstance(found, ReviewType):
        raise TypeError(f"The review type '{name}' is registered as {found!r}, which is not a ReviewType.")
    return found


def review_types() -> dict[str, ReviewType]:
    """Every review type by name: ours, and those that other packages register by entry point."""
    return {name: review_type(name) for name in _names()}
