"""52 commercial auto reviews calculate in under 30 s on two workers, at least 1.5 times as fast as on one.

The states are simulated: the example's losses, scaled by a different factor in each, under its multistate rows as the
shared tables. A round changes the shared triangles, then times the batch from the request to recalculate until the last
state has figures. Every run has new inputs, so no answer is reused. The peer is the same round on one worker.
"""

import io
import sys
import tempfile
import time
import zipfile
from contextlib import ExitStack
from pathlib import Path

import pandas as pd

from exhibits.examples import example_folder
from tests.processes import Install, Redis, postgresql_server, scratch_database, until

STATES, TARGET_SECONDS, TARGET_SPEED_UP = 52, 30, 1.5
SHARED_WHOLE = ("segments", "expenses", "medpay_experience", "medpay_trends", "model_coefficients")
IS_STATE_ROW = {
    "triangles": lambda frame: frame["scope"] == "state",
    "trend_points": lambda frame: frame["series"].str.endswith("-state"),
}
SCALED = {"experience": "losses", "triangles": "losses", "trend_points": "amount"}


def example():
    """Its settings, its multistate tables, and its state's."""
    with example_folder("commercial-auto") as folder:
        settings = (folder / "review.toml").read_text()
        own = {path.stem: pd.read_csv(path, dtype=str) for path in sorted((folder / "data").glob("*.csv"))}
    shared = {name: own.pop(name) for name in SHARED_WHOLE}
    for name, is_state_row in IS_STATE_ROW.items():
        shared[name], own[name] = own[name][~is_state_row(own[name])], own[name][is_state_row(own[name])]
    return settings, shared, own


def scaled(name, frame, factor):
    """As CSV."""
    if column := SCALED.get(name):
        frame = frame.assign(**{column: (frame[column].astype(float) * factor).round(2)})
    return frame.to_csv(index=False)


def batch_zip(states=STATES):
    settings, shared, own = example()
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("shared/review.toml", settings.replace("Tennessee commercial", "Simulated commercial"))
        for name, frame in shared.items():
            archive.writestr(f"shared/data/{name}.csv", frame.to_csv(index=False))
        for place in range(states):
            for name, frame in own.items():
                archive.writestr(f"S{place + 1:02}/data/{name}.csv", scaled(name, frame, 1 + place / 200))
    return file.getvalue()


def settled(api, batch):
    def finished():
        found = api.get(f"{batch}?wait=10")
        return not found["counts"]["pending"] and found

    found = until(finished, seconds=1800, explain=api.install.logs)
    assert found["counts"]["ready"] == STATES, [each["error"] for each in found["states"] if each["error"]][:1]
    assert len({each["indicated_change"] for each in found["states"]}) > STATES / 2, "The states do not differ."
    return found


def timed_round(api, batch, factor):
    triangles = ("triangles.csv", scaled("triangles", example()[1]["triangles"], factor))
    changed = api.ok("PUT", f"{batch}tables/triangles/", files={"file": triangles}, version=api.get(batch)["version"])
    assert changed["counts"]["out_of_date"] == STATES
    started = time.perf_counter()
    api.ok("POST", f"{batch}runs/", json={}, version=changed["version"])
    settled(api, batch)
    return time.perf_counter() - started


def main():
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        redis = Redis(folder)
        stack.callback(redis.stop)
        database = stack.enter_context(scratch_database(postgresql_server()))
        install = stack.enter_context(Install(folder, DATABASE_URL=database, CELERY_BROKER_URL=redis.url))
        install.serve()
        workers, api, archive = install.workers(2), install.api(), batch_zip()

        started = time.perf_counter()
        batch = f"batches/{api.ok('POST', 'batches/', files={'file': ('batch.zip', archive)})['id']}/"
        settled(api, batch)
        print(f"From the zip to {STATES} calculated reviews, on two workers: {time.perf_counter() - started:.1f} s")
        two = timed_round(api, batch, 1.01)
        workers[1].kill()
        one = timed_round(api, batch, 1.02)
    print(f"Recalculated with a changed shared table: two workers {two:.1f} s, one worker {one:.1f} s")
    print(f"Two are {one / two:.2f} times as fast. Targets: under {TARGET_SECONDS} s, and {TARGET_SPEED_UP} times.")
    return 0 if two < TARGET_SECONDS and one / two >= TARGET_SPEED_UP else 1


if __name__ == "__main__":
    sys.exit(main())
