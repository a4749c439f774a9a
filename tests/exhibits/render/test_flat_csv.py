import csv
import io

import pytest

import exhibits
from exhibits.examples import load_example
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.formats import CHANGE
from exhibits.figures.ledger import Ledger
from exhibits.figures.result import Heading, Result
from exhibits.render.flat_csv import render_csv
from tests.exhibits.render.workbook.reviews import fleet


def lines(result):
    return list(csv.DictReader(io.StringIO(render_csv(result).decode(), newline="")))


def test_each_entry_of_a_manual_page_is_a_line_of_plain_numbers():
    assert render_csv(fleet()).decode().splitlines() == [
        "exhibit,title,coverage,row,row_label,column,column_label,current,revised,text",
        "costs,Loss costs,Trucks,north,Trucks,revised,Revised,1200,1650,",
        "costs,Loss costs,Trucks,south,South,revised,Revised,80,80,",
    ]


def test_a_percentage_is_a_fraction_and_words_have_a_column_of_their_own():
    ledger = Ledger()
    page = ledger.exhibit("credits", "Credits", Step.FACTORS, [Column("credit", "Credit", CHANGE)])
    page.manual = {"credit": ""}
    page.row("01").put("credit", -0.1245)
    page.row("02").show("credit", "Refer to company")
    page.summary_row().put("credit", -0.1)
    found = lines(Result(Heading("sketch", "Sketch", "Sketch"), ledger.exhibits))
    assert [(line["row"], line["current"], line["revised"], line["text"]) for line in found] == [
        ("01", "", "-0.125", ""),
        ("02", "", "", "Refer to company"),
    ]


@pytest.mark.parametrize(
    ("text", "written"),
    [("=1+1", "'=1+1"), ("@SUM(A1)", "'@SUM(A1)"), ('a,"b"\n=1', 'a,"b"\n=1'), ("<script> 東京", "<script> 東京")],
)
def test_users_text_stays_text(text, written):
    north = lines(fleet(text))[0]
    assert (north["coverage"], north["row_label"], north["revised"]) == (written, written, "1650")


def test_the_example_lists_a_published_loss_cost():
    """Tennessee's filing takes trucks liability in territory 101 from 435 to 460."""
    found = {
        (line["exhibit"], line["row"]): line for line in lines(exhibits.calculate(load_example("commercial-auto")))
    }
    line = found["loss-costs.ttt-liability", "101"]
    assert (line["current"], line["revised"]) == ("435", "460")
