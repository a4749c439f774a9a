"""A segment named BI/PD is reached by page and API, and a table's range is a reading option of the API."""

import json

import pytest

from tests.toy import EXPERIENCE, csv


def test_a_marked_range_with_a_slash_in_a_code_reaches_every_page(api, review, client, analyst):
    sheet = "Draft\n\n" + EXPERIENCE.replace("trucks", "BI/PD") + "\nRatio,,0.9,0.8\n"
    last_row = 2 + len(EXPERIENCE.splitlines())
    fields = {"review": review.pk, "table": "experience", "options": json.dumps({"range": f"A3:D{last_row}"})}
    upload = api.post("/api/v1/uploads/", {"file": csv(sheet), **fields}, format="multipart").json()
    accepted = api.post(f"/api/v1/uploads/{upload['id']}/accept/", {}, headers={"If-Match": f'"{review.version}"'})
    assert accepted.status_code == 200

    root = f"/api/v1/reviews/{review.pk}/"
    assert api.get(f"{root}figures/").json()["figures"]["indication.BI%2FPD/total/selected_change"] == pytest.approx(
        0.2
    )
    assert api.get(f"{root}exhibits/indication.BI%2FPD/").json()["name"] == "indication.BI/PD"
    assert api.get(f"{root}exhibits/indication.BI%2FPD/numbers/").status_code == 200

    client.force_login(analyst)
    link = f"/reviews/{review.pk}/exhibits/indication.BI/PD/"
    assert link in client.get(f"/reviews/{review.pk}/exhibits/").text
    assert 'data-figure="indication.BI%2FPD/total/selected_change"' in client.get(link).text
