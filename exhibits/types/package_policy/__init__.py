"""Package policy: each type of policy's experience against monoline, and the modification factors that follow."""

from exhibits.toolkit import BACKGROUND_PART, BACKGROUND_TABLES, ReviewType
from exhibits.types.package_policy.assumptions import ASSUMPTIONS
from exhibits.types.package_policy.review import calculate
from exhibits.types.package_policy.schema import TABLES, VARIABLES

REVIEW_TYPE = ReviewType(
    "package-policy",
    "Package policy",
    "Package modification factors for property and liability, from each type of policy's experience against monoline.",
    (*TABLES, *BACKGROUND_TABLES),
    ASSUMPTIONS,
    calculate,
    keys=tuple(VARIABLES),
    parts=(BACKGROUND_PART,),
)
