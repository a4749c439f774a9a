"""Every warning that RateReview can give has a code, and the manual explains each code."""

import ast
import re
from pathlib import Path

import pytest

import exhibits

ROOT = Path(exhibits.__file__).parent.parent


@pytest.fixture(scope="module")
def calls():
    found = []
    for path in sorted([*ROOT.glob("exhibits/**/*.py"), *ROOT.glob("reviews/**/*.py")]):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call):
                found.append((f"{path.relative_to(ROOT)}:{node.lineno}", node))
    return found


def gives_a_warning(call):
    if isinstance(call.func, ast.Attribute) and call.func.attr in ("warn", "warn_if"):
        return True
    if isinstance(call.func, ast.Name) and call.func.id == "Finding":
        return "'warning'" in ast.unparse(call)
    return False


def test_every_warning_is_given_a_code(calls):
    warnings = {place: call for place, call in calls if gives_a_warning(call)}
    assert len(warnings) > 100
    assert [place for place, call in warnings.items() if "code" not in [each.arg for each in call.keywords]] == []


def test_every_code_is_in_the_manual_once(calls):
    used = set()
    for place, call in calls:
        for keyword in call.keywords:
            if keyword.arg == "code" and isinstance(keyword.value, ast.Constant) and place.startswith("exhibits"):
                used.add(keyword.value.value)
    manual = (ROOT / "docs" / "checks.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `([a-z0-9]+(?:-[a-z0-9]+)*)` \|", manual, re.MULTILINE)
    assert not used - set(listed), " ".join(sorted(used - set(listed)))
    assert sorted({code for code in listed if listed.count(code) > 1}) == []
