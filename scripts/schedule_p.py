"""Run every company and line of Schedule P as a rate indication, to see how RateReview meets real, untidy data.

    pip install --no-deps chainladder
    python -m scripts.schedule_p [clrd.csv]

The data are the Casualty Actuarial Society's loss reserve database, which the chainladder package carries as clrd.csv.
Each line is written as a review folder, with its case-incurred triangle (ages in years) and its net earned premium.
The script fails if any line crashes, if under 90% calculate, or if a factor of zero or less draws no finding.
"""

import argparse
import importlib.util
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pandas as pd

import exhibits
from exhibits.intake import read_review

LEAST_SHARE = 0.9
CALCULATES, CRASHES, SILENT = "calculates", "crashes", "has a factor of zero or less and no finding"
NO_BUSINESS = "calculates, but has too little premium for an indication"
SETTINGS = """
type = "rate-indication"

[assumptions.all]
effective_date = {effective_year}-07-01
loss_trend = 0.03
premium_trend = 0.0
tail_factor = 1.0
ulae_ratio = 0.05
fixed_expense_ratio = 0.05
variable_expense_ratio = 0.2
profit_ratio = 0.05

[reading.triangles]
ages = "years"
"""


def packaged_file() -> Path:
    """Found without importing chainladder, whose own dependencies need not be installed."""
    spec = importlib.util.find_spec("chainladder")
    if spec is None or spec.origin is None:
        sys.exit("Give the path of clrd.csv, or run: pip install --no-deps chainladder")
    return Path(spec.origin).parent / "utils" / "data" / "clrd.csv"


def write_folder(rows: pd.DataFrame, losses: pd.Series, folder: Path) -> None:
    (folder / "data").mkdir()
    (folder / "review.toml").write_text(SETTINGS.format(effective_year=rows["DevelopmentYear"].max() + 1))
    periods = pd.DataFrame({"segment": "book", "period_end": rows["AccidentYear"]})
    triangle = periods.assign(scope="state", lag=rows["DevelopmentLag"], losses=losses)
    triangle.to_csv(folder / "data" / "triangles.csv", index=False)
    experience = periods.assign(premium=rows["EarnedPremNet"], losses=losses)
    latest = rows["DevelopmentYear"] == rows["DevelopmentYear"].max()
    experience[latest].to_csv(folder / "data" / "experience.csv", index=False)


def outcome(folder: Path) -> str:
    try:
        result = exhibits.calculate(read_review(folder, exhibits.review_type)).raise_for_errors()
    except exhibits.InputError as error:
        first = error.findings[0]
        return CRASHES if first.code == "engine-fault" else f"is refused: {first.message}"
    factors = result.frame("development.book.state").loc[["selected", "to-ultimate"]]
    is_flagged = any(finding.code == "development-not-positive" for finding in result.findings)
    if (factors <= 0).any(axis=None) and not is_flagged:
        return SILENT
    if result.overall is None or any(finding.code == "no-business" for finding in result.findings):
        return NO_BUSINESS
    return CALCULATES


def main() -> int:
    parser = argparse.ArgumentParser(description="Run Schedule P through the rate indication.")
    parser.add_argument("file", nargs="?", type=Path, help="clrd.csv, if it is not to come from chainladder")
    parser.add_argument("--paid", action="store_true", help="use paid losses")
    arguments = parser.parse_args()
    data = pd.read_csv(arguments.file or packaged_file())
    losses = data["CumPaidLoss"] if arguments.paid else data["IncurLoss"] - data["BulkLoss"]
    tally: Counter[str] = Counter()
    for (company, line), rows in data.groupby(["GRCODE", "LOB"]):
        with tempfile.TemporaryDirectory() as folder:
            write_folder(rows, losses[rows.index], Path(folder))
            try:
                tally[outcome(Path(folder))] += 1
            except Exception as error:  # a crash is counted, so that the other lines still run
                print(f"{company} {line}: {error!r}", file=sys.stderr)
                tally[CRASHES] += 1
    print(f"{tally.total():4} lines")
    for what, count in tally.most_common():
        print(f"{count:4} {count / tally.total():6.1%} {what}")
    calculated = tally[CALCULATES] + tally[NO_BUSINESS]
    return int(bool(tally[CRASHES] or tally[SILENT] or calculated < LEAST_SHARE * tally.total()))


if __name__ == "__main__":
    sys.exit(main())
