"""The simulated example whose worksheets work out Harwayne's complement, against the same steps in longhand."""

import pytest

import exhibits
from exhibits.examples import load_example

# Pure premiums of roofers, carpenters and painters, at state A's exposures of 3,800, 6,200 and 10,000.
STATE_A = (3800 * 220 + 6200 * 110 + 10000 * 60) / 20000  # 105.90
STATE_B = (3800 * 270 + 6200 * 150 + 10000 * 80) / 20000  # 137.80
STATE_C = (3800 * 200 + 6200 * 95 + 10000 * 50) / 20000  # 92.45
COMPLEMENT = (9000 * 270 * STATE_A / STATE_B + 5000 * 200 * STATE_A / STATE_C) / 14000  # 215.21


@pytest.fixture(scope="module")
def result():
    return exhibits.calculate(load_example("harwayne-complement")).raise_for_errors()


def test_the_worksheets_give_the_complement(result):
    assert result.figure("worksheet.complement/Roofers/complement").value == pytest.approx(COMPLEMENT, rel=1e-12)


def test_the_indication_weighs_the_roofers_own_experience_against_it(result):
    credibility = 0.425  # the square root of 195 claims over 1,082, to three places
    pure_premium = credibility * 220 + (1 - credibility) * COMPLEMENT
    change = (pure_premium * 1.08 / 310 + 0.04) / (1 - 0.25 - 0.05) - 1
    assert result.figure("summary/total/indicated_change").value == pytest.approx(change, rel=1e-12)


def test_it_draws_no_finding(result):
    assert list(result.findings) == []
