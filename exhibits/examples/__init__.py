"""The example reviews. Each is a review folder here, or a module whose ``write(folder)`` simulates one."""

import importlib
import pkgutil
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from exhibits.engine import load
from exhibits.figures.findings import InputError
from exhibits.inputs.review import Review, name_remedy

_HERE = Path(__file__).parent
_SIMULATED = "_simulated"


def example_names() -> list[str]:
    folders = [path.parent.name for path in _HERE.glob("*/review.toml")]
    modules = [module.name for module in pkgutil.iter_modules([str(_HERE)]) if module.name.endswith(_SIMULATED)]
    return sorted(folders + [name.replace("_", "-") for name in modules])


def write_example(name: str, folder: Path) -> None:
    """Write an example as a review folder."""
    if name not in example_names():
        raise InputError(f"There is no example '{name}'.", name_remedy(name, example_names()))
    if (_HERE / name).is_dir():
        shutil.copytree(_HERE / name, folder, dirs_exist_ok=True)
    else:
        folder.mkdir(parents=True, exist_ok=True)
        importlib.import_module(f"{__name__}.{name.replace('-', '_')}").write(folder)


@contextmanager
def example_folder(name: str) -> Iterator[Path]:
    """A scratch copy of an example, for as long as the block runs."""
    with tempfile.TemporaryDirectory() as scratch:
        write_example(name, Path(scratch) / name)
        yield Path(scratch) / name


def load_example(name: str) -> Review:
    with example_folder(name) as folder:
        return load(folder)
