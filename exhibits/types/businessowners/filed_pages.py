"""What a review's filed pages hand on to the next review."""

import pandas as pd

from exhibits.figures.address import address_of
from exhibits.figures.result import Result
from exhibits.inputs.review import Review


def filed_loss_costs(review: Review, result: Result) -> pd.DataFrame:
    """The revised loss costs and wind credits, as the next review's table of those in force."""
    rows = []
    for name, page in result.exhibits.items():
        if not (name.startswith("loss-costs.") and page.manual):
            continue
        _, segment, coverage = name.split(".", 2)
        for cell in page.details():
            credit = result.figure(address_of(f"wind-credits.{segment}.{coverage}", cell.key, "credit"))
            rows.append((segment, cell.key, coverage, cell["revised"].value, None if credit is None else credit.value))
    return pd.DataFrame(rows, columns=["segment", "territory", "coverage", "current", "current_credit"])
