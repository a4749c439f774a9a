"""What the OpenAPI schema says of every operation, so that no view repeats it."""

from typing import Any

from drf_spectacular.contrib.knox_auth_token import KnoxTokenScheme
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse

from reviews.api.serializers import ErrorSerializer

_REFUSALS = {
    400: "The input is at fault. Nothing was stored.",
    401: "There is no valid token.",
    403: "Your role does not allow this.",
    404: "It does not exist, or you are not a member of its review.",
    409: "The review has no current figures.",
}
_WRITE_REFUSALS = {
    412: "The review has changed since the version in If-Match.",
    413: "The upload is above the limit.",
    415: "The body is not of a type that this operation reads.",
    428: "If-Match is missing.",
    507: "The server could not write a file. Nothing was stored.",
}
_IF_MATCH = OpenApiParameter(
    "If-Match",
    str,
    OpenApiParameter.HEADER,
    required=True,
    pattern='^"[0-9]+"$',
    description='The version of the review that you saw, in quotes: "7".',
)


class TokenScheme(KnoxTokenScheme):  # type: ignore[no-untyped-call]
    target_class = "reviews.api.authentication.TokenAuthentication"
    name = "token"


class Schema(AutoSchema):
    def get_tags(self) -> list[str]:
        return [type(self.view).__module__.rpartition(".")[2].replace("_", " ")]

    def get_operation_id(self) -> str:
        return f"{self.method.lower()}{type(self.view).__name__}"

    def get_summary(self) -> str:
        """The first sentence of the method's docstring."""
        return self.get_description().partition("\n")[0].partition(". ")[0].removesuffix(".")

    def get_override_parameters(self) -> list[Any]:
        return [_IF_MATCH] if self.method != "GET" and getattr(self.view, "needs_version", False) else []

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        bodies = super()._get_response_bodies(direction)
        for status, meaning in (_REFUSALS if self.method == "GET" else _REFUSALS | _WRITE_REFUSALS).items():
            refusal = OpenApiResponse(ErrorSerializer, meaning)
            bodies.setdefault(str(status), self._get_response_for_code(refusal, str(status)))  # type: ignore[no-untyped-call]
        return bodies

    def _is_list_view(self, serializer: Any = None) -> bool:
        return bool(getattr(serializer, "many", False))
