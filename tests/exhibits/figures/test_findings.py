from dataclasses import replace

import pytest

from exhibits.figures.findings import Finding, heaviest_first
from exhibits.figures.formula import BLANK, ONE
from exhibits.figures.ledger import Ledger


def test_a_warning_written_as_in_the_first_release_is_a_check():
    finding = Finding("A tail is long.", "Look at it.", "warning", "triangles", 3)
    assert (finding.code, finding.weight) == ("other", "check")
    assert str(finding) == "warning: table triangles, row 3: A tail is long. Look at it."


def test_an_error_blocks_and_is_classed_by_its_place():
    error = Finding("Not a number.", weight="note")
    assert (error.code, error.weight) == ("invalid-input", "blocks")
    assert replace(error, table="experience").code == "invalid-table"
    assert replace(Finding("No.", code="own-code"), table="experience").code == "own-code"


def test_a_note_keeps_its_level_and_prints_as_a_note():
    note = Finding("Rounded.", level="warning", weight="note")
    assert (note.level, str(note)) == ("warning", "note: Rounded.")


def test_an_unknown_weight_is_refused():
    with pytest.raises(ValueError, match="blocks, check, note"):
        Finding("Odd.", level="warning", weight="block")


def test_findings_are_ordered_by_weight():
    note, check, block = (Finding("A.", level="warning", weight=each) for each in ("note", "check", "blocks"))
    error = Finding("B.")
    assert heaviest_first([note, check, block, check, error]) == [error, block, check, note]


def test_the_key_follows_the_numbers_and_not_the_position():
    finding = Finding("The trend is 40%.", level="warning", selection=2)
    assert replace(finding, selection=1).key == finding.key
    assert replace(finding, message="The trend is 41%.").key != finding.key


def test_a_condition_is_recorded_whether_it_holds_or_not():
    ledger, trend = Ledger(), ONE * 0.4
    quiet, blank, raised = trend > 1, BLANK > 1, trend > 0.25
    assert not ledger.warn_if(quiet, "Never.", code="high", quoting=[trend])
    assert not ledger.warn_if(blank, lambda: f"{BLANK.value:.0%}", code="high")
    assert ledger.warn_if(raised, lambda: f"The trend is {trend.value:.0%}.", code="high", quoting=[trend])
    assert [finding.message for finding in ledger.findings] == ["The trend is 40%."]
    assert [check.expr for check in ledger.checks] == [quiet, blank, raised, trend]
    assert {(check.finding, check.steers) for check in ledger.checks} == {("high", False)}
