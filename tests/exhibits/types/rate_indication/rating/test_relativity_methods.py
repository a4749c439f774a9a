"""Relativities by loss ratio and by GLM, on cells that are worked by hand."""

import math

import pytest

import exhibits
from exhibits.examples.rating_plan_simulated import TRUE_RELATIVITIES
from exhibits.inputs.cache import MemoryCache
from exhibits.intake import read_table
from exhibits.methods.relativities import cell_models
from tests.exhibits.types.rate_indication.rating.plans import ZONES, ZONES_AND_USES, error_of, messages, plan
from tests.support import calculated, example_result, value, vary

COUNTS = "zone,exposures,claims,losses\na,1000,100,100000\nb,500,100,150000"
YEARS = """
    zone,period_end,exposures,claims
    a,2023-12-31,100,10
    b,2023-12-31,100,30
    a,2024-12-31,150,30
    b,2024-12-31,50,20
"""


def glm(*selections, model="frequency", **given):
    return plan(*selections, relativity_method="glm", glm_model=model, **given)


def test_loss_ratios_need_no_exposures():
    result = calculated(plan(cells="zone,premium,losses\na,1000,500\nb,3000,2400", relativity_method="loss-ratio"))
    assert result["relativities.book.zone/b/base_premium"] == 2000
    assert result["relativities.book.zone/b/rebased"] == pytest.approx(1.5 * 0.8 / 0.5)
    assert result.figure("relativities.book.zone/b/adjusted_exposures").blank
    assert result["factors.book.zone/total/loss_ratio"] == pytest.approx(0.725)
    # At the new factors premium is 1,000 + 2,000 × 2.4, and it must stay 4,000.
    assert result["rates.book/base/filed_change"] == pytest.approx(4000 / 5800 - 1)


def test_credibility_can_go_by_exposures_and_a_proposed_factor_is_selected():
    factors = "variable,level,current,proposed\nzone,a,1,\nzone,b,1.5,1.7"
    result = calculated(plan(factors=factors, cells=COUNTS, relativity_volume="exposures", relativity_standard=2000))
    assert result["relativities.book.zone/b/credibility"] == 0.5
    assert result["relativities.book.zone/b/selected"] == 1.7
    assert result["factors.book.zone/b/one_way"] == pytest.approx(3)


def test_an_added_discount_is_left_out_of_its_group_and_not_divided_out():
    factors = "variable,level,current\nx,no,1\nx,yes,0.95\ny,no,1\ny,yes,0.9"
    group = {"book.x": {"additive_group": "discounts"}, "book.y": {"additive_group": "discounts"}}
    result = calculated(plan(factors=factors, cells="x,y,exposures\nno,no,10\nyes,yes,100", keys=group))
    assert result["relativities.book.x/yes/adjusted_exposures"] == pytest.approx(90)


def test_a_simple_plan_prints_no_further_exhibits():
    names = calculated(plan(cells=COUNTS, base_rate=100)).exhibits
    assert not [name for name in names if name.startswith(("factors.", "manual."))]


def test_a_poisson_model_of_two_levels_has_the_textbook_error_and_test():
    result = calculated(glm(cells=COUNTS))
    assert result["glm.book.zone/b/relativity"] == pytest.approx(2, abs=1e-7)
    assert result["glm.book.zone/b/standard_error"] == pytest.approx(math.sqrt(1 / 100 + 1 / 100))
    deviance = 2 * (100 * math.log(100 / (400 / 3)) + 100 * math.log(100 / (200 / 3)))
    assert result["glm.book.zone/total/chi_square"] == pytest.approx(deviance)
    assert result["glm.book.zone/total/p_value"] == pytest.approx(math.erfc(math.sqrt(deviance / 2)))


def test_a_severity_model_without_spare_cells_has_relativities_but_no_errors():
    result = calculated(glm(cells=COUNTS, model="frequency-severity"))
    assert result["glm.book.zone/b/relativity"] == pytest.approx(3)
    assert result.figure("glm.book.zone/b/standard_error").blank


def test_cells_that_are_all_alike_and_a_level_of_little_weight_are_fitted_exactly():
    alike = calculated(glm(cells="zone,exposures,claims\na,100,10\nb,200,20"))
    slight = calculated(glm(cells="zone,exposures,losses\na,1e9,1e11\nb,1,700", model="tweedie"))
    assert alike["glm.book.zone/b/relativity"] == pytest.approx(1)
    assert slight["glm.book.zone/b/tweedie"] == pytest.approx(math.log(7), abs=1e-6)


def test_lift_splits_a_pool_of_equal_predictions_at_the_cuts():
    lift = calculated(glm(cells=YEARS, holdout_years=1)).frame("lift.book")
    # The holdout has 150 exposures of a and then 50 of b, so the eighth group has ten of each.
    assert lift["actual"].tolist()[:10] == pytest.approx([0.2] * 7 + [0.3, 0.4, 0.4])
    assert lift.loc[["1", "10"], "predicted"].tolist() == pytest.approx([50 / 300, 3 * 50 / 300])
    assert lift.loc["10", "current"] == pytest.approx(1.5 * 50 / 225)


def test_selecting_a_factor_refits_nothing(monkeypatch):
    review, cache = glm(cells=YEARS, holdout_years=1, base_rate=100), MemoryCache()
    exhibits.calculate(review, cache=cache).raise_for_errors()
    monkeypatch.setattr(cell_models, "analyze", None)
    result = exhibits.calculate(vary(review, value("relativities.book.zone/b/selected", 2)), cache=cache)
    assert result["rates.book.zone/b/factor"] == 2


def test_a_level_without_claims_is_left_out_and_negative_losses_count_as_none():
    cells = "zone,exposures,losses\na,100,1000\nb,100,2000\nc,40,-300"
    result = calculated(glm(factors=f"{ZONES}\nzone,c,2", cells=cells, model="tweedie"))
    assert result["relativities.book.zone/c/credibility"] == 0
    assert result["relativities.book.zone/c/formula"] == result["relativities.book.zone/c/complement"]
    assert (
        "leave out c of 'zone' for want of losses: 1 of the cells, with 40" in messages(result, "level-not-modeled")[0]
    )
    assert "-300 in all" in messages(result, "negative-cell-losses")[0]


ALIASED = "zone,use,exposures,claims,losses\na,home,100,10,500\nb,work,100,20,900"
SEPARATED = "zone,use,exposures,claims\na,home,100,10\nb,work,100,20\na,work,100,0"


@pytest.mark.parametrize(
    ("review", "words"),
    [
        (glm(factors=ZONES_AND_USES, cells=ALIASED), "'zone' and 'use' apart"),
        (glm(factors=ZONES_AND_USES, cells=SEPARATED), "does not converge"),
        (glm(cells="zone,exposures,claims\na,100,0\nb,100,5"), "The base level 'a'"),
        (glm(cells="zone,exposures,losses\na,100,5\nb,100,5"), "needs claims"),
        (glm(cells="zone,exposures,claims\na,100,5\nb,100,5", model="tweedie"), "needs losses"),
        (glm(cells=YEARS, holdout_years=2), "leaves no period"),
        (glm(cells=YEARS.replace("a,2023-12-31", "a,")), "have no period"),
        (plan(cells=COUNTS, relativity_method="loss-ratio"), "needs premium"),
        (plan(cells=COUNTS, relativity_volume="exposures"), "'relativity_standard'"),
        (
            plan(cells="zone,premium,losses\na,9,5\nb,9,5", relativity_volume="exposures", relativity_standard=50),
            "goes by",
        ),
        (plan(cells="zone,exposures,premium\na,1,100\nb,1,"), "no premium, although others have"),
        (plan(cells="zone,exposures,premium\na,1,100\nb,,100"), "no exposures, although others have"),
    ],
)
def test_cells_that_a_method_cannot_use_are_refused(review, words):
    assert words in error_of(review)


def test_aliasing_is_only_a_warning_in_a_bailey_fit():
    result = calculated(plan(factors=ZONES_AND_USES, cells=ALIASED))
    (finding,) = [each for each in result.findings if each.code == "aliased-variables"]
    assert "zone and use" in finding.message
    assert "'none'" in finding.remedy


@pytest.mark.parametrize("standard", ["full_credibility", "relativity_standard"])
def test_a_standard_without_claims_draws_a_check(standard):
    result = calculated(plan(cells="zone,exposures,losses\na,10,500\nb,10,900", **{standard: 1000}))
    assert "every level" in messages(result, "full-credibility")[0]


@pytest.mark.parametrize(("premium", "checks"), [(1510, 0), (1600, 1)])
def test_premium_is_compared_with_exposures_at_current_rates(premium, checks):
    result = calculated(plan(cells=f"zone,exposures,premium\na,10,1000\nb,10,{premium}", base_rate=100))
    assert len(messages(result, "inputs-disagree")) == checks


@pytest.mark.parametrize("name", ["premium", "period_end"])
@pytest.mark.parametrize("levels", [("basic", "gold"), ("1", "2"), ("2023", "2024")])
def test_a_rating_variable_may_have_the_name_of_an_optional_column(tmp_path, name, levels):
    first, second = levels
    path = tmp_path / "rating_cells.csv"
    path.write_text(f"segment,{name},exposures,losses\nbook,{first},10,500\nbook,{second},10,900\n")
    review = plan(factors=f"variable,level,current\n{name},{first},1\n{name},{second},1.5")
    review.tables["rating_cells"] = read_table(path, exhibits.review_type(review.type).table("rating_cells"))
    result = calculated(review)
    assert result[f"relativities.book.{name}/{second}/rebased"] == pytest.approx(1.8)
    assert result[f"relativities.book.{name}/{second}/losses"] == 900


def test_the_example_recovers_each_true_relativity_within_four_standard_errors():
    result = example_result("rating-plan-simulated")
    for variable, by_level in TRUE_RELATIVITIES.items():
        fitted = result.frame(f"glm.auto.{variable}")
        for level, true in by_level.items():
            error = fitted.loc[level, "standard_error"]
            assert abs(math.log(fitted.loc[level, "relativity"] / true)) <= 4 * error
            assert error < 0.2  # so that the bound says something
