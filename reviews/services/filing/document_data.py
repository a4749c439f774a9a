"""All that a review's documents say besides its figures, as plain JSON. Approvals, filings and exports each keep one.

    {"format": 1, organisation, filing_number, effective_date, renewal_effective_date, rule_of_application,
     actuary_name, actuary_qualifications, actuary_statement, "narrative": {key: text}, "amends": its name,
     "prior_revisions": [see `rate_history`], "revision_sources": [their reviews' ids, if any is inherited],
     "prior_run": id, "selected_by": [{by, on}],
     "approval": {by, on}, "date": the document's, "filing": its id, while the review stands as filed}

Dates are ISO text. `present` leaves out the last three.
"""

import datetime as dt
import hashlib
import json
from typing import Any

from django.utils import timezone

from exhibits.render.filing_details import Actuary, FilingDetails, Signature
from reviews.models import Paperwork, Review, Run, User
from reviews.services.editing import approval_rules
from reviews.services.filing import rate_history
from reviews.services.next_review import prior_review

Details = dict[str, Any]

FORMAT = 1
ENTERED = (
    "organisation",
    "effective_date",
    "renewal_effective_date",
    "rule_of_application",
    "actuary_name",
    "actuary_qualifications",
    "actuary_statement",
)


def particulars_of(review: Review) -> Paperwork:
    """A blank one, unsaved, if nothing has been entered."""
    return Paperwork.objects.filter(review=review).first() or Paperwork(review=review)


def present(review: Review) -> Details:
    """What the documents would say as things now stand."""
    particulars, filings = particulars_of(review), review.filings.all()
    amended = filings.exclude(approval__ended_version=None).first()  # a filing does not amend itself
    selections = review.selections.current().select_related("added_by")
    revisions = rate_history.table(review)
    details = {
        "format": FORMAT,
        **{name: plain(getattr(particulars, name)) for name in ENTERED},
        "filing_number": review.filing,
        "narrative": particulars.narrative,
        "amends": str(amended or ""),
        "prior_revisions": revisions,
        "prior_run": prior_review.printable_run_id(review),
        "selected_by": [signature(each.added_by, each.added_at) for each in selections],
    }
    sources = rate_history.sources(review, revisions)
    if any(sources):
        details["revision_sources"] = sources
    return details


def same_wording(first: Details, second: Details) -> bool:
    """Whether two documents say the same, whatever their dates."""
    unprinted = {"date": None, "revision_sources": None}
    return first | unprinted == second | unprinted


def printed(review: Review) -> Details:
    """What an export says today: while an approval stands, just what was approved."""
    approval = approval_rules.in_force(review)
    if approval is None or approval.run_id != review.latest_run_id:  # `review` may have been read before it
        return present(review) | {"date": today()}
    if filing := review.filings.filter(approval=approval).first():
        return {**filing.details, "filing": filing.pk}
    return {**approval.details, "approval": signature(approval.approver, approval.approved_at), "date": today()}


def fingerprint(run: Run, details: Details) -> str:
    """Stands for one run's figures with one wording."""
    return hashlib.sha256(json.dumps([run.pk, str(run.document), details], sort_keys=True).encode()).hexdigest()


def to_engine(details: Details) -> FilingDetails:
    """Without the comparison with the prior review, which is slow and which only the PDF prints."""
    return FilingDetails(
        organisation=details["organisation"],
        approval=_signature(details["approval"]) if "approval" in details else None,
        filing_number=details["filing_number"],
        amends=details["amends"],
        effective_date=to_date(details["effective_date"]),
        renewal_effective_date=to_date(details["renewal_effective_date"]),
        rule_of_application=details["rule_of_application"],
        actuary=Actuary(details["actuary_name"], details["actuary_qualifications"], details["actuary_statement"]),
        narrative=details["narrative"],
        prior_revisions=tuple(map(rate_history.to_engine, details["prior_revisions"])),
        selected_by=dict(enumerate(map(_signature, details["selected_by"]))),
        date=to_date(details.get("date")),
    )


def signature(user: User, at: dt.datetime) -> dict[str, str]:
    return {"by": user.username, "on": timezone.localdate(at).isoformat()}


def today() -> str:
    return timezone.localdate().isoformat()


def plain(value: Any) -> Any:
    return value.isoformat() if isinstance(value, dt.date) else value


def to_date(text: str | None) -> dt.date | None:
    return dt.date.fromisoformat(text[:10]) if text else None


def _signature(signed: dict[str, str]) -> Signature:
    return Signature(signed["by"], to_date(signed["on"]))
