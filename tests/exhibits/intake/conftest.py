import tempfile
from pathlib import Path

import pytest

from exhibits import InputError, review_type
from exhibits.intake import ReadOptions, read_table
from tests.exhibits.intake.probe import PROBE
from tests.exhibits.intake.support import EXPERIENCE, as_records


@pytest.fixture(params=["small", "records"])
def read(request, tmp_path):
    """Reads text or bytes as a small table and, in a second run, as a record table: the two are parsed apart."""

    def read(content, spec=EXPERIENCE, **options):
        path = tmp_path / "upload"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, as_records(spec) if request.param == "records" else spec, ReadOptions(**options))

    read.records = request.param == "records"
    return read


@pytest.fixture
def refusal(read):
    """The findings with which a file is refused. Each must name its table and a remedy."""

    def refusal(content, spec=EXPERIENCE, **options):
        with pytest.raises(InputError) as caught:
            read(content, spec, **options)
        assert all(finding.table == spec.name and finding.remedy for finding in caught.value.findings)
        return caught.value.findings

    return refusal


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Writes a review folder of the type `probe`: `settings` follows the type in review.toml."""
    monkeypatch.setattr("exhibits.engine.review_type", lambda name: PROBE if name == "probe" else review_type(name))

    def folder(settings="", **tables):
        path = Path(tempfile.mkdtemp(dir=tmp_path))
        (path / "data").mkdir()
        (path / "review.toml").write_text(f'type = "probe"\n{settings}', encoding="utf-8")
        for name, text in tables.items():
            (path / "data" / f"{name}.csv").write_text(text, encoding="utf-8")
        return path

    return folder
