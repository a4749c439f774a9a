"""Schemathesis, driven by the served OpenAPI schema, against a real server on PostgreSQL with a worker."""

import itertools

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from schemathesis.checks import load_all_checks

from tests.toy import SETTINGS, TRUCKS, zipped

pytestmark = pytest.mark.processes

EXAMPLES_EACH = 10
WORKSHEET = '\n[[worksheets]]\nname = "salvage"\ncolumns = [{key = "paid"}]\n'


def steered(case, share):
    """Random ids and names stop every request at a 404, so some get real ones. The first of each kind exists."""
    names = {"exhibits": "summary", "review-types": "toy", "tables": "experience", "worksheets": "salvage"}
    real = {"name": next((name for part, name in names.items() if part in case.path), "none"), "username": "ann"}
    real |= {"type": "toy", "figure": TRUCKS}
    for name in case.path_parameters:
        if share or name.endswith("id"):
            case.path_parameters[name] = real.get(name, 1)
    if share and isinstance(case.body, dict):
        case.body |= {name: real[name] for name in case.body if name in real}
    return case


def test_no_request_draws_a_server_error_or_an_undocumented_answer(team):
    team.workers(1)
    api = team.api("root", "admin")
    review = api.create(zipped(SETTINGS + WORKSHEET))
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
    statuses, turns = set(), itertools.count()

    def fuzz(operation, mode):
        @settings(max_examples=EXAMPLES_EACH, phases=[Phase.generate])
        @given(case=operation.as_strategy(generation_mode=mode))
        def call(case):
            headers = signed_in | {"If-Match": f'"{api.get(review)["version"]}"'}
            response = steered(case, next(turns) % 3).call(headers=headers)
            statuses.add(response.status_code)
            case.validate_response(response, checks=checks)

        call()

    # Reads go first and deletions last, so that the rest meet a review that has figures.
    operations = [each.ok() for each in schema.get_all_operations()]
    for operation in sorted(operations, key=lambda each: ["get", "post", "patch", "put", "delete"].index(each.method)):
        fuzz(operation, schemathesis.GenerationMode.POSITIVE)
        if operation.query or operation.body:  # the others have nothing to get wrong
            fuzz(operation, schemathesis.GenerationMode.NEGATIVE)
    assert statuses >= {200, 201, 202, 400, 404}
    assert "Traceback" not in team.server.output()
