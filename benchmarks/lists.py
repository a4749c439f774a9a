"""Lists and the audit page keep their speed at 1,000 reviews and 100,000 events.

The peer is the same install when it had 100 reviews and 1,000 events, enough to fill a page of each. One review has
half of all the events. The database is SQLite, or with `--postgresql` a scratch one on the tests' server.
"""

import os
import statistics
import sys
import tempfile
import time
from contextlib import ExitStack

from ratereview.startup import django_ready
from tests.processes import postgresql_server, scratch_database

SIZES = [(100, 1_000), (1_000, 100_000)]
TARGET_SECONDS = 0.2
ROUTES = ["/", "/?state=TN", "/reviews/1/audit/", "/api/v1/reviews/", "/api/v1/reviews/1/audit/", "/api/v1/audit/"]


def grow(analyst, reviews, events):
    from django.db import connection, transaction

    from reviews import audit
    from reviews.models import AuditEvent, Review
    from reviews.services.inputs import review_details

    with transaction.atomic():
        for number in range(Review.objects.count(), reviews):
            texts = {"title": f"Review {number}", "state": ["TN", "GA", "AL"][number % 3]}
            review_details.create_review(actor=analyst, type="commercial-auto", **texts)
    rows = list(Review.objects.order_by("pk"))
    added = []
    for number in range(AuditEvent.objects.count(), events):
        review = rows[0 if number % 2 else number // 2 % reviews]
        links = {"review": review, "review_version": 1, "run_id": review.latest_run_id, "user": analyst}
        facts = {"subject": "assumptions/all/full_credibility", "before": number, "after": number + 1}
        added.append(AuditEvent(action="assumption.set", reason="Benchmark", **links, **facts))
    for start in range(0, len(added), 2000):
        audit.append(added[start : start + 2000])
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("VACUUM ANALYZE")  # as autovacuum would have by now


def timed(user, route):
    """The median seconds of a request, and its number of queries."""
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    client, seconds = Client(SERVER_NAME="localhost"), []
    client.force_login(user)
    for _ in range(11):
        with CaptureQueriesContext(connection) as queries:
            started = time.perf_counter()
            assert client.get(route).status_code == 200, route
            seconds.append(time.perf_counter() - started)
    return statistics.median(seconds), len(queries)


def measure():
    from django.db import connection

    from reviews import audit
    from reviews.services.accounts import users

    analyst, admin = (users.create_user(actor=None, username=r, role=r, password=None) for r in ("analyst", "admin"))
    figures = []
    for reviews, events in SIZES:
        grow(analyst, reviews, events)
        figures.append([timed(admin if route == "/api/v1/audit/" else analyst, route) for route in ROUTES])
    started = time.perf_counter()
    verdict = audit.verify()
    print(f"On {connection.vendor}. Verifying {verdict.events:,} events took {time.perf_counter() - started:.1f} s.")
    connection.close()
    return figures


def main():
    with ExitStack() as stack:
        for name in ("DATABASE_URL", "CELERY_BROKER_URL"):
            os.environ.pop(name, None)
        os.environ["RATEREVIEW_HOME"] = stack.enter_context(tempfile.TemporaryDirectory())
        if "--postgresql" in sys.argv:
            os.environ["DATABASE_URL"] = stack.enter_context(scratch_database(postgresql_server()))
        with django_ready():
            small, large = measure()
    print(f"{'':28}" + "".join(f"{f'{reviews:,} reviews, {events:,} events':>32}" for reviews, events in SIZES))
    for route, *pair in zip(ROUTES, small, large, strict=True):
        print(f"{route:28}" + "".join(f"{f'{seconds * 1000:.0f} ms, {count} queries':>32}" for seconds, count in pair))
    print(f"Target: under {TARGET_SECONDS * 1000:.0f} ms, with no more queries.")
    return int(any(now[0] > TARGET_SECONDS or now[1] > then[1] for then, now in zip(small, large, strict=True)))


if __name__ == "__main__":
    sys.exit(main())
