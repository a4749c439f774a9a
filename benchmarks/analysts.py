"""Twenty analysts who save without pause wait under 2 s at the median, and see no error.

The server runs on PostgreSQL, Redis and two workers. Each analyst has a copy of the commercial auto example, and all
share one more. A round is: save a selection, wait for its figures, open the summary and an exhibit page, read the audit
trail, and try a selection on the shared review, where a 412 is the right answer for all but one. The peers are a full
calculation, and one analyst alone on the same server.
"""

import statistics
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import exhibits
from benchmarks.selections import auto_archive
from exhibits.examples import load_example
from tests.processes import Api, Install, Redis, postgresql_server, scratch_database

ANALYSTS, ROUNDS = 20, 5
TARGET_SECONDS = 2
FIGURE = "indication.ttt-liability/total/selected_change"
PASSWORD = "a phrase for the benchmark"
ADD_USERS = f"""
from ratereview.startup import django_ready
with django_ready():
    from reviews.services.accounts import users
    for number in range({ANALYSTS}):
        user = users.create_user(actor=None, username=f"analyst{{number}}", role="analyst", password={PASSWORD!r})
        print(users.create_token(actor=None, user=user))
"""


class Analyst:
    def __init__(self, install, number, token, archive):
        self.api, self.number, self.errors, self.seconds = Api(install, token), number, Counter(), []
        self.browser = install.sign_in(f"analyst{number}", PASSWORD)
        self.review = self.api.create(("review.zip", archive))
        self.api.settled(self.review, seconds=300)

    def select(self, review, value):
        selection = {"figure": FIGURE, "kind": "value", "value": value, "reason": "Benchmark"}
        return self.api.send("POST", f"{review}selections/", json=selection, version=self.api.get(review)["version"])

    def expect(self, what, response, *statuses):
        if response.status_code not in statuses:
            self.errors[f"{what}: {response.status_code}"] += 1

    def work(self, shared):
        for _ in range(ROUNDS):
            value = (self.number * 100 + len(self.seconds)) / 10_000  # new each time, so that no answer is reused
            started = time.perf_counter()
            self.expect("selection", self.select(self.review, value), 201)
            self.api.settled(self.review, seconds=300)
            figures = self.api.get(f"{self.review}figures/?exhibit=indication")["figures"]
            self.seconds.append(time.perf_counter() - started)
            if figures[FIGURE] != value:
                self.errors["a wrong figure"] += 1
            for page in ("", "exhibits/indication.ttt-liability/", "audit/"):
                response = self.browser.get(f"{self.api.install.url}/{self.review}{page}", allow_redirects=False)
                self.expect(f"page {page}", response, 200)
            self.expect("shared selection", self.select(shared, value), 201, 412)


def measure(name, analysts, shared):
    with ThreadPoolExecutor(len(analysts)) as pool:
        list(pool.map(lambda analyst: analyst.work(shared), analysts))
    seconds = [each for analyst in analysts for each in analyst.seconds[-ROUNDS:]]
    errors = sum((analyst.errors for analyst in analysts), Counter())
    timing = f"median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s"
    print(f"{name:14}selection to figures: {timing}; errors: {dict(errors) or 0}")
    return not errors and statistics.median(seconds) < TARGET_SECONDS


def time_full_calculation():
    review, seconds = load_example("commercial-auto"), []
    for _ in range(5):
        started = time.perf_counter()
        exhibits.calculate(review)
        seconds.append(time.perf_counter() - started)
    print(f"A full calculation: median {statistics.median(seconds):.2f} s")


def main():
    time_full_calculation()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        archive = auto_archive(folder)
        redis = Redis(folder)
        stack.callback(redis.stop)
        database = stack.enter_context(scratch_database(postgresql_server()))
        install = stack.enter_context(Install(folder, DATABASE_URL=database, CELERY_BROKER_URL=redis.url))
        install.serve()
        install.workers(2)
        tokens = install.python(ADD_USERS).split()
        with ThreadPoolExecutor(ANALYSTS) as pool:
            analysts = list(pool.map(lambda number: Analyst(install, number, tokens[number], archive), range(ANALYSTS)))
        owner = analysts[0].api
        shared = owner.create(("review.zip", archive))
        owner.ok("PUT", f"{shared}sharing/", json={"open_to_all": True}, version=1)

        met = [measure("1 analyst", analysts[:1], shared), measure(f"{ANALYSTS} analysts", analysts, shared)]
        tracebacks = sum(process.output().count("Traceback") for process in install.processes)
        print(f"Tracebacks in the logs: {tracebacks}. {install.run('audit', 'verify').stdout.splitlines()[0]}")
    print(f"Target: a median under {TARGET_SECONDS} s, and no error.")
    return 0 if all(met) and not tracebacks else 1


if __name__ == "__main__":
    sys.exit(main())
