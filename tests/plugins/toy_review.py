"""A review type for the server's tests, installed by entry point as a third party's would be.

A segment's indicated change is its mean experience ratio times `load`, less 1. The summary weights by loss costs.
"""

import os
import signal
import time
from pathlib import Path

from exhibits.figures import functions
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.figure import kept
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.figures.formula import Solved
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.review import ReviewType
from exhibits.inputs.rows import grouped
from exhibits.inputs.schema import POSITIVE, SEGMENT, TableSpec, number, period_end

CHANGES = [
    Column("indicated_change", "Indicated change", CHANGE),
    Column("selected_change", "Selected change", CHANGE, freezable=True),
]
reductions_done = []


def total_paid(claims):
    reductions_done.append(claims.digest)
    return float(claims.frame["amount"].sum())


def indicate(calculation, segment, rows):
    columns = [Column("ratio", "Experience ratio", excludable=True), *CHANGES]
    exhibit = calculation.exhibit(f"indication.{segment}", f"{segment.title()}: indication", Step.INDICATION, columns)
    ratios = [exhibit.row(row.text("period_end")).put("ratio", row["losses"] / row["loss_costs"]) for row in rows]
    total = exhibit.summary_row()
    ratio = total.put("ratio", functions.average(kept(ratios)))
    calculation.require(functions.is_number(ratio), f"No year of {segment} is kept.", "Keep one.")
    indicated = total.put("indicated_change", ratio * calculation.assumptions.number("load", segment) - 1)
    total.put("selected_change", indicated, judgment=True)
    return total


def calculate(calculation):
    misbehave(calculation)
    columns = [Column("loss_costs", "Loss costs", AMOUNT), *CHANGES, Column("paid", "Paid", AMOUNT)]
    summary = calculation.exhibit("summary", "Summary", Step.SUMMARY, columns)
    for segment, rows in grouped(calculation.rows("experience"), "segment").items():
        indication, line = indicate(calculation, segment, rows), summary.row(segment, segment.title())
        line.put("loss_costs", functions.total(row["loss_costs"] for row in rows))
        for column in CHANGES:
            line.put(column.key, indication[column.key], freezable=False)
    weights, total = summary.column("loss_costs"), summary.summary_row()
    for column in CHANGES:
        total.put(column.key, functions.mean(summary.column(column.key), weights), freezable=False)
    if claims := calculation.table("claims"):
        total.put("paid", Solved(calculation.reduce(total_paid, claims), "the sum of the claims"))


def misbehave(calculation):
    """Note each attempt's process in a folder; then die if it holds `poison`, and stall while it holds `hold`."""
    if not (name := calculation.assumptions.optional("trouble")):
        return
    folder = Path(name)
    with (folder / "attempts").open("a") as attempts:
        print(os.getpid(), file=attempts)
    if (folder / "poison").exists():
        os.kill(os.getpid(), signal.SIGKILL)
    deadline = time.monotonic() + 60
    while (folder / "hold").exists() and time.monotonic() < deadline:
        calculation.progress(0.5, "Holding")
        time.sleep(0.02)


REVIEW_TYPE = ReviewType(
    "toy",
    "Toy review",
    "For tests.",
    tables=(
        TableSpec(
            "experience",
            "Experience",
            "A row for each segment and year.",
            (SEGMENT, period_end(), number("loss_costs", "At current level.", POSITIVE), number("losses", "Incurred.")),
            key=("segment", "period_end"),
            required=True,
        ),
        TableSpec("claims", "Claims", "A row for each claim.", (SEGMENT, number("amount", "Paid.")), records=True),
    ),
    assumptions=(
        Assumption("load", "Load", "Multiplies the experience ratio.", default=1, bounds=POSITIVE),
        Assumption("effective_date", "Effective date", "When the revision applies.", Takes.DATE, on=()),
        Assumption("trouble", "Trouble", "A folder that says how to misbehave.", Takes.TEXT, on=()),
    ),
    calculate=calculate,
)
