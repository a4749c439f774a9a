"""Class relativities, rates, bureau loss costs and policyholder impact, on examples that are worked by hand."""

import pytest

from tests.support import calculated, cap, errors_of, example_result, make_review, no_change, value, vary, warnings_in

SELECTED = "indication.book/total/selected_change"
# Losses per exposure are 50 × (1 or 2) × (1 or 1.5). The manual has 1.5 and 1.5.
PLAN = make_review(
    "rate-indication",
    {"book": {"base_rate": 100}},
    [value(SELECTED, 0.1)],
    rating_factors="""
        segment,variable,level,current
        book,zone,b,1.5
        book,zone,a,1
        book,use,pleasure,1
        book,use,work,1.5
    """,
    rating_cells="""
        segment,zone,use,exposures,losses
        book,a,pleasure,30,1500
        book,a,work,20,1500
        book,b,pleasure,10,1000
        book,b,work,20,3000
    """,
)
BUREAU = make_review(
    "rate-indication",
    {
        "book": {
            "fixed_expense_ratio": 0.1,
            "variable_expense_ratio": 0.2,
            "profit_ratio": 0.05,
            "loss_cost_modification": 1.1,
        }
    },
    bureau_loss_costs="segment,class,exposures,current,loss_cost\nbook,a,30,100,60\nbook,b,10,100,80",
)


def test_minimum_bias_recovers_the_factors_and_the_base_rate_balances_them():
    result = calculated(PLAN)
    assert result["relativities.book.zone/b/selected"] == pytest.approx(2)
    assert result["rates.book/base/pure_premium"] == pytest.approx(50)
    assert (result["rates.book.zone/b/factor"], result["rates.book.use/work/factor"]) == (2, 1.5)
    # Premium is 12,000 at the current factors and 14,000 at the new: 100 × 1.1 × 12 / 14.
    assert result["rates.book/base/revised"] == 94.29
    assert result["summary/total/filed_change"] == pytest.approx(94.29 * 140 / 12_000 - 1)
    assert result["rates.book.zone/a/rerated_change"] == pytest.approx(-0.0571)


def test_a_capped_level_is_made_up_by_the_other():
    result = calculated(vary(PLAN, cap("rates.book.zone/*/selected_change", high=0.15)))
    # Each zone has half the premium, so +15% and +5%: 1.5 × 1.15 / 1.05.
    assert result["rates.book.zone/a/selected_change"] == pytest.approx(0.05)
    assert result["rates.book.zone/b/factor"] == 1.643


def test_caps_that_put_the_change_out_of_reach_lower_the_base_rate():
    result = calculated(vary(PLAN, cap("rates.book.use/*/selected_change", high=0.05)))
    assert result["rates.book/base/revised"] == 90
    assert "out of reach" in warnings_in(result)


def test_no_change_keeps_the_manual():
    result = calculated(vary(PLAN, no_change(SELECTED)))
    assert (result["rates.book/base/revised"], result["rates.book.zone/b/factor"]) == (100, 1.5)
    assert result.figure("summary/book/filed_change").text == "N.C."


def test_a_level_with_no_experience_keeps_its_place_and_is_named():
    factors = PLAN.tables["rating_factors"].frame.to_csv(index=False) + "book,zone,c,2.5"
    result = calculated(vary(PLAN, rating_factors=factors))
    level = result.frame("relativities.book.zone").loc["c"]
    assert level[["credibility", "formula"]].tolist() == pytest.approx([0, 2.5 / 1.2])
    assert "no experience for c" in warnings_in(result)


def test_credibility_pulls_a_level_toward_its_current_factor():
    cells = "segment,zone,use,exposures,losses,claims\nbook,a,pleasure,10,100,400\nbook,b,pleasure,10,300,100"
    result = calculated(vary(PLAN, assumptions={"book": {"full_credibility": 400}}, rating_cells=cells))
    # Experience gives 0.5 and 1.5, and the manual 0.8 and 1.2; b is half credible.
    assert result["relativities.book.zone/b/rebased"] == pytest.approx(1.35 / 0.5)


@pytest.mark.parametrize("exposures", [0, 1])
def test_a_level_that_the_manual_lacks_is_an_error(exposures):
    cells = f"segment,zone,use,exposures\nbook,a,farm,{exposures}\nbook,a,work,1"
    (error,) = errors_of(vary(PLAN, rating_cells=cells))
    assert (error.table, error.row, error.column) == ("rating_cells", 2, "use")


def test_recoveries_may_make_a_cell_negative_but_not_a_level():
    def with_recovery(amount):
        cells = f"book,a,pleasure,10,300\nbook,a,work,10,{-amount}\nbook,b,pleasure,10,200\nbook,b,work,10,400"
        return vary(PLAN, rating_cells="segment,zone,use,exposures,losses\n" + cells)

    assert calculated(with_recovery(100))["relativities.book.zone/b/selected"] == pytest.approx(3)  # 600 / 200
    (error,) = errors_of(with_recovery(350))
    assert (error.table, error.column) == ("rating_cells", "losses")


def test_cells_without_rating_factors_are_named():
    result = calculated(vary(BUREAU, rating_cells="segment,zone,exposures\nbook,a,1"))
    assert "its cells feed nothing" in warnings_in(result)


def test_rates_are_the_loss_costs_times_the_multiplier():
    result = calculated(BUREAU)
    assert result["multiplier/book/selected"] == 1.692  # 1.1 / 0.65
    assert (result["rates.book/a/revised"], result["rates.book/b/revised"]) == (101.52, 135.36)
    assert result["summary/book/selected_change"] == pytest.approx(0.0998)


def test_a_capped_class_is_built_back_to_the_formula_change():
    result = calculated(vary(BUREAU, cap("rates.book/b/selected_change", high=0.2)))
    assert (result["rates.book/a/revised"], result["rates.book/b/revised"]) == (106.64, 120)


def test_impact_adds_up_a_policys_rows_and_puts_an_edge_in_the_lower_band():
    policies = """
        policy,segment,premium,proposed_premium,zone,use
        1,book,100,,a,work
        2,book,300,,b,work
        3,book,200,200.004,,
        4,book,100,105,,
        2,other,100,,,
    """
    result = calculated(vary(PLAN, value("indication.other/total/selected_change", -0.5), policies=policies))
    # Policy 1 goes to 94.29, and policy 2 from 400 to 377.16 + 50.
    impact = result.frame("impact").drop(columns=["indicated_change", "filed_change"])
    assert impact.loc["book"].tolist() == pytest.approx([700, 76.454, 4, 3, 500, 0.2572, -0.0571])
    assert impact.loc["total"].tolist() == pytest.approx([800, 26.454, 4, 3, 600, 0.0679, -0.0571])
    assert result.frame("impact-histogram")["policies"].tolist() == [0, 0, 1, 0, 2, 1, 0, 0, 4]


@pytest.mark.parametrize(
    ("policies", "place"),
    [
        ("policy,segment,premium,zone,use\n1,book,1,a,work\n2,book,1,z,work", (3, "zone")),
        ("policy,segment,premium,zone\n1,book,1,a", (None, "use")),
        ("policy,segment,premium\n1,other,1", (2, "proposed_premium")),
    ],
)
def test_a_policy_that_cannot_be_re_rated_is_an_error(policies, place):
    (error,) = errors_of(vary(PLAN, policies=policies))
    assert (error.table, error.row, error.column) == ("policies", *place)


def test_the_simulated_example_uses_every_part():
    result = example_result("rate-indication-simulated")
    parts = {
        "parallelogram",
        "large-losses",
        "catastrophes",
        "expense",
        "trend",
        "relativities",
        "multiplier",
        "impact",
    }
    assert parts <= {name.partition(".")[0] for name in result.exhibits}
    assert result.findings == ()
    assert "Simulated" in result.heading.source
