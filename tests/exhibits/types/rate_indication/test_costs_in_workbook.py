"""Every input of the provisions, expenses, profit, complements and multiplier is live in the workbook."""

from tests.exhibits.render.workbook.edits import nudged, silent_faults
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.exhibits.types.rate_indication.filed import YEAR, book
from tests.exhibits.types.rate_indication.test_profit import INVESTMENT
from tests.support import calculated

REVIEW = book(
    experience=YEAR + "\nregion,2024-12-31,,5000,4000000",
    tables={
        "provisions": """
            segment,provision,basis,value,lae,recoveries,effective_date
            book,hail,premium,0.02,add,,
            book,treaty,total,7000,included,4000,2026-01-01
        """,
        "catastrophes": "segment,year,catastrophe_losses,amount_insured\nbook,2024,1000,10000",
        "trend_points": "series,period_end,amount\nbook-insured,2023-12-31,100\nbook-insured,2024-12-31,105",
        "expense_categories": """
            segment,category,year,amount,premium,exposures,ratio
            book,general,2023,4000,50000,100,
            book,general,2024,18000,150000,300,
            book,ulae,,,,,0.05
        """,
    },
    keys={
        "book": {
            **INVESTMENT,
            "target_return": 0.12,
            "fixed_share": 0.5,
            "expense_trend": 0.03,
            "exposure_growth": 0.02,
            "alae_ratio": 0.1,
            "indication_volume": "exposures",
            "indication_standard": 400,
            "complement": "pure-premium",
            "complement_segment": "region",
            "current_multiplier": 1.25,
            "multiplier_offset": 0.05,
            "loss_cost_change": 0.1,
        },
        "region": {"indication_method": "pure-premium"},
    },
)


def test_an_edit_of_any_input_gives_the_engines_figures():
    result = calculated(REVIEW)
    workbook = Recalculated(result)
    assert workbook.differences() == []
    assert not [figure.address for figure in result.all_figures() if figure.is_solved]
    for figure in result.all_figures():
        if figure.is_input and figure.row != "all":
            edited = nudged(figure.value, 1.1)
            assert silent_faults(workbook, REVIEW, figure, edited) == [], figure.address
