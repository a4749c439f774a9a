"""A small book with triangles of every measure, whose figures can be worked by hand."""

from tests.support import calculated, make_review

AMOUNTS = {
    "reported": {2022: [1000, 1500, 1650], 2023: [1200, 1920], 2024: [1400]},
    "paid": {2022: [400, 1000, 1400], 2023: [500, 1200], 2024: [700]},
    "case": {2022: [600, 500, 250], 2023: [700, 720], 2024: [700]},
    "claims": {2022: [100, 120, 125], 2023: [110, 132], 2024: [125]},
    "open": {2022: [60, 25, 10], 2023: [50, 30], 2024: [40]},
    "closed": {2022: [40, 95, 115], 2023: [60, 102], 2024: [85]},
}
FOUR_YEARS = {2021: [100, 200, 220, 231], 2022: [100, 180, 216], 2023: [200, 420], 2024: [150]}
YEARS = "segment,period_end,premium\nbook,2022-12-31,3000\nbook,2023-12-31,3300\nbook,2024-12-31,3600"
LOSSES = "segment,period_end,premium,losses\nbook,2022-12-31,900,500\nbook,2023-12-31,900,400\nbook,2024-12-31,900,300"
STATE = "development.book.state"


def triangles(*measures, scope="state", **own):
    """The table's text, for some of the measures above and any that are given here."""
    lines = ["segment,scope,measure,period_end,age_months,losses"]
    for measure, years in ({each: AMOUNTS[each] for each in measures} | own).items():
        for year, amounts in years.items():
            for position, amount in enumerate(amounts, 1):
                lines.append(f"book,{scope},{measure},{year}-12-31,{12 * position},{amount}")
    return "\n".join(lines)


def book(*selections, keys=None, experience=YEARS, **inputs):
    """``inputs`` are tables, or else assumptions for all. ``keys`` has the assumptions under other keys."""
    tables = {name: inputs.pop(name) for name in ("triangles", "patterns", "link_ratios") if name in inputs}
    assumptions = {
        "all": {"effective_date": "2026-01-01", "prior_effective_date": "2025-01-01", **inputs},
        **(keys or {}),
    }
    return make_review("rate-indication", assumptions, selections, experience=experience, **tables)


def figures(*selections, **inputs):
    return calculated(book(*selections, **inputs)).figures


def findings(review, code):
    return [finding for finding in calculated(review).findings if finding.code == code]
