import json
import subprocess
import sys

import openpyxl
import pypdf
import pytest

from exhibits.examples import write_example
from ratereview.cli import main
from tests.toy import EXPERIENCE, OVERALL, TRUCKS, zipped


@pytest.fixture
def toy(tmp_path, toy_type):
    (tmp_path / "toy.zip").write_bytes(zipped().read())
    return str(tmp_path / "toy.zip")


def test_summary_is_a_table_with_the_overall_change(toy, capsys):
    assert main(["calc", toy]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "Toy, 2024",
        "",
        "        Loss costs  Indicated change  Selected change",
        "Trucks         200            +20.0%           +20.0%",
        "Cars           600              0.0%             0.0%",
        "Total                          +5.0%            +5.0%",
        "",
        "Overall change: +5.0%",
    ]


def test_json_and_both_exports_come_from_one_call(toy, tmp_path, capsys):
    pdf, xlsx = tmp_path / "out" / "toy.pdf", tmp_path / "toy.xlsx"
    assert main(["calc", toy, "--json", "--pdf", str(pdf), "--xlsx", str(xlsx)]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert (figures[TRUCKS], figures[OVERALL]) == pytest.approx((0.2, 0.05))
    assert "Toy, 2024" in pypdf.PdfReader(pdf).pages[0].extract_text()
    assert openpyxl.load_workbook(xlsx).sheetnames[-1] == "Index"


@pytest.mark.parametrize(
    ("experience", "message"),
    [(EXPERIENCE.replace("130", "lots"), "table experience, row 3, column losses"), (None, "'experience' is missing")],
)
def test_error_goes_to_standard_error_and_nothing_is_written(toy, tmp_path, capsys, experience, message):
    (tmp_path / "toy.zip").write_bytes(zipped(experience=experience).read())
    assert main(["calc", toy, "--json", "--xlsx", str(tmp_path / "toy.xlsx")]) == 1
    out, err = capsys.readouterr()
    assert (out, (tmp_path / "toy.xlsx").exists()) == ("", False)
    assert message in err


def test_each_finding_is_a_line_with_its_weight_and_code_and_many_are_counted(toy, tmp_path, capsys):
    (tmp_path / "toy.zip").write_bytes(zipped(**{f"stray{number}": EXPERIENCE for number in range(12)}).read())
    assert main(["calc", toy, "--json"]) == 0
    lines = capsys.readouterr().err.splitlines()
    assert sum(line.startswith("warning: ") and line.endswith(" [check: file-not-read]") for line in lines) == 12
    assert "     12  check: file-not-read" in lines


def test_path_that_is_not_there_is_an_error_without_a_traceback(tmp_path, capsys):
    assert main(["calc", str(tmp_path / "nowhere")]) == 1
    assert "nowhere" in capsys.readouterr().err


@pytest.mark.parametrize(("target", "message"), [("{}", "overwrite the review"), ("{}/inside.xlsx", "Cannot write")])
def test_export_to_a_bad_place_says_why(toy, capsys, target, message):
    assert main(["calc", toy, "--xlsx", target.format(toy)]) == 1
    assert message in capsys.readouterr().err


def test_calc_imports_no_django_and_makes_no_home(embedded, tmp_path):
    write_example("commercial-auto", tmp_path / "review")
    script = "import sys; from ratereview.cli import main; sys.exit(main(sys.argv[1:]) or 'django' in sys.modules)"
    command = [sys.executable, "-c", script, "calc", tmp_path / "review"]
    done = subprocess.run(command, env=embedded.env, capture_output=True, text=True, check=True)
    assert done.stdout.endswith("Overall change: +1.3%\n")
    assert not embedded.home.exists()
