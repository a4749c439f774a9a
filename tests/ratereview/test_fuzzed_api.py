"""Schemathesis, driven by the served OpenAPI schema, against a real server on PostgreSQL with a worker."""

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from schemathesis.checks import load_all_checks

from tests.toy import TRUCKS, zipped

pytestmark = pytest.mark.processes

EXAMPLES_EACH = 12


def test_no_request_draws_a_server_error_or_an_undocumented_answer(team):
    team.workers(1)
    api = team.api("root", "admin")
    review = api.create(zipped())
    selection = {"figure": TRUCKS, "kind": "cap", "max": 0.1, "reason": "Swing limit"}
    api.ok("POST", f"{review}selections/", json=selection, version=1)
    api.settled(review)
    api.export(review, "xlsx")
    signed_in = {"Authorization": f"Token {api.token}"}
    schema = schemathesis.openapi.from_url(f"{team.url}/api/v1/schema/?format=json", headers=signed_in)
    load_all_checks()
    checks = schemathesis.checks.CHECKS.get_by_names(
        ["not_a_server_error", "status_code_conformance", "content_type_conformance", "response_schema_conformance"]
    )
    statuses = set()

    def fuzz(operation, mode):
        @settings(max_examples=EXAMPLES_EACH, phases=[Phase.generate])
        @given(case=operation.as_strategy(generation_mode=mode))
        def call(case):
            # Random ids and versions would stop every request at a 404 or a 412. The first of each kind exists.
            case.path_parameters.update({name: 1 for name in case.path_parameters if name.endswith("id")})
            if case.headers and "If-Match" in case.headers:
                case.headers["If-Match"] = f'"{api.get(review)["version"]}"'
            response = case.call(headers=signed_in)
            statuses.add(response.status_code)
            case.validate_response(response, checks=checks)

        call()

    for operation in schema.get_all_operations():
        fuzz(operation.ok(), schemathesis.GenerationMode.POSITIVE)
        if operation.ok().query or operation.ok().body:  # the others have nothing to get wrong
            fuzz(operation.ok(), schemathesis.GenerationMode.NEGATIVE)
    assert statuses >= {200, 201, 202, 400, 404}
    assert "Traceback" not in team.server.output()
