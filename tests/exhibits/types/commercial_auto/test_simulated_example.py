"""The example that runs from exposure records and claims."""

import pytest

import exhibits
from tests.support import example, example_result, value

NAME = "commercial-auto-simulated"
HEADLINE = "summary/total/filed_change"


@pytest.fixture(scope="module")
def result():
    return example_result(NAME)


def test_it_says_that_it_is_simulated_and_has_no_entered_line_or_finding(result):
    assert "simulated" in result.heading.title
    assert "simulated" in result.heading.source
    assert {pages.basis for pages in result.page_ranges} == {"pages"}
    assert result.findings == ()
    assert result.exhibits["data.summary_lines"].figures() == []


def judgments(result):
    """Every selected trend, link ratio and tail, with the segment that it is for."""
    for name, exhibit in result.exhibits.items():
        kind, segment, *_ = (*name.split("."), "")
        if kind in ("trend", "development", "loss-trend"):
            for figure in exhibit.figures():
                is_tail = figure.row == "to-ultimate" and figure.column == "51"
                if is_tail or (figure.row == "selected" and figure.column != "r_squared"):
                    yield figure, segment


def test_every_trend_and_development_selection_reaches_the_pages_and_the_headline(result):
    review = example(NAME)
    tried = list(judgments(result))
    # Seven series, five loss trends, and three links and a tail in each of five triangles.
    assert len(tried) == 7 + 5 + 5 * 4
    for figure, segment in tried:
        if segment.startswith(("ttt-bi", "ttt-pd")):
            page, experience = "ttt-liability", "ttt-liability"
        elif segment.startswith("ttt-collision"):
            page, experience = "ttt-collision", "ttt-collision"
        else:
            # Uninsured motorists loss costs go by limit, and are the same in every territory.
            page, experience = "ttt-um.split-bi", None
        cells = [cell.address for cell in result.exhibits[f"loss-costs.{page}"].column("revised")]
        others = [HEADLINE]
        if experience:
            column = "average_loss_cost" if segment.endswith("ocn") else "experience_loss_cost"
            others.append(f"relativities.{experience}.territory/101/{column}")

        selections = [*review.selections, value(figure.address, figure.value + 0.15)]
        moved = exhibits.what_if_values(review, result, selections, [*cells, *others])
        assert any(moved[cell] != result.figures[cell] for cell in cells), figure.address
        assert all(moved[address] != result.figures[address] for address in others), figure.address
