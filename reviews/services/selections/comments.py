"""Comments on figures. They are in the audit trail, but raise no version: a comment makes nobody's edit stale."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from reviews import audit
from reviews.errors import Refused
from reviews.models import Comment, Review, User
from reviews.services.base.validation import require_editor, require_valid
from reviews.services.calculation import results


def of(review: Review) -> QuerySet[Comment]:
    return review.comments.select_related("author", "resolved_by")


def add_comment(*, review_id: int, actor: User, figure: str, text: str) -> Comment:
    review = Review.objects.visible_to(actor).with_runs().get(pk=review_id)
    require_editor(actor)
    comment = Comment(review=review, author=actor, figure=figure, text=text.strip())
    require_valid(comment, "figure", "text")
    result = results.shown(review)
    found = result.figure(figure) if result else None
    if found is None:
        raise Refused(f"This review has no figure '{figure}' to comment on. Check its address.")
    comment.shown = found.text[:400]
    with transaction.atomic():
        comment.save()
        after = {"id": comment.pk, "value": found.value}
        audit.record(
            actor=actor, review=review, action="comment.added", subject=figure, after=after, reason=comment.text
        )
    return comment


@transaction.atomic
def resolve_comment(*, review_id: int, actor: User, comment_id: int) -> Comment:
    """Resolving one twice changes nothing."""
    review = Review.objects.visible_to(actor).get(pk=review_id)
    require_editor(actor)
    resolved = review.comments.filter(pk=comment_id, resolved_at=None).update(
        resolved_by=actor, resolved_at=timezone.now()
    )
    comment = of(review).get(pk=comment_id)
    if resolved:
        before = {"id": comment.pk, "text": comment.text}
        audit.record(actor=actor, review=review, action="comment.resolved", subject=comment.figure, before=before)
    return comment
