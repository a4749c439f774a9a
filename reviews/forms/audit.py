"""Filtering the audit trail."""

from typing import Any

from django import forms

from reviews.forms.base import PlainForm
from reviews.models import AuditEvent, Review
from reviews.models.audit import AuditEventQuerySet
from reviews.services.audit_trail import query as audit_query


class TrailFilter(PlainForm):
    search = forms.CharField(required=False, widget=forms.SearchInput({"placeholder": "Address or reason"}))
    action = forms.CharField(label="What", required=False, widget=forms.Select)
    actor = forms.CharField(label="Who", required=False, widget=forms.Select)
    since = forms.DateField(label="From", required=False, widget=forms.DateInput({"type": "date"}))
    until = forms.DateField(label="To", required=False, widget=forms.DateInput({"type": "date"}))

    def __init__(self, data: Any, review: Review) -> None:
        super().__init__(data)
        self._review = review
        used = list(AuditEvent.objects.filter(review=review).order_by().values_list("action", "actor").distinct())
        topics = sorted({action.partition(".")[0] for action, _ in used})
        actors = sorted({actor for _, actor in used})
        self.fields["action"].widget.choices = [("", "Anything"), *((name, name.capitalize()) for name in topics)]
        self.fields["actor"].widget.choices = [("", "Anyone"), *((name, name) for name in actors)]

    def matching(self) -> AuditEventQuerySet:
        return audit_query.events(self._review, **self.cleaned_data) if self.is_valid() else AuditEvent.objects.none()


class RestoreForm(PlainForm):
    restored = forms.IntegerField(label="Version to restore", min_value=1)
    reason = forms.CharField(help_text="For the audit trail.")
