"""Serializers and fields that several subjects use."""

from collections.abc import Mapping
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from exhibits import Finding
from exhibits.figures.findings import WEIGHTS
from reviews.models import Selection

MAX_WAIT_SECONDS = 10


class OutputSerializer(serializers.Serializer[Any]):
    """Plain data, with no model behind it."""


class InputSerializer(OutputSerializer):
    """A request's body. A misspelled field is an error, since ignoring it could change a figure."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            message = f"There is no such field. Use only: {', '.join(self.fields)}."
            raise serializers.ValidationError({name: [message] for name in unknown})
        return super().to_internal_value(data)


@extend_schema_field(OpenApiTypes.BINARY)
class Upload(serializers.FileField):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_empty_file=True, **options)  # the reader says more about an empty file


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool):
            self.fail("invalid")
        return super().to_internal_value(data)


def optional_text(help_text: str | None = None) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, help_text=help_text)


class ReasonSerializer(OutputSerializer):
    reason = optional_text("Why, for the audit trail.")


class WaitSerializer(OutputSerializer):
    wait = serializers.IntegerField(
        default=0, min_value=0, max_value=MAX_WAIT_SECONDS, help_text="Seconds to wait for pending work to finish."
    )


class FormulaText(serializers.CharField):
    """Kept as typed, so that an error's position counts from its start. Like a number, it is null where unused."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"required": False, "allow_null": True, "trim_whitespace": False, **kwargs})

    def to_representation(self, value: str) -> Any:
        return value or None


class NewSelectionSerializer(InputSerializer):
    figure = serializers.CharField(help_text="exhibit/row/column, where the row or the column may be *.")
    kind = serializers.ChoiceField(Selection.Kind.values)
    value = Number(required=False, allow_null=True)
    min = Number(required=False, allow_null=True)
    max = Number(required=False, allow_null=True)
    after_rounding = serializers.BooleanField(
        required=False, help_text="For a cap on a change: round what is filed so that it stays within the cap."
    )
    formula = FormulaText(help_text="For the kind `formula`: its text, such as {@/average-3/@}.")
    reason = serializers.CharField()


class FindingSerializer(OutputSerializer):
    level = serializers.ChoiceField(["error", "warning"])
    message = serializers.CharField()
    remedy = serializers.CharField(allow_blank=True)
    table = serializers.CharField(allow_blank=True)
    row = serializers.IntegerField(allow_null=True, help_text="Of the uploaded file, whose first row is 1.")
    column = serializers.CharField(allow_blank=True)
    figure = serializers.CharField(allow_blank=True)
    code = serializers.CharField(help_text="A stable name for this kind of finding.")
    weight = serializers.ChoiceField(WEIGHTS, help_text="Approval is refused while a finding `blocks`, as errors do.")

    def to_representation(self, instance: Finding | Mapping[str, Any]) -> Any:
        # What an earlier release stored has no code or weight, and a `Finding` supplies them.
        if isinstance(instance, Mapping):
            instance = Finding(**instance)
        return super().to_representation(instance)


class ErrorSerializer(OutputSerializer):
    detail = serializers.CharField(help_text="What is wrong, and what to do.")
    findings = FindingSerializer(many=True)
    current_version = serializers.IntegerField(required=False, help_text="With a 412.")


class JobSerializer(OutputSerializer):
    id = serializers.IntegerField()
    status = serializers.ChoiceField(["queued", "running", "done", "failed"])
    waiting = serializers.BooleanField(help_text="It is saved, but the queue is down or no worker is free.")
    progress = serializers.FloatField(help_text="From 0 to 1.")
    step = serializers.CharField(allow_blank=True)
    error = serializers.CharField(allow_blank=True)
    review_version = serializers.IntegerField()
    created_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)
