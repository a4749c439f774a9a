"""The published examples pass their own checks."""

import pytest

from reviews.services.inputs import imports

PUBLISHED = ["businessowners", "commercial-auto", "increased-limits", "package-policy", "rate-indication"]


@pytest.mark.parametrize("name", PUBLISHED)
def test_an_example_draws_no_check_and_can_be_approved(name, analyst, desk_for):
    desk = desk_for(imports.import_example(actor=analyst, name=name))
    found = desk.sign_off_status().findings
    assert (found.blocking, found.open) == ([], [])
    desk.approve()
    assert desk.now.status == "approved"


def test_sign_off_shows_entered_and_unweighted_lines_beside_their_pages(analyst, desk_for, api, client):
    desk = desk_for(imports.import_example(actor=analyst, name="commercial-auto"))
    lines = {each["figure"].split("/")[1]: each for each in api.get(desk.route("sign-off/")).json()["stated_lines"]}
    assert "ttt-liability" not in lines
    assert (lines["ttt-medpay"]["basis"], lines["ttt-um"]["basis"]) == ("entered", "selected")
    assert lines["ttt-medpay"]["lowest"] < lines["ttt-medpay"]["filed_change"] < lines["ttt-medpay"]["highest"]
    client.force_login(analyst)
    assert client.get(desk.url("sign-off")).text.count(">Entered</td>") == 4
