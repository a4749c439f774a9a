"""The links in the site's header and a review's tabs. A new page joins either with one line here."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from django.urls import reverse

from reviews.models import User


@dataclass(frozen=True)
class Link:
    label: str
    url_name: str
    shown_to: Callable[[User], bool] = lambda user: True


SITE_LINKS = [
    Link("Reviews", "reviews"),
    Link("Batches", "batches"),
    Link("Users", "users", lambda user: user.is_admin),
    Link("API", "api:docs"),
    Link("Account", "account"),
]

# Each of these routes takes the review's id. A tab is current for every address that starts with its own.
REVIEW_TABS = [
    Link("Summary", "review"),
    Link("Exhibits", "exhibits"),
    Link("Data", "tables"),
    Link("Assumptions", "assumptions"),
    Link("Selections", "selections"),
    Link("Worksheets", "worksheets"),
    Link("Scenarios", "scenarios"),
    Link("Year to year", "years"),
    Link("Comments", "comments"),
    Link("Audit trail", "audit"),
    Link("Sign-off", "sign-off"),
    Link("Export", "exports"),
    Link("Members", "members"),
    Link("Details", "details"),
]

BATCH_TABS = [
    Link("States", "batch"),
    Link("Shared tables", "batch-tables"),
    Link("Audit trail", "batch-audit"),
    Link("Export", "batch-exports"),
    Link("Details", "batch-details", lambda user: user.can_edit),
]


def resolve(links: Iterable[Link], user: User, path: str, *args: int) -> list[tuple[str, str, bool]]:
    """Each link's label and address, and whether it is the one that leads to `path`."""
    urls = {link.label: reverse(link.url_name, args=args) for link in links if link.shown_to(user)}
    current = max((url for url in urls.values() if path.startswith(url)), key=len, default=None)
    return [(label, url, url == current) for label, url in urls.items()]
