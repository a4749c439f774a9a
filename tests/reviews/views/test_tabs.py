"""A review's seven tabs, and the pages beneath them."""

import re

import pytest

RELEASED_TABS = """review exhibits tables assumptions selections scenarios years comments audit sign-off exports members
details"""


def links(response, menu):
    """Each link's address, label and whether it is current."""
    found = re.search(rf'<nav[^>]*aria-label="{menu}">(.*?)</nav>', response.text, re.DOTALL)
    anchors = re.findall(r'<a href="(.*?)"(.*?)>(.*?)</a>', found[1] if found else "")
    return [(url, label, "aria-current" in attributes) for url, attributes, label in anchors]


def test_seven_tabs_lead_to_every_page_that_once_had_its_own(pages):
    tabs = links(pages.get("review"), "Review")
    assert len(tabs) == 7
    reached = {url for url, _, _ in tabs}
    for url, _, _ in tabs:
        reached.update(url for url, _, _ in links(pages.client.get(url), "Pages of this tab"))
    assert reached >= {pages.url(name) for name in RELEASED_TABS.split()}


@pytest.mark.parametrize(
    ("route", "current"),
    [("review", ["Summary"]), ("assumptions", ["Data", "Assumptions"]), ("checks", ["Sign-off", "Checks"])],
)
def test_a_page_marks_its_tab_and_its_own_link(pages, route, current):
    response = pages.get(route)
    shown = links(response, "Review") + links(response, "Pages of this tab")
    assert [label for _, label, is_current in shown if is_current] == current
