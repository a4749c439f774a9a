"""The simulated filings are models for an analyst's own, so they must be clean and believable."""

import pytest

from tests.support import example_result


@pytest.mark.parametrize("name", ["personal-auto-simulated", "homeowners-simulated", "general-liability-simulated"])
def test_a_simulated_filing_says_so_and_draws_no_check(name):
    result = example_result(name)
    assert result.heading.title.startswith("Simulated")
    assert [str(finding) for finding in result.findings if finding.weight != "note"] == []
    assert 0 < result["summary/total/filed_change"] < 0.15
