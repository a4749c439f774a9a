"""The summary's subtotals."""

import pytest

from exhibits.figures.layout import lay_out
from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, errors_of, vary, warnings_in


def review_of(lines, **settings):
    header = "segment,groups,loss_costs,indicated_change,selected_change\n"
    return vary(VANS, assumptions={"all": settings}, summary_lines=header + lines)


def test_rounded_subtotals_go_through_the_groups():
    lines = "a,g,1,0,0.0014\nb,g,1,0,0.0016\nc,,2,0,0.0006"
    assert calculated(review_of(lines))["summary/total/selected_change"] == pytest.approx(0.00105)
    # 0.001 and 0.002 give the group 0.002, which with 0.001 gives 0.002.
    assert calculated(review_of(lines, round_subtotals=True))["summary/total/selected_change"] == 0.002


def test_a_blank_change_blanks_its_subtotals_and_a_line_without_weight_is_left_out():
    result = calculated(review_of("a,,1,,0.1\nb,,3,0.2,0.2\nc,,,0.9,0.9"))
    assert "summary/total/indicated_change" not in result.figures
    assert result["summary/total/selected_change"] == pytest.approx(0.175)
    assert "'C' has no weight" in warnings_in(result)


@pytest.mark.parametrize(("lines", "words"), [("a,a,1,0,0", "name of another row"), ("a,g h,1,0,0", "count it twice")])
def test_groups_that_cannot_be_added_up_are_refused(lines, words):
    assert words in errors_of(review_of(lines, round_subtotals=True))[0].message


def test_a_subtotal_follows_its_segments_where_they_stand_together():
    rows = calculated(review_of("a,ab ac,1,0,0\nb,ab,1,0,0\nc,ac,1,0,0")).exhibits["summary"].rows
    assert list(rows) == ["a", "b", "ab", "c", "ac", "total"]


def test_subtotals_print_as_totals_and_other_exhibits_averages_do_not():
    result = calculated(review_of("a,ab,1,0,0\nb,ab,1,0,0\nc,,1,0,0"))
    layouts = [lay_out(result.exhibits[name]) for name in ("summary", "expense.general")]
    assert [[row.key for row, _ in each.rows if each.is_total(row)] for each in layouts] == [["ab", "total"], []]
