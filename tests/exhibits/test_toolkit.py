"""The public names are enough to write a review type and to export it."""

import ast
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import exhibits
from exhibits import toolkit as tk
from exhibits.types import package_policy
from tests.support import calculated, make_review
from tests.test_docs import blocks, code_spans

MANUAL = "adding-a-review-type.md"
EXPERIENCE = "period_end,loss_costs,losses,claims\n2022-12-31,1000,1100,100\n2023-12-31,1000,1300,150"


@pytest.fixture
def flat_revision(tmp_path, monkeypatch):
    """The manual's second type, installed as another package would be."""
    source = dict(blocks(MANUAL, "python"))["loss_costs"]
    assert re.findall(r"^.*\bimport\b.*", source, re.MULTILINE) == ["from exhibits import toolkit as tk"]
    (tmp_path / "flat_revision.py").write_text(source, encoding="utf-8")
    metadata = tmp_path / "flat_revision-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: flat-revision\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text("[ratereview.review_types]\nflat-revision = flat_revision:REVIEW_TYPE\n")
    monkeypatch.setattr("sys.path", [*sys.path, str(tmp_path)])
    assumptions = {"all": {"full_credibility": 1000}}
    return calculated(
        make_review("flat-revision", assumptions, experience=EXPERIENCE, classes="class,current\na,50\nb,8")
    )


def test_another_packages_type_goes_from_experience_to_revised_loss_costs(flat_revision):
    # By hand: the ratio is 2,400 / 2,000 = 1.2 and Z = √(250 / 1,000) = 0.5, so the change is +10%.
    assert flat_revision.findings == ()
    assert flat_revision.overall.value == pytest.approx(0.1)
    assert flat_revision["loss-costs/a/revised"] == 55
    assert flat_revision["loss-costs/b/revised"] == 8.8


def test_the_manuals_example_saves_the_pdf_and_the_workbook(flat_revision, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(dict(blocks("python.md", "python"))["export"], {"exhibits": exhibits, "result": flat_revision})
    assert (tmp_path / "filing.pdf").read_bytes().startswith(b"%PDF")
    with zipfile.ZipFile(tmp_path / "filing.xlsx") as workbook:
        assert "xl/workbook.xml" in workbook.namelist()


@pytest.mark.parametrize("write", [exhibits.write_pdf, exhibits.write_workbook])
def test_a_result_with_errors_leaves_the_earlier_file_alone(write, tmp_path):
    target = tmp_path / "filing"
    target.write_text("earlier")
    with pytest.raises(exhibits.InputError):
        write(exhibits.calculate(exhibits.Review("package-policy")), target)
    assert target.read_text() == "earlier"


@pytest.mark.processes
def test_importing_the_engine_loads_no_renderer():
    script = "import sys, exhibits; print(list({'exhibits.render.pdf', 'exhibits.render.workbook'} & {*sys.modules}))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


@pytest.mark.parametrize("method", ["bailey", "least-squares"])
def test_minimum_bias_recovers_relativities_that_multiply_exactly(method):
    ratios = {("a", "x"): 1, ("a", "y"): 3, ("b", "x"): 2, ("b", "y"): 6}
    cells = []
    for (group, zone), ratio in ratios.items():
        cells.append(tk.RatingCell({"class": group, "zone": zone}, tk.ONE, tk.ONE * ratio))
    fit = tk.fit_minimum_bias({"class": ["a", "b"], "zone": ["x", "y"]}, cells, method, normalize=True)
    assert fit.relativities["class", "b"].value == pytest.approx(2 / 1.5)
    assert fit.relativities["zone", "y"].value == pytest.approx(3 / 2)


def test_package_policy_imports_only_public_names():
    imported = set()
    for path in Path(package_policy.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                imported.update(f"{node.module}.{alias.name}" for alias in node.names)
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
    from_engine = {name for name in imported if name.startswith("exhibits") and ".package_policy" not in name}
    public = {f"exhibits.toolkit.{name}" for name in tk.__all__} | {f"exhibits.{name}" for name in exhibits.__all__}
    assert from_engine
    assert from_engine - public == set()


def test_the_manual_names_everything_in_the_toolkit():
    assert set(tk.__all__) - set(code_spans(MANUAL)) == set()
