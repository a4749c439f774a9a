"""The tables and assumptions of policy and claim records."""

from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import Plausible
from exhibits.inputs.schema import POSITIVE, SEGMENT, Field, Kind, TableSpec, code, number

MONTHS, DAY_AFTER, LAST_DAY = "months", "day-after", "last-day"
CUMULATIVE, INCREMENTAL = "cumulative", "incremental"
EXTENSION = "extension-of-exposures"
_GROUP = "Records"


def _optional_date(name: str, help: str) -> Field:
    return Field(name, Kind.DATE, help, optional=True)


POLICY_RECORDS = TableSpec(
    "policy_records",
    "Policy records",
    "What was written, one row for each term or endorsement. Add a column for each rating variable.",
    (
        SEGMENT,
        code("policy", "The policy's number, by which claims are matched.", optional=True),
        code("risk", "Tells a policy's vehicles or buildings apart.", optional=True),
        Field("effective_date", Kind.DATE, "The first day of the term."),
        Field("expiration_date", Kind.DATE, "The last day of cover, unless 'end_dates' says otherwise."),
        _optional_date("change_date", "For an endorsement or an audit, the day that it takes effect."),
        _optional_date("cancellation_date", "The unearned share of the row is returned from then."),
        _optional_date("written_through", "For a block of policies written evenly, the last day of writing."),
        number("premium", "Written premium, before any cancellation. It may be negative.", optional=True),
        number("exposures", "Written exposures. If empty, the units times the years of cover.", optional=True),
        number("units", "How many cars, houses or other units are insured.", optional=True),
        number("modification", "A schedule or experience factor on the manual rate.", POSITIVE, optional=True),
        code("deductible", "The policy's deductible.", optional=True),
        code("limit", "The policy's limit.", optional=True),
    ),
    records=True,
    open_columns=True,
    sparse=True,
)
CLAIM_RECORDS = TableSpec(
    "claim_records",
    "Claim records",
    "A loss run, snapshots of the claims at several dates, or their transactions.",
    (
        SEGMENT,
        code("claim", "The claim's number. A row without one is a claim by itself.", optional=True),
        code("policy", "The policy that it was made under.", optional=True),
        code("risk", "The vehicle or building, as the policy records name it.", optional=True),
        Field("accident_date", Kind.DATE, "The day of the accident."),
        _optional_date("valuation_date", "The day of the snapshot or transaction. If empty, the evaluation date."),
        number("paid", "Paid losses, without ALAE.", blank=True),
        number("case_reserve", "The reserve that stands on that day.", optional=True),
        number("alae", "Paid allocated loss adjustment expense.", optional=True),
        number("recoveries", "Salvage and subrogation received, as a positive amount.", optional=True),
        code("catastrophe", "Anything but 0, n, no or false marks a catastrophe claim.", optional=True),
        code("deductible", "If empty, the policy's.", optional=True),
        code("limit", "If empty, the policy's.", optional=True),
    ),
    records=True,
    sparse=True,
)
TABLES = (POLICY_RECORDS, CLAIM_RECORDS)

ASSUMPTIONS = (
    Assumption(
        "earning_basis",
        "Earning basis",
        "Whether policies earn by the day, or by months that all count alike. Unset, by the day.",
        Takes.TEXT,
        choices=("days", MONTHS),
        group=_GROUP,
    ),
    Assumption(
        "end_dates",
        "Meaning of end dates",
        "Whether expiration and cancellation dates are the last day of cover or the day after it. Unset, the last day.",
        Takes.TEXT,
        choices=(LAST_DAY, DAY_AFTER),
        group=_GROUP,
    ),
    Assumption(
        "paid_amounts",
        "Meaning of paid amounts",
        "Whether a claim row's payments, ALAE and recoveries are totals so far or that row's own.",
        Takes.TEXT,
        choices=(CUMULATIVE, INCREMENTAL),
        group=_GROUP,
    ),
    Assumption(
        "in_force_dates",
        "In-force dates",
        "Days on which to count the business in force, besides the year ends and the evaluation date.",
        Takes.DATES,
        group=_GROUP,
    ),
    Assumption(
        "on_level_method",
        "On-level method",
        "Extension of exposures re-rates every policy record. Unset, the parallelogram method.",
        Takes.TEXT,
        choices=("parallelogram", EXTENSION),
        group=_GROUP,
    ),
    Assumption(
        "relativity_loss_cap",
        "Cap on a claim in the cells",
        "The most that one claim adds to a rating cell.",
        bounds=POSITIVE,
        group=_GROUP,
        plausible=Plausible(1_000, 50_000_000),
    ),
)
