"""The filing of a review that is small enough to work by hand."""

import re
from dataclasses import replace

import pytest

from exhibits.figures.exhibit import Column, Step
from exhibits.figures.findings import Finding, InputError
from exhibits.figures.formula import BLANK
from exhibits.figures.ledger import Ledger
from exhibits.figures.selection import Selection
from exhibits.render.filing_details import FilingDetails
from exhibits.render.pdf import render_pdf
from tests.exhibits.render.pdf.reading import Printed, joined
from tests.exhibits.render.samples import APPROVED, sample


@pytest.fixture(scope="module")
def draft():
    return Printed(render_pdf(sample()))


@pytest.fixture(scope="module")
def approved():
    return Printed(render_pdf(sample(), APPROVED))


def test_every_page_says_draft_until_the_filing_is_approved(draft, approved):
    assert all("DRAFT" in page.extract_text() for page in draft.reader.pages)
    assert not any("draft" in page.extract_text().lower() for page in approved.reader.pages)


def test_cover_without_details_takes_what_the_review_knows(draft):
    cover = joined(draft.pages[0].body)
    assert "overall change of +7.5%, against an indication of +20.0%. It is to take effect on June 1, 2025." in cover
    assert "Filing number EM-0" in cover


def test_cover_gives_the_filing_its_dates_and_its_approval(approved):
    cover = joined(approved.pages[0].body)
    assert cover.startswith("Example Mutual Fleet Ohio fleet review")
    assert cover.endswith(
        "Filing number EM-2025-2 Amends filing EM-2025-1 Effective, new business July 1, 2025 "
        "Effective, renewals September 1, 2025 Rule of application For policies written on or after July 1, 2025. "
        "Responsible actuary The Actuary Status Approved for filing by approver on March 4, 2025 Date March 5, 2025"
    )


def test_author_is_the_users_organization_and_no_one_else(draft, approved):
    assert (approved.reader.metadata.author, approved.reader.metadata.title) == ("Example Mutual", "Ohio fleet review")
    assert approved.reader.metadata.creation_date.date() == APPROVED.date
    assert (draft.reader.metadata.author, draft.reader.metadata.creation_date) == (None, None)


def test_same_review_gives_the_same_bytes(draft):
    assert render_pdf(sample()) == draft.bytes


def test_contents_give_the_page_of_each_bookmark(approved):
    listed = re.sub(r"( ?\.)+ ", " ", approved.text)
    titles = [title for title, _ in approved.bookmarks]
    assert {"Executive summary", "Section B Calculation of changes", "Section C Revised manual pages"} < set(titles)
    for title, page in approved.bookmarks[1:]:
        assert title in joined(approved.pages[page - 1].body)
        assert f"{title} {page} " in f"{listed} "


def test_exhibit_has_numbered_columns_formulas_and_marks_but_no_working_figures(draft):
    assert (
        draft.under("Trucks, indication")
        .replace(" †", "†")
        .replace(" *", "*")
        .startswith(
            "Three years. (1) (2) (3) Year Premium Losses Ratio "
            "2021 1,000 1,100 1.100 2022 1,000 3,000 3.000† 2023 1,000 1,300 1.300 Total 1.200"
        )
    )
    for line in (
        "(4) Indicated change (3) − 1 +20.0%",
        "(3) Ratio = (2) / (1)",
        "† Selection 1, excluded. A hailstorm.",
        "* Selection 2, set to +10.0%; computed +20.0%. Tempered for stability.",
    ):
        assert line in draft.under("Trucks, indication")


def test_entered_figure_and_footnote_are_signed_and_explained(draft):
    summary = draft.under("Summary of changes")
    assert re.search(r"Trailers \+2.0% ?‡a", summary)
    assert "a No weight in the total. ‡ Entered" in summary


def test_cap_marks_only_the_figures_that_it_moves(draft):
    assert re.search(r"North 200 \+15.0% ?\* 230 South 100 0.0% 100", draft.under("Trucks, loss costs"))


def test_manual_pages_that_share_rows_are_one_table_clean_and_marked(draft):
    assert draft.under("Loss costs") == "Territory Trucks Cars North 230 76 South 100 60"
    assert draft.under("Loss costs, changes marked") == "Territory Trucks Cars North 200 230 80 76 South 100 60"


def test_each_selection_is_listed_with_its_computed_value_reason_and_author(approved):
    assert approved.under("List of selections").endswith(
        "1 Trucks, indication: 2022, ratio (B-1) 3.000 left out Excluded. A hailstorm. "
        "2 Trucks, indication: Selected change (B-1) +20.0% +10.0% Set to +10.0%. Tempered for stability. "
        "analyst, February 27, 2025 "
        "3 Trucks, loss costs: Change, every row (B-2) Held to at most +15.0%. No swing above 15%. North +20.0% +15.0%"
    )


def test_no_change_prints_as_nc_and_an_idle_cap_says_so():
    selections = [
        Selection("indication/total/selected_change", "no-change"),
        Selection("costs.cars/north/change", "cap", min=-0.5, max=0.5),
    ]
    listed = Printed(render_pdf(sample(selections))).under("List of selections")
    assert "+80.0% N.C. No change. No reason is given." in listed
    assert "-5.0% -5.0% Held between -50.0% and +50.0%. No reason is given. No figure reaches the limit." in listed


def test_history_and_the_actuarys_statement_are_printed(approved):
    assert approved.under("Prior revisions").endswith("July 1, 2024 EM-2024-1 +6.1% +4.5% Approved as amended")
    steps = "Prior indication +5.0% New data +18.0% +23.0% Trend -3.0% +20.0% This indication +15.0% +20.0%"
    assert steps in approved.under("From the prior indication to this one")
    assert approved.under("Factors then and now").endswith("Trend Severity trend +4.0% +3.5%")
    statement = approved.under("Statement of the responsible actuary")
    assert statement.startswith("I find +7.5% reasonable. Name The Actuary Qualifications FCAS, MAAA")


def test_edited_narrative_replaces_the_default_and_an_empty_one_is_left_out():
    edits = {"key-message": "We ask for {{overall_change}}.\n\n- Not {{summary/total/wrong}}", "methods": ""}
    printed = Printed(render_pdf(sample(), FilingDetails(narrative=edits)))
    assert "We ask for +7.5%. • Not [no value for {{summary/total/wrong}}]" in joined(printed.pages[0].body)
    assert "Methods" not in dict(printed.bookmarks)


def test_warnings_show_on_a_draft_only():
    warned = replace(sample(), findings=(Finding("A tail is long.", "Look at it.", "warning"),))
    assert "A tail is long. Look at it." in Printed(render_pdf(warned)).text
    assert "A tail is long." not in Printed(render_pdf(warned, APPROVED)).text


def test_the_cover_states_what_blocks_approval():
    blocking = [Finding(f"Line {number} is wrong.", level="warning", weight="blocks") for number in range(1, 41)]
    cover = joined(Printed(render_pdf(replace(sample(), findings=tuple(blocking)))).pages[0].body)
    assert "These figures cannot be approved or filed. • Line 1 is wrong." in cover
    assert "And 37 more." in cover


def test_failed_calculation_is_refused():
    with pytest.raises(InputError, match="No experience"):
        render_pdf(replace(sample(), findings=(Finding("No experience."),)))


def test_exhibit_with_a_selection_gets_its_chart_once_it_has_four_points():
    result = sample()
    assert "Ratios by year" not in Printed(render_pdf(result)).text
    exhibit = result.exhibits["indication"]
    exhibit.row("2024").show("ratio", exhibit["2021"]["ratio"])
    assert "Ratios by year Trucks ratio Excluded" in Printed(render_pdf(result)).under("Trucks, indication")


def test_blank_column_is_left_out_unless_a_formula_cites_it():
    ledger = Ledger()
    columns = [Column("a", "Unused"), Column("b", "Cited"), Column("c", "Result", formula="{b}, or else 1")]
    line = ledger.exhibit("e", "Blanks", Step.FACTORS, columns).row("only", "Only")
    for column, value in zip("abc", (BLANK, BLANK, 1), strict=True):
        line.put(column, value)
    printed = Printed(render_pdf(replace(sample(()), exhibits=ledger.exhibits)))
    assert printed.under("Blanks") == "(2) (3) Cited Result Only 1.000 (3) Result = (2), or else 1"


def test_nothing_is_clipped(draft, approved):
    assert draft.misplaced() == approved.misplaced() == []
