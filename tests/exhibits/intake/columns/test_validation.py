import pytest

from exhibits.inputs.schema import TableSpec, code, number
from tests.exhibits.intake.support import AMOUNTS, CLASSES, CLEAN, column, places


def test_all_problems_are_listed_together_with_row_and_column(refusal):
    findings = refusal(
        "segment,period_end,loss_costs,losses\n"
        "trucks,2016-06-30,about 5,1\n"
        "trucks,2016-06-30,5,1\n"
        "trucks,2017-06-30,0,inf\n"
        ",2017-13-30,,1\n"
        "a/b,2017-06-30,1,1e999\n"
        "*,2017-06-30,1,1\n"
    )
    assert [(each.row, each.column, each.message) for each in findings] == [
        (2, "loss_costs", "'about 5' is not a number."),
        (3, "segment, period_end", "The row is a duplicate of row 2: both have segment trucks, period_end 2016-06-30."),
        (4, "loss_costs", "Loss costs is '0'."),
        (4, "losses", "'inf' is infinite, or too large to be meant."),
        (5, "segment", "The cell is empty, or marked as missing."),
        (5, "period_end", "'2017-13-30' is not a date."),
        (5, "loss_costs", "The cell is empty, or marked as missing."),
        (6, "losses", "'inf' is infinite, or too large to be meant."),
        (7, "segment", "The code '*' would stand for every row."),
    ]


def test_a_missing_column_is_listed_with_the_other_faults_and_a_likely_header(refusal):
    missing, text = refusal(CLEAN.replace("loss_costs", "Los Cost").replace("800", "x"))
    assert places([missing, text]) == [(1, "loss_costs"), (2, "losses")]
    assert "'Los Cost'" in missing.remedy


def test_choices_and_whole_numbers_are_held_to(refusal):
    choice, whole = refusal("class,scope,claims\n1,county,1\n2,state,1.5\n", CLASSES)
    assert (choice.remedy, whole.message) == ("Use one of: state, multistate.", "'1.5' is not a whole number.")


def test_two_headers_for_one_column_are_refused(refusal):
    assert places(refusal("territory,amount,Amount\na,1,2\n", AMOUNTS)) == [(1, "amount")]


def test_codes_that_differ_only_by_space_are_duplicates(refusal):
    assert places(refusal("territory,amount\na,1\n a ,2\n", AMOUNTS)) == [(3, "territory")]


def test_a_long_run_of_one_fault_is_counted_after_the_first_fifty(refusal):
    findings = refusal("territory,amount\n" + "".join(f"t{n},x\n" for n in range(80)), AMOUNTS)
    assert (len(findings), "30 more" in findings[-1].message) == (50, True)


def test_a_claim_number_may_have_a_slash(read):
    claims = TableSpec("claims", "", "", (code("claim", ""), number("loss", "")), records=True)
    assert column(read("claim,loss\n2017/001,5\n", claims), "claim") == ["2017/001"]


@pytest.mark.parametrize("cell", ["#DIV/0!", "#REF!"])
def test_a_spreadsheet_error_is_never_a_code(refusal, cell):
    assert "spreadsheet error" in refusal(f"territory,amount\n{cell},1\n", AMOUNTS)[0].message


def test_the_digest_follows_the_content_and_the_answers(read):
    content = "territory,amount\na,-\n"
    digests = [read(content, AMOUNTS, dash=dash).digest for dash in ("zero", "zero", "missing")]
    assert digests[0] == digests[1] != digests[2]
    assert read(content.replace("a,", "b,"), AMOUNTS, dash="zero").digest != digests[0]
