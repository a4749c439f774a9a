"""Small simulated reviews whose figures can be worked by hand."""

import pandas as pd

from tests.support import make_review, vary

CELLS = "coverage,top,class,territory,loss_costs,period_loss_costs,experience_ratio,weighted_ratio,claims"


def cells(*rows):
    """The table ``cells`` of the coverage ``fire``, from rows that start at the type of policy."""
    return "\n".join([CELLS, *(f"fire,{row}" for row in rows)])


def analyzed(rows, *selections, method="bailey", ipmfs=None, settings=None, **tables):
    """A review of the one coverage ``fire``, with full credibility unless ``settings`` say otherwise."""
    ipmfs = ipmfs or {"31": 1.0, "32": 1.0}
    standard = {"full_credibility": 1} if method == "bailey" else {"credibility_k": 0}
    review = make_review(
        "package-policy",
        {"all": {"pmf_max": 2.0}, "fire": {"side": "property", "relativity_method": method, **standard}},
        policy_types="top,name,property_pmf,liability_pmf\n10,Monoline,,\n" + "\n".join(f"{top},,1," for top in ipmfs),
        package_coverages="top,coverage,loss_costs,current_ipmf\n"
        + "\n".join(f"{top},fire,,{ipmf}" for top, ipmf in ipmfs.items()),
        cells=rows,
    )
    return vary(review, *selections, assumptions=settings, **tables)


def unanalyzed(purchases, *selections, pmfs=None, settings=None):
    """A review without experience, so that each indicated IPMF is the current one.

    A purchase is (type of policy, coverage, monoline loss costs, IPMF). ``fire`` and ``wind`` are property, as is
    ``crime``, which is set countrywide; ``premises`` is liability. PMFs in force are 1 unless ``pmfs`` has them.
    """
    sides = {coverage: "liability" if coverage == "premises" else "property" for _, coverage, _, _ in purchases}
    assumptions = {key: {"side": side, "multistate": key == "crime"} for key, side in sides.items()}
    policy_types = {}
    for top, coverage, _, _ in purchases:
        side = sides[coverage]
        policy_types.setdefault(top, {"top": top})[f"{side}_pmf"] = (pmfs or {}).get(f"{top}-{side}", 1.0)
    review = make_review(
        "package-policy",
        {"all": {"relativity_method": "none"}, **assumptions},
        policy_types=pd.DataFrame(list(policy_types.values())),
        package_coverages=pd.DataFrame(
            [(top, coverage, monoline * ipmf, ipmf) for top, coverage, monoline, ipmf in purchases],
            columns=["top", "coverage", "loss_costs", "current_ipmf"],
        ),
    )
    return vary(review, *selections, assumptions=settings)


def column(result, exhibit, name):
    """A column's values by row, without its blanks."""
    return result.frame(exhibit)[name].dropna().to_dict()


def with_every_exhibit():
    """Each method, a limit, yearly cells, a part, a differential and a countrywide coverage."""
    rows = cells(
        "10,a,,50,200,0.9,,", "10,b,,50,200,1.1,,", "31,a,,50,200,2.2,,", "32,b,,50,100,0.8,,", "10,a,tn,5,9,1,,"
    )
    rows += "\nwind,10,,,70,90,1.0,,\nwind,31,,,30,40,1.2,,\nwind,32,,,50,60,0.9,,"
    rows += "\npremises,10,,n,40,,1,,9\npremises,10,,s,40,,1.2,,9\npremises,31,,n,30,,0.7,,9\npremises,32,,s,9,,1,,9"
    years = [
        f"fire,{cell},{year},100,{losses + 20 * year}"
        for cell, losses in (("10,a", 70), ("10,b", 90), ("31,a", 200), ("32,b", 60))
        for year in (1, 2)
    ]
    bought = ["31,fire,,1,", "32,fire,,0.9,", "31,wind,,1,", "32,wind,,0.8,", "32,crime,9,0.9,"]
    bought += ["31,premises,,1,", "32,premises,,0.9,0.97"]
    return make_review(
        "package-policy",
        {
            "all": {"side": "property", "credibility_k": 20, "full_credibility": 25},
            "fire": {"relativity_method": "least-squares"},
            "wind": {"relativity_method": "one-way"},
            "crime": {"relativity_method": "none", "multistate": True},
            "premises": {"side": "liability"},
        },
        policy_types="top,property_pmf,liability_pmf\n10,,\n31,1,1\n32,0.86,0.87",
        package_coverages="\n".join(["top,coverage,loss_costs,current_ipmf,differential", *bought]),
        cells=rows,
        cell_years="\n".join(["coverage,top,class,year,loss_costs,losses", *years]),
    )
