"""The links in the site's header and a review's tabs. A new page joins either with one line here."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from urllib.parse import urlencode

from django.urls import reverse

from exhibits import Exhibit
from exhibits.figures.result import RATE_SUMMARY, SUMMARY
from exhibits.guide.coverages import coverage_of_lines
from reviews.models import Review, User
from reviews.services.calculation import results


@dataclass(frozen=True)
class Link:
    label: str
    url_name: str
    shown_to: Callable[[User], bool] = lambda user: True
    leads_to: tuple[str, ...] = ()
    """Routes outside its own address for which it is current too."""


SITE_LINKS = [
    Link("Reviews", "reviews"),
    Link("Batches", "batches"),
    Link("Users", "users", lambda user: user.is_admin),
    Link("API", "api:docs"),
    Link("Account", "account"),
]

# A review's tabs, each with its pages. A tab opens its first page, and the others are links beneath it.
# Each of these routes takes the review's id. A page is current for every address that starts with its own.
REVIEW_TABS = {
    "Summary": [Link("Summary", "review")],
    "Data": [Link("Tables", "tables"), Link("Assumptions", "assumptions"), Link("Worksheets", "worksheets")],
    "Exhibits": [Link("Exhibits", "exhibits", leads_to=("coverage", "search"))],
    "Judgments": [Link("Checklist", "checklist"), Link("Selections", "selections"), Link("Comments", "comments")],
    "Scenarios": [
        Link("Scenarios", "scenarios"),
        Link("What matters", "what-matters"),
        Link("Why this change", "why-this-change"),
        Link("Year to year", "years"),
    ],
    "Sign-off": [
        Link("Status", "sign-off"),
        Link("Checks", "checks"),
        Link("Export", "exports"),
        Link("Audit trail", "audit"),
    ],
    "Settings": [Link("Details", "details"), Link("Members", "members")],
}

BATCH_TABS = [
    Link("States", "batch"),
    Link("Shared tables", "batch-tables"),
    Link("Audit trail", "batch-audit"),
    Link("Export", "batch-exports"),
    Link("Details", "batch-details", lambda user: user.can_edit),
]


def resolve(links: Iterable[Link], user: User, path: str, *args: int) -> list[tuple[str, str, bool]]:
    """Each link's label and address, and whether it is the one that leads to `path`."""
    shown = [link for link in links if link.shown_to(user)]
    starts = {}
    for link in shown:
        for name in (link.url_name, *link.leads_to):
            starts[reverse(name, args=args)] = link
    longest = max((start for start in starts if path.startswith(start)), key=len, default="")
    return [(link.label, reverse(link.url_name, args=args), link is starts.get(longest)) for link in shown]


@dataclass(frozen=True)
class Menu:
    """Both levels of a review's links, each as `resolve` gives them."""

    tabs: list[tuple[str, str, bool]]
    pages: list[tuple[str, str, bool]]
    """Those of the current tab, if it has more than one."""


def review_menu(user: User, path: str, review_id: int) -> Menu:
    every_page = [link for links in REVIEW_TABS.values() for link in links]
    resolved = resolve(every_page, user, path, review_id)
    tabs, beneath = [], []
    for tab, links in REVIEW_TABS.items():
        labels = {link.label for link in links}
        pages = [page for page in resolved if page[0] in labels]
        is_current = any(current for _, _, current in pages)
        _, first_url, _ = pages[0]
        tabs.append((tab, first_url, is_current))
        if is_current and len(pages) > 1:
            beneath = pages
    return Menu(tabs, beneath)


def coverage_url(review: Review, name: str) -> str:
    return f"{reverse('coverage', args=[review.pk])}?{urlencode({'name': name})}"


def links_of_lines(review: Review, exhibit: Exhibit) -> dict[str, str]:
    """For a summary: by the key of each line, the page of its coverage."""
    result = results.shown(review) if exhibit.name in (SUMMARY, RATE_SUMMARY) else None
    if result is None:
        return {}
    return {row: coverage_url(review, name) for row, name in coverage_of_lines(result, exhibit).items()}
