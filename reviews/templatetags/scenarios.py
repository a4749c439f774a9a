"""The parts that other pages show of scenarios and of what a review has inherited."""

from typing import Any

from django import template
from django.db.models import Max
from django.db.models.functions import Coalesce

from exhibits.figures.formats import Format
from reviews.models import Review
from reviews.services.next_review import roll_forward
from reviews.services.next_review.proposals import Offer
from reviews.services.selections.confirmations import differ

register = template.Library()


@register.inclusion_tag("reviews/scenarios/try.html", takes_context=True)
def try_in_scenario(context: template.RequestContext, review: Review, by_own_form: bool = False) -> dict[str, Any]:
    """The scenario that was last added to is the one offered, unless the form has come back with another."""
    touched = Coalesce(Max("selections__added_version"), "added_version")
    names = list(review.scenarios.current().annotate(touched=touched).order_by("-touched").values_list("pk", "name"))
    chosen = context.request.POST.get("scenario", str(names[0][0]) if names else "")
    offered = [(pk, name, str(pk) == chosen) for pk, name in sorted(names)]
    return {"review": review, "scenarios": offered, "by_own_form": by_own_form}


@register.inclusion_tag("reviews/prior_review/notice.html")
def carried_over_notice(review: Review) -> dict[str, Any]:
    return {
        "review": review,
        "proposals": review.proposals.current().count(),
        "unchecked": roll_forward.unchecked(review),
    }


@register.filter
def points(difference: float) -> str:
    """A difference between two changes, in percentage points."""
    return Format("change", 2).text(difference).removesuffix("%")


@register.filter
def rows_moved(offer: Offer) -> int:
    then = offer.then or {}
    return sum(differ(then.get(address), value) for address, value in offer.now.items())
