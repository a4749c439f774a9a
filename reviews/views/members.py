"""Who may see a review."""

from django.http import HttpRequest, HttpResponse

from reviews.errors import ServiceError
from reviews.models import Review, User
from reviews.services.inputs import review_details
from reviews.views.base import edit, refused, review_page, review_view, saved, user_of


@review_view("GET", "POST")
def member_list(request: HttpRequest, review: Review) -> HttpResponse:
    refusal = None
    if request.method == "POST":
        try:
            return saved(request, review, _change(request, review), "members")
        except ServiceError as error:
            refusal = refused(request, review, error)
    may_share = review.can_be_shared_by(user_of(request))
    context = {
        "members": review.members.all(),
        "may_share": may_share,
        "others": User.objects.filter(is_active=True).exclude(memberships__review=review) if may_share else (),
        "refusal": refusal,
    }
    return review_page(request, review, "reviews/members.html", context)


def _change(request: HttpRequest, review: Review) -> str:
    if "open_to_all" in request.POST:
        opened = request.POST["open_to_all"] == "yes"
        review_details.set_open_to_all(**edit(request, review), open_to_all=opened)
        return "Every user now counts as a member." if opened else "Only its members and admins see it now."
    if name := request.POST.get("remove"):
        review_details.remove_member(**edit(request, review), username=name)
        return f"{name} is no longer a member."
    name = request.POST.get("username", "")
    review_details.add_member(**edit(request, review), username=name)
    return f"{name} is a member."
