from exhibits.figures.exhibit import Column, Step
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.figures.formula import BLANK
from exhibits.figures.ledger import Ledger
from exhibits.figures.selection import Selection
from exhibits.render.clipboard import as_tab_separated


def test_numbers_are_plain_and_unrounded_and_text_stays_in_its_cell():
    ledger = Ledger([Selection("rates/b/change", "no-change")])
    columns = [Column("rate", "Rate", AMOUNT), Column("change", "Change", CHANGE, freezable=True)]
    exhibit = ledger.exhibit("rates", '"Rates', Step.LOSS_COSTS, columns, row_heading="Class")
    for key, label, rate in (("a", "=1+1", 1234.5), ("b", "Two\tlines\nhere", BLANK)):
        line = exhibit.row(key, label)
        line.put("rate", rate)
        line.put("change", -0.06812)
    assert as_tab_separated(exhibit).split("\r\n") == [
        '"""Rates"',
        "Class\tRate\tChange",
        "'=1+1\t1234.5\t-0.06812",
        "Two lines here\t\t0",
        "",
    ]
