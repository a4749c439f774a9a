"""The examples in the docs run, and give what the docs say."""

import pkgutil
import re
import sys
import tomllib
from pathlib import Path

import pytest

import exhibits
from exhibits.render.pdf import render_pdf
from exhibits.render.workbook import render_workbook
from reviews.forms.assumptions import from_text
from tests.support import calculated, cap, make_review

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    """Each fenced block of a language, with what follows the language on its first line."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language} ?(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def test_the_tutorial_reaches_the_changes_that_it_names(tmp_path):
    (tmp_path / "data").mkdir()
    for name, rows in blocks("tutorial.md", "csv"):
        (tmp_path / "data" / f"{name}.csv").write_text(rows)
    settings = "\n".join(text for _, text in blocks("tutorial.md", "toml"))
    (tmp_path / "review.toml").write_text(settings)
    result = calculated(exhibits.load(tmp_path))
    losses = 660_000 * 1.04**4.5 + 726_000 * 1.04**3.5 + 844_800 * 1.04**2.5
    premium = 1.05 * (1_000_000 + 1_100_000 + 1_200_000 / 1.025)
    assert result["summary/total/indicated_change"] == pytest.approx(losses / premium / 0.7 - 1)
    said = re.findall(r"\*\*([+-][\d.]+%)\*\*", (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8"))
    assert said == [result.total("indicated_change").text, result.overall.text]
    assert [(finding.code, finding.weight) for finding in result.findings] == [("full-credibility", "note")]


def test_the_tutorials_assumptions_typed_into_the_form_are_those_of_its_file():
    specs = {spec.label: spec for spec in exhibits.review_type("rate-indication").assumptions}
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    typed = {}
    for label, text in re.findall(r"^\| (.+) \| (\d.*) \|$", page, re.MULTILINE):
        typed[specs[label].name] = from_text(specs[label], text)
    ((_, settings),) = blocks("tutorial.md", "toml")
    assert typed == tomllib.loads(settings)["assumptions"]["all"]


def test_a_review_type_written_as_the_docs_say_is_found_calculated_and_exported(tmp_path, monkeypatch):
    source = dict(blocks("adding-a-review-type.md", "python"))[""]
    ((_, registration),) = blocks("adding-a-review-type.md", "toml")
    (tmp_path / "target_loss_ratio.py").write_text(source, encoding="utf-8")
    group, entry = registration.replace('"', "").replace("project.entry-points.", "").splitlines()
    metadata = tmp_path / "target_loss_ratio-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: target-loss-ratio\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(f"{group}\n{entry}\n")
    monkeypatch.setattr("sys.path", [*sys.path, str(tmp_path)])
    book = "segment,premium,losses\ncars,300,234\nvans,100,65"
    limit = cap("loss-ratios/*/selected_change", high=0.1)
    result = calculated(make_review("target-loss-ratio", selections=[limit], book=book))
    assert (result.total("indicated_change").text, result.overall.text) == ("+15.0%", "+7.5%")
    assert render_pdf(result).startswith(b"%PDF")
    assert render_workbook(result).startswith(b"PK")


def test_the_python_example_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    source = dict(blocks("python.md", "python"))[""]
    exec(source, names)
    assert names["territories"].loc["101", "revised"] > 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def code_spans(page):
    return re.findall(r"`([^`\n]+)`", (ROOT / "docs" / page).read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", ["architecture.md", "adding-a-page.md"])
def test_the_files_and_folders_named_for_developers_exist(page):
    paths = [span for span in code_spans(page) if "/" in span]
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_functions_and_classes_named_in_the_architecture_exist():
    names = [span for span in code_spans("architecture.md") if re.fullmatch(r"(exhibits|reviews)(\.\w+)+", span)]
    assert names
    for name in names:
        assert callable(pkgutil.resolve_name(name)), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_a_section_name_one_of_its_pages_headings(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        headings = re.findall(r"^#+ (.+)", linked.read_text(encoding="utf-8"), re.MULTILINE)
        anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
        assert anchor in anchors, f"{target}#{anchor}"
