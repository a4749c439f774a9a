"""Twenty people save a form that they all opened at one version."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection
from django.test import Client

from tests.toy import TRUCKS

WRITERS = 20


@pytest.mark.django_db(transaction=True)
def test_one_wins_and_the_others_are_told_and_keep_what_they_typed(review, analyst):
    start = Barrier(WRITERS)
    forms = [
        ("selections/new/", {"figure": TRUCKS, "kind": "value", "percent": True}, "value"),
        ("assumptions/", {"key:load": "cars"}, "new:load"),
        ("details/", {}, "title"),
    ]

    def save(number):
        page, fields, typed_in = forms[number % len(forms)]
        typed, browser = {typed_in: f"1.{number:02}5", "reason": f"Reason of writer {number:02}"}, Client()
        try:
            browser.force_login(analyst)
            start.wait(timeout=120)
            return browser.post(f"/reviews/{review.pk}/{page}", {"version": 1} | fields | typed), typed
        finally:
            connection.close()

    with ThreadPoolExecutor(WRITERS) as pool:
        answers = list(pool.map(save, range(WRITERS)))
    [won] = [typed for answer, typed in answers if answer.status_code == 302]
    assert [event.reason for event in review.events.filter(review_version__gt=1)] == [won["reason"]]
    for answer, typed in answers:
        if typed is not won:
            kept = ["Nothing was saved", 'name="version" value="2"', *typed.values()]
            assert [text for text in kept if text not in answer.text] == []
