"""Everything in a result has a stored key, and documents outlive changes to the code's names and wording."""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import get_type_hints

import pytest

import exhibits.figures
from exhibits import Exhibit, Figure, Result
from exhibits.figures.exhibit import Step
from exhibits.figures.formats import GENERAL
from exhibits.figures.formula import BLANK, Call, Constant, Expr, Solved
from exhibits.figures.ledger import Ledger
from exhibits.figures.serialization import keys
from exhibits.figures.serialization.codecs import PLAIN, Record
from exhibits.formulas.prediction import Provisional

DOCUMENTS = sorted(Path(__file__).parent.glob("document-format-*.zip.zst"))
RECORDS = [each for each in vars(keys).values() if isinstance(each, Record)]
# What the writer stores without a key. An exhibit's ledger exists only during a calculation.
WITHOUT_KEYS = {
    Exhibit: {"columns", "rows", "cells", "charts", "ledger"},
    Figure: {"address", "exhibit", "row", "column", "format", "formula", "_final", "_selections"},
    Result: {"exhibits"},
}
JSON_TYPES = {"str", "int", "float", "bool", "None", "NoneType", "list", "dict", "typing", "Optional"}


def types_of_attributes(cls):
    """By attribute, the names of the types that make up its annotation or, for a figure, its default."""
    if cls is Figure:
        new = Figure(Exhibit("", "", Step.DATA), "", "", BLANK, GENERAL)
        return {name: {type(getattr(new, name)).__name__} for name in Figure.__slots__}
    types = {}
    for name, hint in get_type_hints(cls, localns={"Ledger": Ledger, "Figure": Figure, "Expr": Expr}).items():
        annotation = hint.__name__ if isinstance(hint, type) else str(hint)
        types[name] = set(re.findall(r"\w+", re.sub(r"typing\.Literal\[.*?\]", "str", annotation)))
    return types


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record.cls.__name__)
def test_every_attribute_is_stored(record):
    stored = {key.attribute for key in record.keys.values()} | WITHOUT_KEYS.get(record.cls, set())
    assert set(types_of_attributes(record.cls)) == stored, "Add its Key to serialization/keys.py."


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record.cls.__name__)
def test_attribute_that_json_would_change_has_a_codec(record):
    types = types_of_attributes(record.cls)
    plain = [key.attribute for key in record.keys.values() if key.codec is PLAIN]
    assert [name for name in plain if not types[name] <= JSON_TYPES] == [], "A tuple, for one, needs Many(tuple)."


def test_every_step_has_a_key():
    assert set(keys.STEP.members.values()) == set(Step), "Add it to STEP in serialization/keys.py."


def test_expressions_hold_nothing_that_the_writer_does_not_know():
    assert set(Expr.__subclasses__()) - {Provisional} == set(keys.KINDS)  # a result never holds a provisional one
    slots = [cls.__slots__ for cls in (Expr, Constant, Call, Solved)]
    assert slots == [("_value",), (), ("args", "operation"), ("inputs", "method")]


class LaterRelease:
    """A copy of `exhibits.figures` whose source a test edits, and then opens the committed documents with."""

    def __init__(self, folder):
        self.folder = folder
        self.figures = folder / "exhibits" / "figures"
        shutil.copytree(Path(exhibits.figures.__file__).parent, self.figures, ignore=shutil.ignore_patterns("*.pyc"))
        (folder / "exhibits" / "__init__.py").touch()

    def edit(self, file, pattern, replacement):
        path = self.figures / file
        source, count = re.subn(pattern, replacement, path.read_text(encoding="utf-8"), count=1, flags=re.DOTALL)
        assert count == 1, pattern
        path.write_text(source, encoding="utf-8")

    def rename(self, old, new):
        """Everywhere but as the name of a key."""
        for path in self.figures.rglob("*.py"):
            source = re.sub(rf'(?<!Key\(")\b{old}\b', new, path.read_text(encoding="utf-8"))
            path.write_text(source, encoding="utf-8")

    def prints(self, script):
        """The lines that the script prints, which must be the same with each document as its `result`."""
        program = (
            "import sys, dataclasses, pathlib\n"
            "from exhibits.figures.serialization import from_document, to_document\n"
            "for path in sys.argv[2:]:\n"
            "    result = from_document(pathlib.Path(path).read_bytes())\n"
            "    exec(sys.argv[1])\n"
            "    print('---')\n"
        )
        command = [sys.executable, "-c", program, script, *DOCUMENTS]
        *outputs, _ = subprocess.check_output(command, cwd=self.folder, text=True).split("---\n")
        assert len(outputs) >= 2
        [output] = set(outputs)
        return output.splitlines()


def test_rewording_a_heading_and_renaming_attributes_breaks_no_document(tmp_path):
    later = LaterRelease(tmp_path)
    later.edit("exhibit.py", r'INDICATION = ".*?"', 'INDICATION = "Rate need"')
    later.rename("excludable", "optional")
    later.rename("type_title", "type_label")
    later.rename("remedy", "advice")
    later.rename("args", "arguments")
    script = """
for each in (result, from_document(to_document(result))):
    exhibit, total = each.exhibits["a"], each.figure("a/total/change")
    print(exhibit.step, exhibit.columns["ratio"].optional, each.figure("a/x/ratio").optional,
          each.heading.type_label, each.findings[0].advice, total.formula.arguments[0].address, total.value)
"""
    assert later.prints(script) == ["Rate need True True T Here. a/y/ratio 0.25"] * 2


def test_new_field_takes_one_key_and_has_its_default_in_earlier_documents(tmp_path):
    later = LaterRelease(tmp_path)
    files = {"Finding": "findings", "Selection": "selection", "Column": "exhibit", "Exhibit": "exhibit"}
    for cls, file in (files | {"Result": "result"}).items():
        # The field goes last: before the class's first method, or else before the next class.
        later.edit(f"{file}.py", rf"(class {cls}:.*?)(\n\n(    @|    def |\n@))", r"\1\n    tags: tuple = ()\2")
    later.edit("figure.py", r'"source_row",', r'\g<0> "tags",')
    later.edit("figure.py", r'self.note = ""', r"\g<0>; self.tags = ()")
    for cls in (*files, "Result", "Figure"):
        later.edit("serialization/keys.py", rf"Record\(\s+{cls},", r'\g<0> Key("tags", "tags", Many(tuple)),')
    later.edit("operations.py", r'"abs": abs,', r'\g<0> "twice": lambda number: 2 * number,')
    script = """
def holders(result):
    exhibit = result.exhibits["a"]
    figure = result.figure("a/total/change")
    return [result, result.findings[0], figure.selections[0], exhibit, exhibit.columns["ratio"], figure]
print({each.tags for each in holders(result)})
for each in holders(result):
    object.__setattr__(each, "tags", ("new",))
figure = result.figure("a/total/change")
figure.formula = type(figure.formula)("twice", (result.figure("a/y/ratio"),))
again = from_document(to_document(result))
print({each.tags for each in holders(again)})
print(again.figure("a/total/change").formula.operation, again.figure("a/total/change").computed)
"""
    assert later.prints(script) == ["{()}", "{('new',)}", "twice 3.0"]
