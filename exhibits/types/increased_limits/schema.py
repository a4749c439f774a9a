"""The input tables of an increased limits review."""

from dataclasses import replace

from exhibits.inputs.plausible import Plausible, fraction
from exhibits.inputs.schema import NOT_NEGATIVE, POSITIVE, Bounds, TableSpec, code, number, whole
from exhibits.methods.development.triangles import TRIANGLES
from exhibits.methods.loads.expenses import EXPENSES
from exhibits.methods.severity.mixed_exponential import GREATEST_MEAN
from exhibits.methods.trend.trend import TREND_POINTS

STATE, COMPLEMENT = "state", "complement"
SCOPES = (STATE, COMPLEMENT)
FIRST_YEAR, LAST_YEAR = 1900, 2200
A_YEAR = Bounds(at_least=FIRST_YEAR, at_most=LAST_YEAR)
A_LIMIT = Bounds(above=0, at_most=1e12)
A_MEAN = Bounds(above=0, at_most=GREATEST_MEAN)
AN_ALAE_RATIO = fraction(0, 3, least=0.01)

_SEGMENT = code("segment", "The limits table.")
_LIMIT = whole("limit", "The limit for each occurrence, in dollars.", A_LIMIT)
_CURRENT_FACTOR = number(
    "current_factor", "The factor in force, if there is one.", POSITIVE, optional=True, plausible=Plausible(0.1, 20)
)
_POLICY_LIMIT = number("policy_limit", "The most that the policy pays, above its attachment.", POSITIVE)
_ATTACHMENT = number("attachment", "The deductible or attachment point; 0 if empty.", NOT_NEGATIVE, optional=True)

OCCURRENCES = TableSpec(
    "occurrences",
    "Occurrences",
    "Settled occurrences, one a row, in the dollars of their day. Supply these or the severity parameters.",
    (
        code("segment", "The limits table; empty if it is not known.", optional=True),
        code(
            "scope",
            "Whether it is from the states under review (if empty, it is) or from those that lend them credibility.",
            optional=True,
            choices=SCOPES,
        ),
        whole("accident_year", "The year of the accident.", A_YEAR),
        whole("payment_year", "The year in which it was paid.", A_YEAR),
        number("indemnity", "The amount paid, above the attachment. A row with none is left out."),
        _POLICY_LIMIT,
        _ATTACHMENT,
        code("state", "Its state's postal code. With state groups, it sets the scope.", optional=True),
        code("class", "Its class. With the classes by table, it fills in an empty segment.", optional=True),
    ),
    records=True,
)

_TRIANGLES = replace(
    TRIANGLES,
    title="Triangles of paid ALAE and indemnity",
    help="Cumulative paid amounts by accident year and age, under the segments <table>-alae and <table>-indemnity. "
    "Indemnity is at total limits. A table with both takes its ALAE ratios from them.",
    sparse=True,
)

TABLES = (
    TableSpec(
        "tables",
        "Limits tables",
        "The tables of factors under review, each with its share of the losses.",
        (
            code("segment", "The name that the other tables know it by."),
            number(
                "loss_weight",
                "Its share of basic limit losses, unless the occurrences give it.",
                NOT_NEGATIVE,
                optional=True,
            ),
            number(
                "average_severity",
                "Its mean indemnity at the limits bought, for ALAE. If empty, it follows from the severity curve.",
                POSITIVE,
                optional=True,
            ),
        ),
        key=("segment",),
        required=True,
    ),
    TableSpec(
        "limits",
        "Occurrence limits",
        "The limits to price, with their share of each table's losses and their factors in force.",
        (
            _SEGMENT,
            _LIMIT,
            number(
                "loss_weight",
                "Its share of the table's basic limit losses. A limit with one needs a current factor.",
                NOT_NEGATIVE,
                optional=True,
            ),
            _CURRENT_FACTOR,
        ),
        key=("segment", "limit"),
        required=True,
    ),
    TableSpec(
        "alae_ratios",
        "ALAE ratios",
        "Allocated adjustment expense to total limits indemnity, both at ultimate. Leave out an immature latest year. "
        "Every table needs them, unless triangles give them.",
        (
            _SEGMENT,
            whole("year", "The accident year."),
            number("ratio", "ALAE / indemnity.", NOT_NEGATIVE, blank=True, plausible=AN_ALAE_RATIO),
        ),
        key=("segment", "year"),
    ),
    _TRIANGLES,
    replace(EXPENSES, help="Losses, ALAE and unallocated expense by calendar year, for one segment.", required=True),
    replace(TREND_POINTS, help="Average severities by year. Occurrences are trended by the fit to one series."),
    TableSpec(
        "severity",
        "Severity parameters",
        "Each table's mixed exponential, already trended and at ultimate. Supply these or the occurrences.",
        (
            _SEGMENT,
            number("mean", "The mean of one exponential.", A_MEAN),
            number("weight", "Its share of the occurrences.", NOT_NEGATIVE),
        ),
    ),
    TableSpec(
        "lag_parameters",
        "Lag parameters",
        "The payment lags behind given severity parameters. They are shown, and feed nothing.",
        (
            _SEGMENT,
            number("r1", "Occurrences paid at lag 2 for each at lag 1.", NOT_NEGATIVE),
            number("r2", "Those at lag 3 for each at lag 2.", NOT_NEGATIVE),
            number("r3", "Those at each later lag for each at the lag before.", Bounds(above=0, below=1)),
        ),
        key=("segment",),
    ),
    TableSpec(
        "empirical_las",
        "Empirical limited average severities",
        "What the data behind given severity parameters showed, to compare the fit with.",
        (_SEGMENT, _LIMIT, number("las", "The empirical limited average severity.", POSITIVE)),
        key=("segment", "limit"),
    ),
    OCCURRENCES,
    TableSpec(
        "frequency",
        "Frequency parameters",
        "A policy's number of occurrences, as a mixture of negative binomials. Aggregate limits are priced with it.",
        (
            number("weight", "The share of policies that have this distribution.", NOT_NEGATIVE),
            number("r", "Its shape.", POSITIVE),
            number("beta", "Its rate: the mean is r / beta.", POSITIVE),
        ),
        multistate=True,
    ),
    TableSpec(
        "manual",
        "Manual cells",
        "The pairs of occurrence and aggregate limit that the manual pages print.",
        (
            _SEGMENT,
            whole("occurrence_limit", "The limit for each occurrence, in dollars.", A_LIMIT),
            whole("aggregate_limit", "The limit for all occurrences together, in dollars.", A_LIMIT),
            _CURRENT_FACTOR,
            number(
                "loss_weight",
                "Its share of the table's basic limit losses. With these, the filed change is measured on the cells.",
                NOT_NEGATIVE,
                optional=True,
            ),
        ),
        key=("segment", "occurrence_limit", "aggregate_limit"),
    ),
    TableSpec(
        "state_groups",
        "State groups",
        "The groups of states that are reviewed together, and the complement that lends each its credibility.",
        (
            code("state", "The postal code."),
            code("group", "Its group. A state that is reviewed alone is its own group."),
            code("complement", "A name that all the states which lend each other credibility share."),
            number(
                "credibility_k",
                "The credibility constant K for a review of this state.",
                NOT_NEGATIVE,
                optional=True,
                plausible=Plausible(0, 100_000, least=1),
            ),
        ),
        key=("state",),
        sparse=True,
        multistate=True,
    ),
    TableSpec(
        "class_tables",
        "Classes by limits table",
        "The limits table of each class, composite-rated or other.",
        (code("class", "The class code."), _SEGMENT),
        key=("class",),
        sparse=True,
        multistate=True,
    ),
    TableSpec(
        "illustration",
        "Illustrative occurrences",
        "A few made-up occurrences, to show how survival is estimated. They feed nothing.",
        (number("indemnity", "The amount paid, above the attachment.", POSITIVE), _ATTACHMENT, _POLICY_LIMIT),
    ),
)
