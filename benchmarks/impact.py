"""The impact on a million simulated policies takes under 3 s from CSV. The peer is the same sums in plain pandas."""

import sys
import time
from pathlib import Path

import pandas as pd

import exhibits
from exhibits.examples import example_folder
from exhibits.examples.rate_indication_simulated import simulated_policies

POLICY_ROWS = 1_150_000  # some policies have two rows
TARGET_SECONDS = 3


def in_pandas(file: Path, result: exhibits.Result) -> float:
    """The overall impact, from the review's rates."""
    rows = pd.read_csv(file, dtype=dict.fromkeys(("territory", "driver", "class"), "str"))
    ratio = rows["class"].map(result.frame("rates.contractors").eval("revised / current"))
    auto = result["rates.auto/base/revised"] / result["rates.auto/base/current"]
    for variable in ("territory", "driver"):
        auto *= rows[variable].map(result.frame(f"rates.auto.{variable}").eval("factor / current_factor"))
    ratio = ratio.fillna(auto).fillna(1 + result["indication.homeowners/total/selected_change"])
    policies = rows.assign(proposed=(rows["premium"] * ratio).round(2)).groupby("policy")[["premium", "proposed"]].sum()
    return policies["proposed"].sum() / policies["premium"].sum() - 1


def main() -> int:
    with example_folder("rate-indication-simulated") as folder:
        file = folder / "data" / "policies.csv"
        simulated_policies(POLICY_ROWS).to_csv(file, index=False)
        start = time.perf_counter()
        result = exhibits.calculate(exhibits.load(folder)).raise_for_errors()
        middle = time.perf_counter()
        peer_change = in_pandas(file, result)
        ours, peer = middle - start, time.perf_counter() - middle
    agrees = abs(result["impact/total/filed_change"] - peer_change) < 1e-6
    print(f"{result['impact/total/policies']:,.0f} policies; the overall impacts {'agree' if agrees else 'DIFFER'}")
    print(
        f"RateReview {ours:.2f} s for the whole review (target {TARGET_SECONDS} s); pandas {peer:.2f} s for the total"
    )
    return int(ours >= TARGET_SECONDS or not agrees)


if __name__ == "__main__":
    sys.exit(main())
