"""The input tables of a commercial auto review."""

from exhibits.inputs.plausible import A_FACTOR, A_RELATIVITY, A_TREND, ERRATIC, Neighbors, Plausible, fraction
from exhibits.inputs.schema import (
    A_CHANGE,
    DISPLAY_NAME,
    NOT_NEGATIVE,
    POSITIVE,
    SEGMENT,
    SHARE,
    Field,
    Kind,
    TableSpec,
    code,
    number,
    period_end,
    whole,
)
from exhibits.methods.development import development
from exhibits.methods.development.patterns import PATTERNS
from exhibits.methods.loads.expenses import EXPENSES
from exhibits.methods.trend.trend import TREND_POINTS

WEIGHTED, POOLED, CAPE_COD = "weighted", "pooled", "cape-cod"
TERRITORY = code("territory", "The rating territory.")
CURRENT = number("current", "The loss cost in force.", POSITIVE, plausible=Neighbors(along="territory"))
_LIABILITY_BASE = code("base", "The segment that has the class's liability loss costs.", refers_to="segment")
_JURISDICTION = code("jurisdiction", "The state's postal code, in lower case.")
_ACCIDENT_DATE = Field("accident_date", Kind.DATE, "The day of the accident.")
_WIND = (
    number("wind_losses", "Losses from wind and water.", plausible=ERRATIC),
    number("total_losses", "All losses, wind and water included."),
)

CORE = (
    TableSpec(
        "segments",
        "Segments",
        "The coverages and their parts: how each is reviewed, and the expense segment and trend series that it uses.",
        (
            code("segment", "The name that the other tables know it by."),
            DISPLAY_NAME,
            code("method", "How it is indicated; empty for a part.", blank=True, choices=(WEIGHTED, POOLED, CAPE_COD)),
            code(
                "part_of",
                "The segment that it is a part of, as bodily injury is of liability.",
                optional=True,
                refers_to="segment",
            ),
            code("expense_segment", "Its segment in the table of expenses.", optional=True, refers_to="segment"),
            code("severity", "The trend series of its severity.", optional=True, refers_to="series"),
            code(
                "state_severity",
                "The state's own severity series, which is weighted against that.",
                optional=True,
                refers_to="series",
            ),
            code("frequency", "The trend series of its frequency.", optional=True, refers_to="series"),
            code(
                "ocn",
                "The trend series of original cost new, which raises its loss costs.",
                optional=True,
                refers_to="series",
            ),
        ),
        key=("segment",),
        required=True,
    ),
    TableSpec(
        "experience",
        "Experience",
        "Loss costs, losses and claims by year. A whole gives loss costs and claims, and its parts give losses.",
        (
            SEGMENT,
            period_end(),
            number(
                "loss_costs", "Aggregate loss costs at current level, before any OCN trend.", NOT_NEGATIVE, blank=True
            ),
            number("losses", "Reported losses with allocated expense.", blank=True),
            number("claims", "The number of claims.", NOT_NEGATIVE, blank=True),
        ),
        key=("segment", "period_end"),
        required=True,
    ),
    TableSpec(
        "summary_lines",
        "Summary lines",
        "The rows of the summary. The changes given here are used only where the review computes none.",
        (
            SEGMENT,
            DISPLAY_NAME,
            Field("groups", Kind.TEXT, "The subtotals that it counts in, with spaces between.", optional=True),
            number("loss_costs", "Its weight; if empty, the indication's latest year.", NOT_NEGATIVE, blank=True),
            number(
                "indicated_change",
                "An indicated change from elsewhere.",
                A_CHANGE,
                optional=True,
                plausible=fraction(-0.95, 2),
            ),
            number(
                "selected_change",
                "A selected change from elsewhere.",
                A_CHANGE,
                optional=True,
                plausible=fraction(-0.95, 2),
            ),
        ),
        key=("segment",),
        required=True,
    ),
    *development.TABLES,
    PATTERNS,
    TREND_POINTS,
    EXPENSES,
    TableSpec(
        "territories",
        "Territories",
        "Each territory's experience and its base loss cost.",
        (
            SEGMENT,
            TERRITORY,
            number("exposures", "Car years of the latest year; empty if records give them.", NOT_NEGATIVE, blank=True),
            number(
                "average_loss_cost",
                "The latest year's average loss cost; empty if records give it.",
                POSITIVE,
                blank=True,
                plausible=Plausible(0.1, 10, per="current"),
            ),
            number(
                "experience_loss_cost",
                "Five years' adjusted losses per car year.",
                blank=True,
                plausible=Plausible(0, 20, per="average_loss_cost"),
            ),
            number("claims", "Five years' claims.", NOT_NEGATIVE, blank=True),
            CURRENT,
        ),
        key=("segment", "territory"),
    ),
    TableSpec(
        "wind_water",
        "Wind and water history",
        "A long history of losses, which takes the place of the segment's losses in the experience.",
        (SEGMENT, period_end(), *_WIND),
        key=("segment", "period_end"),
    ),
    TableSpec(
        "wind_water_territories",
        "Wind and water by territory",
        "The same history by territory, for territories whose experience loss cost is left empty.",
        (
            SEGMENT,
            TERRITORY,
            period_end(),
            *_WIND,
            number(
                "wind_claims",
                "Claims from wind and water; needed for recent years.",
                NOT_NEGATIVE,
                blank=True,
                plausible=ERRATIC,
            ),
            number("total_claims", "All claims; needed for recent years.", NOT_NEGATIVE, blank=True),
            number("exposures", "Car years; needed for recent years.", NOT_NEGATIVE, blank=True),
        ),
        key=("segment", "territory", "period_end"),
    ),
    TableSpec(
        "derived_loss_costs",
        "Derived loss costs",
        "Classes and coverages that are priced as a multiple of another segment.",
        (
            SEGMENT,
            DISPLAY_NAME,
            code("base", "The reviewed or derived segment that it follows.", refers_to="segment"),
            number("relativity", "The multiple from now on.", POSITIVE, plausible=A_RELATIVITY),
            number(
                "current_relativity",
                "The multiple in force, if that is another.",
                POSITIVE,
                optional=True,
                plausible=Plausible(0.2, 5, per="relativity"),
            ),
        ),
        key=("segment",),
    ),
    TableSpec(
        "unreviewed_loss_costs",
        "Unreviewed loss costs",
        "Loss costs that the pages reprint unchanged.",
        (SEGMENT, TERRITORY, CURRENT),
        key=("segment", "territory"),
    ),
    TableSpec(
        "deductible_shares",
        "Losses by deductible",
        "For information: how much of the losses the trend study leaves out.",
        (SEGMENT, whole("deductible", "The deductible.", NOT_NEGATIVE), number("share", "Its share of losses.", SHARE)),
        key=("segment", "deductible"),
    ),
)

OTHER_COVERAGES = (
    TableSpec(
        "medpay_segments",
        "Medical payments segments",
        "One segment for each class and limit.",
        (
            code("segment", "The name that the other tables know it by."),
            _LIABILITY_BASE,
            whole("limit", "The limit per person.", POSITIVE),
            code("triangle", "The segment of its triangle, which classes may share.", refers_to="segment"),
            number(
                "current_relativity",
                "The ratio to the liability loss cost that is in force.",
                POSITIVE,
                plausible=Plausible(0.002, 1),
            ),
            code("summary_line", "The line of the summary that it belongs to.", blank=True, refers_to="segment"),
        ),
        key=("segment",),
    ),
    TableSpec(
        "medpay_experience",
        "Medical payments experience",
        "Multistate experience. A vehicle counts at its own limit and at every lower one.",
        (
            SEGMENT,
            period_end(),
            number("exposures", "Car years.", NOT_NEGATIVE),
            number("loss_costs", "Aggregate loss costs at current level.", NOT_NEGATIVE),
            number("losses", "Trended and limited, but not developed; empty if claims are uploaded.", blank=True),
            number("claims", "The number of claims.", NOT_NEGATIVE, blank=True),
        ),
        key=("segment", "period_end"),
    ),
    TableSpec(
        "medpay_territories",
        "Medical payments territory factors",
        "Each territory's factor on the statewide relativity, from a model.",
        (_LIABILITY_BASE, TERRITORY, number("factor", "1 is the multistate average.", POSITIVE, plausible=A_FACTOR)),
        key=("base", "territory"),
    ),
    TableSpec(
        "medpay_trends",
        "Medical payments trend by state",
        "The states whose claims count, and the trend of each.",
        (
            _JURISDICTION,
            DISPLAY_NAME,
            number("trend", "The state's own annual trend.", A_CHANGE, plausible=A_TREND),
            number("credibility", "Its weight against the multistate trend.", SHARE),
            Field("loss_date", Kind.DATE, "The date that its claims are trended to."),
        ),
        key=("jurisdiction",),
        multistate=True,
    ),
    TableSpec(
        "medpay_exposures",
        "Medical payments exposures",
        "This state's car years, with which the summary's lines are re-rated.",
        (SEGMENT, TERRITORY, number("exposures", "Car years.", NOT_NEGATIVE)),
        key=("segment", "territory"),
    ),
    TableSpec(
        "non_ownership_classes",
        "Non-ownership classes",
        "The classes by number of employees.",
        (
            code("class", "The class code."),
            whole("min_employees", "The fewest employees in the class.", NOT_NEGATIVE),
            whole("max_employees", "The most; empty for no upper limit.", NOT_NEGATIVE, blank=True),
            CURRENT,
            number(
                "intermediate",
                "The model's loss cost; empty if records are uploaded.",
                POSITIVE,
                blank=True,
                plausible=Plausible(0.1, 10, per="current"),
            ),
            number("policies", "This state's policies, to re-rate the summary's line.", NOT_NEGATIVE, optional=True),
        ),
        key=("class",),
    ),
    TableSpec(
        "model_coefficients",
        "Model coefficients",
        "The output of models that were fitted elsewhere.",
        (
            code("model", "The model's name."),
            code("term", "A level or a variable."),
            number("training", "As fitted without the holdout years.", optional=True),
            number("all_years", "As fitted to all years."),
        ),
        key=("model", "term"),
        multistate=True,
    ),
    TableSpec(
        "um_loss_costs",
        "Uninsured motorists loss costs",
        "The Rule 97 tables. Each loss cost has an uninsured, an underinsured and a fixed part.",
        (
            SEGMENT,
            code(
                "uim_segment", "The segment whose change moves the underinsured part.", blank=True, refers_to="segment"
            ),
            code("form", "The table of the rule, such as split-bi."),
            code("limit", "The limit; a split limit is written 25000-50000."),
            CURRENT,
            number(
                "um_factor",
                "The uninsured part's factor on the basic loss cost.",
                NOT_NEGATIVE,
                plausible=Plausible(0, 20, least=0.05),
            ),
            number("fixed", "The part that does not change: property damage.", NOT_NEGATIVE),
        ),
        key=("segment", "form", "limit"),
    ),
)

RECORDS = (
    TableSpec(
        "physical_damage_claims",
        "Physical damage claims",
        "One row a claim, to measure trend at fixed deductibles.",
        (
            SEGMENT,
            _ACCIDENT_DATE,
            number("deductible", "The deductible that the policy was written at.", NOT_NEGATIVE),
            number("loss", "The amount paid, net of the deductible."),
            whole("waived", "1 if no deductible was taken, as for glass.", SHARE, blank=True),
            code("loss_type", "The cause. Claims of the types wind and water are left out."),
            number("class_factor", "The vehicle's class factor.", POSITIVE),
            number("age_factor", "The vehicle's age factor.", POSITIVE),
        ),
        records=True,
    ),
    TableSpec(
        "physical_damage_exposures",
        "Physical damage exposures",
        "Car years by deductible, for the twelve-month periods of the trend study, which may overlap.",
        (
            SEGMENT,
            period_end(),
            whole("deductible", "The deductible written.", NOT_NEGATIVE),
            number("exposures", "Car years.", NOT_NEGATIVE),
        ),
        key=("segment", "period_end", "deductible"),
    ),
    TableSpec(
        "medpay_claims",
        "Medical payments claims",
        "One row for each claim at each age. They replace the medical payments triangles and losses.",
        (
            code("claim", "The claim's number."),
            _LIABILITY_BASE,
            _JURISDICTION,
            _ACCIDENT_DATE,
            period_end("The last day of the accident year."),
            whole("age_months", "Months from the start of the accident year to the valuation.", POSITIVE),
            number("limit", "The limit that the policy was written at.", POSITIVE),
            number("loss", "The incurred loss at that age."),
            number("alae", "Allocated adjustment expense; none if empty.", blank=True),
        ),
        records=True,
        multistate=True,
    ),
    TableSpec(
        "medpay_records",
        "Medical payments model records",
        "Exposures and losses by rating characteristic. The fitted models replace the territory factors.",
        (
            code("model", "The model that the record belongs to.", choices=("ttt-medpay", "bus-medpay")),
            _LIABILITY_BASE,
            _JURISDICTION,
            TERRITORY,
            whole("year", "The accident year."),
            number("exposures", "Car years.", POSITIVE),
            number("losses", "Losses with allocated expense. The model counts a negative amount as 0."),
            number("base_loss_cost", "The territory's liability loss cost.", POSITIVE),
            number("class_factor", "The trailer factor for trucks, and the class factor for buses.", POSITIVE),
            code("fleet", "For trucks: non-fleet or fleet.", optional=True),
            code("size", "For trucks: light, medium, heavy or trailer.", optional=True),
            code("secondary", "For trucks: other, truckers or contractors.", optional=True),
            code("radius", "For buses: other or intermediate.", optional=True),
        ),
        records=True,
        multistate=True,
    ),
    TableSpec(
        "non_ownership_records",
        "Non-ownership model records",
        "Policies and losses by number of employees. The fitted models replace the intermediate loss costs.",
        (
            _JURISDICTION,
            whole("year", "The accident year."),
            number("employees", "The insured's number of employees.", NOT_NEGATIVE),
            number("policies", "Policy years.", POSITIVE),
            number("occurrences", "The number of occurrences.", NOT_NEGATIVE),
            number(
                "losses", "Losses at the basic limit, otherwise unadjusted. The model counts a negative amount as 0."
            ),
            number("state_loss_cost", "The state's average private passenger liability loss cost.", POSITIVE),
            number(
                "current",
                "The record's loss cost in force, for a policy year.",
                POSITIVE,
                plausible=Neighbors(along="territory"),
            ),
        ),
        records=True,
        multistate=True,
    ),
)

TABLES = (*CORE, *OTHER_COVERAGES, *RECORDS)
