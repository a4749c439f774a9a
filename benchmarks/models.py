"""A million simulated model records add at most 50% to the bare glum fits, and a later selection refits nothing."""

import sys
import time
from dataclasses import replace

import glum
import numpy as np
import pandas as pd

import exhibits
from exhibits.examples import load_example
from exhibits.methods.relativities import glm
from tests.exhibits.types.commercial_auto import simulated

RECORDS = 1_000_000
TARGET_RATIO = 1.5


def fit(family: object, design: pd.DataFrame, target: pd.Series, **more: pd.Series) -> None:
    """As an analyst would call glum: on a frame with categories, to the tolerance that the product uses."""
    design = design.apply(lambda each: each.cat.remove_unused_categories() if each.dtype == "category" else each)
    model = glum.GeneralizedLinearRegressor(
        family=family, link="log", alpha=0, drop_first=True, gradient_tol=glm.GRADIENT_TOLERANCE
    )
    model.fit(design, target, **more)


def bare_medpay(records: pd.DataFrame) -> None:
    for rows in (records[records["year"] <= 2013], records):
        design = rows[["fleet", "size", "secondary", "year"]].astype("category")
        design["log_base"] = np.log(rows["base_loss_cost"])
        offset = np.log(rows["base_loss_cost"] * rows["class_factor"])
        target = rows["losses"] / rows["exposures"]
        fit(glum.TweedieDistribution(1.5), design, target, sample_weight=rows["exposures"], offset=offset)


def bare_non_ownership(records: pd.DataFrame) -> None:
    """glum cannot estimate the dispersion, so the peer is given the true one and fits once; the product must search."""
    for rows in (records[records["year"] <= 2014], records):
        employees, paid = rows["employees"], rows[rows["losses"] > 0]
        design = rows[["year"]].astype("category")
        design = design.assign(
            log=np.log(employees.clip(lower=1)), none=employees.eq(0) * 1.0, one=employees.eq(1) * 1.0
        )
        family = glum.NegativeBinomialDistribution(simulated.DISPERSION)
        fit(family, design, rows["occurrences"], offset=np.log(rows["policies"]))
        design = paid[["year"]].astype("category").assign(log=np.log(paid["state_loss_cost"]))
        fit("gamma", design, paid["losses"] / paid["occurrences"], sample_weight=paid["occurrences"])


def seconds(work: object, *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def calculate(review: exhibits.Review) -> None:
    exhibits.calculate(review).raise_for_errors()


def main() -> int:
    example, missed = load_example("commercial-auto"), False
    bare_medpay(simulated.medpay_records("ttt-medpay", 5_000, seed=1))  # so that neither side pays for imports
    without_records = seconds(calculate, example)
    cases = {
        "medpay_records": (simulated.medpay_records("ttt-medpay", RECORDS, seed=1), bare_medpay),
        "non_ownership_records": (simulated.non_ownership_records(RECORDS, seed=1), bare_non_ownership),
    }
    for name, (records, bare) in cases.items():
        table = exhibits.Table.from_frame(exhibits.review_type(example.type).table(name), records)
        review = replace(example, tables={**example.tables, name: table})
        peer, ours = seconds(bare, records), seconds(calculate, review) - without_records
        selection = exhibits.Selection("indication.ttt-liability/total/selected_change", "value", value=0.05)
        glum_module, sys.modules["glum"] = sys.modules["glum"], None  # a refit would now fail
        later = seconds(calculate, replace(review, selections=[*review.selections, selection]))
        sys.modules["glum"] = glum_module
        print(f"{name}: {ours:.2f} s against glum's {peer:.2f} s, {ours / peer:.2f} times (target {TARGET_RATIO})")
        print(f"  a later selection takes {later:.2f} s, with no refit")
        missed |= ours > TARGET_RATIO * peer
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
