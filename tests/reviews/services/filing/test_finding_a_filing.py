def test_review_is_found_by_the_number_that_it_was_given_at_filing(desk, quick_files, api, client):
    desk.file("QX-77")
    client.force_login(desk.analyst)
    assert [each["id"] for each in api.get("/api/v1/reviews/?search=qx-77").json()["results"]] == [desk.review.pk]
    assert list(client.get("/?q=toy qx-77").context["page"]) == [desk.review]
