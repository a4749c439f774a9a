"""What the app's exports say, and that they agree with its pages."""

import csv
import datetime as dt
import io
import re
import zipfile
from collections import Counter
from html import unescape

import pytest
from django.utils import timezone
from python_calamine import CalamineWorkbook

import exhibits
from exhibits.examples import example_names
from exhibits.figures.layout import lay_out
from exhibits.render.filing_details import PriorRevision, long_date
from exhibits.render.pdf.manual import is_only_a_page
from reviews import storage
from reviews.errors import Refused
from reviews.services.filing import exports, filings, narrative, rate_history, sign_off
from reviews.services.inputs import imports, review_details, tables
from reviews.services.selections import selections
from tests.exhibits.render.pdf.reading import Printed
from tests.support import value
from tests.toy import TRUCKS
from tests.toy import csv as as_file

AWKWARD = '=1+1 @SUM(A1) #panic() <script>"Ωμέγα" Привет'
_NUMBER = re.compile(r"N\.C\.|[-+]?\d[\d,]*(?:\.\d+)?(?:[Ee][-+]\d+)?%?")


def export(desk, format="pdf"):
    made = exports.request_export(review_id=desk.review.pk, actor=desk.analyst, format=format)
    made.refresh_from_db()
    assert made.error == ""
    return made


def content(made):
    return storage.read(str(made.file))


def sheets(workbook):
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook))
    return lambda name: book.get_sheet_by_name(book.sheet_names[name] if isinstance(name, int) else name).to_python()


def texts(rows):
    return [cell for row in rows for cell in row if isinstance(cell, str)]


def test_documents_carry_the_particulars_the_narrative_and_who_selected(desk):
    particulars = {
        "organisation": "Example Mutual",
        "filing_number": "TN-1",
        "effective_date": dt.date(2024, 8, 1),
        "rule_of_application": "Policies written from {{effective_date}}.",
        "actuary_name": "The Actuary",
        "actuary_qualifications": "FCAS",
        "actuary_statement": "A change of {{overall_change}} is reasonable.",
    }
    narrative.edit_particulars(**desk.edit(), values=particulars)
    narrative.edit_section(**desk.edit(), key="key-message", text="Trucks move {{" + TRUCKS + "}}.")
    selections.add_selections(**desk.edit(), selections=[value(TRUCKS, 0.1)])
    assert "Draft: not approved" in Printed(content(export(desk))).text
    desk.approve()
    printed, today = Printed(content(export(desk))), long_date(timezone.localdate())
    wanted = ["Trucks move +10.0%.", "Policies written from August 1, 2024.", "A change of +2.5% is reasonable."]
    wanted += ["TN-1", "FCAS", f"Approved for filing by approver on {today}", f"analyst, {today}"]
    assert [each for each in wanted if each not in printed.text] == []
    assert printed.reader.metadata.author == "Example Mutual"
    assert not any(word.text == "DRAFT" for page in printed.pages for word in page.words)
    workbook = sheets(content(export(desk, "xlsx")))
    assert {"Example Mutual", "TN-1", "The Actuary, FCAS", "August 1, 2024"} <= set(texts(workbook(0)))
    assert "analyst" in " ".join(texts(workbook("Selections")))


def test_export_is_never_reused_once_the_details_or_the_approval_have_changed(desk, quick_files, api, client):
    made = [export(desk)]
    assert export(desk) == made[0]
    for step in (
        lambda: narrative.edit_particulars(**desk.edit(), values={"organisation": "Example Mutual"}),
        desk.approve,
        lambda: sign_off.send_back(**desk.edit(desk.approver), comment="No"),
        desk.file,
    ):
        step()
        made.append(export(desk))
    assert [b"'approval'" in content(each) for each in made] == [False, False, True, False, True]
    assert [b"Example Mutual" in content(each) for each in made] == [False, True, True, True, True]
    assert made[-1].file == desk.review.filings.get().pdf
    assert [each["out_of_date"] for each in api.get(desk.route("exports/")).json()["results"]] == [False] + [True] * 4
    client.force_login(desk.analyst)
    assert client.get(desk.url("exports")).text.count("Out of date") == 4


def test_queued_export_says_what_held_when_it_was_asked_for(desk, quick_files, held_jobs):
    draft = export(desk)
    desk.approve()
    held_jobs.release()
    draft.refresh_from_db()
    assert b"'approval'" not in content(draft)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [("{{summary/total/nope}}", "name a figure"), ("{{title", "Close it"), ("{{organisation}}", "give it one")],
)
def test_unknown_placeholder_is_refused_with_a_remedy(desk, text, remedy):
    with pytest.raises(Refused, match=remedy):
        narrative.edit_section(**desk.edit(), key="methods", text=text)
    with pytest.raises(Refused, match=remedy):
        narrative.edit_particulars(**desk.edit(), values={"filing_number": "TN-1", "actuary_statement": text})
    assert (desk.now.version, desk.review.filing, narrative.entered(desk.review)["actuary_statement"]) == (1, "", "")


def test_section_saved_as_it_came_still_follows_the_review(desk):
    default = narrative.section(desk.now, "scope").text
    assert narrative.edit_section(**desk.edit(), key="scope", text=default.replace("\n", "\r\n")).version == 1


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([PriorRevision(None, "A", 0.1)], "no effective date"),
        ([PriorRevision(dt.date(2020, 1, 1))], "has no change"),
        ([PriorRevision(dt.date(2020, 1, 1), "A", 0.1)] * 2, "same effective date"),
    ],
)
def test_incomplete_revision_is_refused(desk, entries, message):
    with pytest.raises(Refused, match=message):
        rate_history.set_revisions(**desk.edit(), revisions=entries)


def test_users_text_stays_text_in_every_file_page_and_header(desk_for, analyst, client):
    desk = desk_for(imports.import_example(actor=analyst, name="rate-indication"))
    [segment] = tables.load(tables.current_tables(desk.now)["experience"]).frame["segment"].unique()
    rates = f"segment,class,exposures,current,loss_cost\n{segment},=1+1,30,100,60\n{segment},@SUM(A1),10,100,80\n"
    tables.upload_table(**desk.edit(), name="bureau_loss_costs", file=as_file(rates), filename="rates.csv")
    review_details.edit_details(**desk.edit(), title=AWKWARD)
    fields = [name for name in narrative.FIELDS if not name.endswith("date")]
    narrative.edit_particulars(**desk.edit(), values=dict.fromkeys(fields, AWKWARD))
    narrative.edit_section(**desk.edit(), key="methods", text=AWKWARD)
    rate_history.set_revisions(
        **desk.edit(), revisions=[PriorRevision(dt.date(2001, 1, 1), AWKWARD, 0.1, None, AWKWARD)]
    )
    reasoned = exhibits.Selection(f"multiplier/{segment}/selected", "value", value=1.5, reason=AWKWARD)
    selections.add_selections(**desk.edit(), selections=[reasoned])
    sign_off.submit(**desk.edit(), comment=AWKWARD)
    filing = desk.file("")

    client.force_login(analyst)
    answers = {key: client.get(desk.url("download-filed", filing.pk, key)) for key in filings.FILES}
    for answer in answers.values():
        assert re.fullmatch(r'attachment; filename="[a-z0-9][a-z0-9-]*\.[a-z]+"', answer["Content-Disposition"])
    files = {key: answer.getvalue() for key, answer in answers.items()}
    printed = Printed(files["pdf"])
    for title in ("Methods", "Prior revisions", "List of selections", "Statement of the responsible actuary"):
        assert AWKWARD.replace(" ", "") in printed.under(title).replace(" ", ""), title
    assert printed.reader.metadata.author == AWKWARD
    assert texts(sheets(files["xlsx"])(0)).count(AWKWARD) >= 3
    with zipfile.ZipFile(io.BytesIO(files["xlsx"])) as book:
        formulas = re.findall(rb"<f>(.*?)</f>", b"".join(map(book.read, book.namelist())))
    assert {each.startswith((b"1+1", b"@")) for each in formulas} == {False}
    assert [row["row"] for row in csv.DictReader(io.StringIO(files["csv"].decode()))] == ["'=1+1", "'@SUM(A1)"]
    routes = [["sign-off"], ["particulars"], ["narrative-section", "methods"], ["prior-revisions"], ["audit"]]
    for route in [*routes, ["filing", filing.pk]]:
        page = client.get(desk.url(*route)).text
        assert ("<script>" in page, "&lt;script&gt;" in page) == (False, True), route


def sample(result):
    """The summary, and the first exhibit of each other step that the PDF prints as a table."""
    tabled = [each for each in result.exhibits.values() if not (each.holds_inputs or is_only_a_page(each))]
    return {each.step: each for each in reversed(tabled) if 0 < len(lay_out(each).rows) < 100}.values()


def on_page(html):
    cells = re.findall(r'<td data-figure="([^"]+)"[^>]*>(?:(?:<s>.*?</s> )?<span class="value">)?([^<]*)', html)
    return {unescape(address): text for address, text in cells if text}


@pytest.mark.parametrize("name", example_names())
def test_page_api_pdf_workbook_and_input_folder_of_a_filed_example_agree(
    desk_for, analyst, api, client, tmp_path, name
):
    desk = desk_for(imports.import_example(actor=analyst, name=name))
    filing = desk.file(desk.now.filing or "X-1")
    client.force_login(analyst)
    figures = api.get(desk.route("figures/")).json()["figures"]
    printed, result = Printed(storage.read(str(filing.pdf))), filings.load(filing)
    workbook = dict(sheets(storage.read(str(filing.xlsx)))(-1)[1:])
    compared = 0
    for exhibit in sample(result):
        shown = on_page(client.get(desk.url("exhibit", exhibit.name)).text)
        assert shown == on_page(client.get(desk.url("filed-exhibit", filing.pk, exhibit.name)).text)
        for address, text in shown.items():
            if text != "N.C.":
                rounded = result.figure(address).format.text
                assert rounded(figures[address]) == rounded(workbook[address]) == text, address
        found = (Counter(_NUMBER.findall(text)) for text in printed.all_under(exhibit.title))
        assert any(Counter(shown.values()) <= each for each in found), exhibit.name
        compared += len(shown)
    assert compared > 50
    (tmp_path / "inputs.zip").write_bytes(storage.read(str(filing.inputs)))
    assert exhibits.calculate(exhibits.load(tmp_path / "inputs.zip")).figures == pytest.approx(figures, rel=1e-12)
