from dataclasses import replace

import pytest

from exhibits.figures.selection import Selection
from exhibits.render.filing_details import FilingDetails
from exhibits.render.narrative import SECTIONS, default_text, fill, section_text, unknown_placeholders
from tests.exhibits.render.samples import APPROVED, sample

SELECTED = "indication/total/selected_change"


def test_placeholders_quote_figures_and_facts():
    text = "{{ indication/total/selected_change }} for {{indication/total/selected_change|computed}} in {{state}}"
    assert fill(text, sample()) == "+10.0% for +20.0% in OH"
    assert unknown_placeholders(text, sample()) == []


def test_default_text_that_is_saved_as_an_edit_follows_later_selections():
    saved = FilingDetails(narrative={"key-message": default_text("key-message", sample()) + " Thank you."})
    later = sample([Selection(SELECTED, "value", 0.04)])  # North +8% and South 0%, on average +4%
    assert section_text("key-message", later, saved) == (
        "This filing proposes an overall change of +4.0%, against an indication of +80.0%. "
        "It is to take effect on June 1, 2025. Thank you."
    )


@pytest.mark.parametrize("name", ["summary/total/nothing", "indication/total/premium", "organisation", "", "state|odd"])
def test_placeholder_without_a_value_is_listed_and_never_prints_as_a_blank(name):
    assert unknown_placeholders(f"A {{{{{name}}}}} and {{{{{name}}}}}", sample()) == [name]
    assert fill(f"A {{{{{name}}}}}.", sample()) == f"A [no value for {{{{{name}}}}}]."


def test_unclosed_placeholder_is_listed():
    assert unknown_placeholders("In {{state} we", sample()) == ["state"]


def test_single_and_escaped_braces_are_text():
    assert fill(r"{state} \{{state}}", sample()) == "{state} {{state}}"


def test_differences_name_the_segment_with_the_reason():
    text = section_text("differences", sample())
    assert "- Trucks: +20.0% indicated, +10.0% selected. Tempered for stability." in text
    assert "- Trucks: +10.0% selected, +7.5% filed." in text


def test_key_message_names_both_dates_and_the_filing_amended():
    assert section_text("key-message", sample(), APPROVED).endswith(
        "on July 1, 2025 for new business and on September 1, 2025 for renewals. "
        "It amends and replaces filing EM-2025-1."
    )


@pytest.mark.parametrize("key", SECTIONS)
@pytest.mark.parametrize("result", [sample(trucks="{{odd}}"), replace(sample(()), exhibits={})], ids=["odd", "bare"])
def test_default_text_has_no_unknown_placeholder(key, result):
    assert unknown_placeholders(default_text(key, result), result) == []
