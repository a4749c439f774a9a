"""Format 1, which release 0.1.0 wrote. Its arrays and keys are those of format 2, with two differences in the JSON.

It named each step by its heading, and it had the result's own keys at the top level.
"""

from exhibits.figures.serialization.codecs import Json

# The headings as that release worded them, whatever they are today.
_STEP_KEYS = {
    "Summary": "summary",
    "Data": "data",
    "Development": "development",
    "Trend": "trend",
    "Expenses": "expenses",
    "Adjustments": "adjustments",
    "Models": "models",
    "Credibility": "credibility",
    "Indication": "indication",
    "Territories and relativities": "relativities",
    "Factors": "factors",
    "Loss costs and rates": "loss_costs",
    "Impact": "impact",
}
_RESULT_KEYS = ("heading", "findings", "selections", "checks", "reached")


def upgrade(body: Json) -> None:
    """Turn the contents of ``result.json`` into those of format 2."""
    body["result"] = {key: body.pop(key) for key in _RESULT_KEYS}
    for exhibit in body["exhibits"]:
        facts = exhibit["facts"]
        facts["step"] = _STEP_KEYS[facts["step"]]
