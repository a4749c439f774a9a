"""Rate and benefit changes, indexes and two-step premium trend, worked by hand."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

import exhibits
from exhibits.intake.updates.differences import differences
from exhibits.intake.updates.shared_rows import Part, join, own_rows
from tests.exhibits.render.workbook.edits import nudged, silent_faults
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.support import calculated, errors_of, exclude, make_review, table, value, vary

# The average date of writing is 2026-07-01, and the average accident is on 2027-01-01.
BOOK = make_review(
    "rate-indication",
    {"all": {"effective_date": dt.date(2026, 1, 1)}},
    experience="""
        segment,period_end,premium,exposures,losses
        book,2023-12-31,1000,10,600
        book,2024-12-31,1100,10,700
    """,
)
WRITTEN = """
    segment,period_end,premium,exposures,losses,written_premium,written_exposures
    book,2023-12-31,1000,10,600,,
    book,2024-12-31,1100,10,700,1260,10
"""
SERIES = (
    "series,period_end,amount\nbook-premium,2023-12-31,100\nbook-premium,2024-12-31,110\nbook-premium,2025-12-31,121"
)


def book(*selections, tables=None, **settings):
    return vary(BOOK, *selections, assumptions={"book": settings}, **(tables or {}))


def changes(*rows):
    return "segment,effective_date,change,applies_to\n" + "\n".join(f"book,{row}" for row in rows)


def index(applies_to, columns, *rows):
    header = f"segment,index,applies_to,period_end,{columns}\n"
    return {"indexes": header + "\n".join(f"book,wages,{applies_to},{row}" for row in rows)}


def by_period(result, exhibit, column):
    return [figure.value for figure in result.exhibits[f"{exhibit}.book"].column(column)]


def codes(review):
    return {finding.code for finding in calculated(review).findings}


@pytest.mark.parametrize("basis", ["accident-year", "policy-year"])
@pytest.mark.parametrize(("months", "term"), [(12, 12), (3, 6), (18, 36)])
def test_average_levels_agree_with_a_count_of_policies_and_days(basis, months, term):
    # Months are counted from the start of 2024. The grid's error is under 1e-4.
    written = {-5: 0.1, 10: -0.05}
    in_force = {2: 0.2, 11: 0.07, 15: -0.1}
    steps = (np.arange(720) + 0.5) / 720
    within, elapsed = np.meshgrid(12 - months * steps, term * (np.arange(719) + 0.5) / 719)
    writing, earning = (within, within + elapsed) if basis == "policy-year" else (within - elapsed, within)
    level = np.ones_like(within)
    rows = []
    for ladder, moments, name in ((written, writing, "written"), (in_force, earning, "in-force")):
        for month, change in ladder.items():
            level *= 1 + change * (moments >= month)
            rows.append(f"{2024 + month // 12}-{month % 12 + 1:02}-01,{change},{name}")

    tables = {"rate_changes": changes(*rows), "benefit_changes": changes(*rows)}
    result = calculated(book(tables=tables, experience_basis=basis, period_months=months, policy_term_months=term))
    for exhibit in ("premium.book", "benefits.book"):
        assert result[f"{exhibit}/2024-12-31/average_level"] == pytest.approx(level.mean(), abs=1e-4)
        assert result[f"{exhibit}/total/current_level"] == pytest.approx(1.1 * 0.95 * 1.2 * 1.07 * 0.9)


def test_changes_of_one_day_compound():
    tables = {"rate_changes": changes("2025-01-01,0.05,", "2025-01-01,0.04,written", "2025-01-01,0.1,in-force")}
    assert calculated(book(tables=tables))["premium.book/total/current_level"] == pytest.approx(1.092 * 1.1)


def test_the_level_factor_goes_wherever_the_loss_trend_does():
    tables = {
        "benefit_changes": changes("2024-01-01,0.25,in-force"),
        "large_losses": "segment,period_end,losses\nbook,2023-12-31,200",
        **index("losses", "change", ",0.2"),
    }
    result = calculated(book(tables=tables, large_loss_threshold=150))
    assert by_period(result, "losses", "level_factor") == pytest.approx([1.5, 1.2])
    # The claim comes to 300, of which 150 is excess: 100 at its own level.
    assert by_period(result, "losses", "capped") == pytest.approx([500, 700])
    assert by_period(result, "losses", "trended") == pytest.approx([750, 840])
    assert result["losses.book/total/cape_cod_ratio"] == pytest.approx(1590 / 2100)
    assert result["large-losses.book/total/ratio"] == pytest.approx(150 / 1590)


@pytest.mark.parametrize(
    ("columns", "rows", "factors"),
    [
        ("factor", ["2023-12-31,1.2", "2024-12-31,1.1"], [1.2, 1.1]),
        ("factor", ["2023-12-31,1.2", "2024-12-31,1.1", ",2"], [2.4, 2.2]),
        ("factor", [",1.5"], [1.5, 1.5]),
        ("level", ["2023-12-31,80", "2024-12-31,100"], [1.25, 1]),
        ("level", ["2023-12-31,80", "2024-12-31,100", ",120"], [1.5, 1.2]),
        ("change", ["2024-12-31,0.1", "2025-12-31,0.2", ",0.5"], [1.98, 1.8]),
        ("change,part,share", ["2024-12-31,0.2,fees,0.25", "2024-12-31,0.04,other,0.75"], [1.08, 1]),
    ],
)
def test_each_form_of_index_gives_its_factors(columns, rows, factors):
    result = calculated(book(tables=index("losses", columns, *rows)))
    assert by_period(result, "losses", "level_factor") == pytest.approx(factors)


@pytest.mark.parametrize(
    ("applies_to", "column"),
    [("rate-level", "on_level_factor"), ("premium", "trend_factor"), ("exposures", "exposure_factor")],
)
def test_an_index_multiplies_the_figure_that_it_applies_to(applies_to, column):
    result = calculated(book(tables=index(applies_to, "factor", ",1.25")))
    assert by_period(result, "premium", column) == [1.25, 1.25]
    assert by_period(result, "premium", "trended") == [1250, 1375]
    assert by_period(result, "losses", "level_factor") == []


@pytest.mark.parametrize(
    ("tables", "column", "words"),
    [
        (index("losses", "factor", "2024-12-31,1.1"), "period_end", "2023-12-31"),
        (index("losses", "change", "2023-12-31,0.1"), "period_end", "2024-12-31"),
        (index("losses", "level", ",100"), "period_end", "2023-12-31"),
        (index("losses", "factor,level", "2023-12-31,1,", "2024-12-31,,100"), "factor", "gives level"),
        (index("losses", "factor,level", ",1,100"), "factor", "factor and level"),
        (index("losses", "factor", ","), "factor", "no number"),
        (index("losses", "factor", ",1\nbook,wages,premium,2023-12-31,1"), "applies_to", "premium"),
    ],
)
def test_a_faulty_index_is_an_error(tables, column, words):
    (error,) = errors_of(book(tables=tables))
    assert (error.table, error.column) == ("indexes", column)
    assert words in error.message


def test_the_factor_of_an_index_must_be_positive():
    selection = value("index.book.wages/future/change", -1)
    (error,) = errors_of(book(selection, tables=index("losses", "change", ",0.1")))
    assert error.figure == "index.book.wages/2023-12-31/factor"


def test_two_steps_from_written_premium():
    tables = {"experience": WRITTEN, "rate_changes": changes("2024-07-01,0.1,")}
    result = calculated(book(tables=tables, premium_trend_method="two-step", premium_trend=0.05))
    # Half of 2024's policies had the change: 126 × 1.1 / 1.05 = 132, which is trended for two years.
    assert result["premium.book/total/average_written"] == pytest.approx(132)
    assert result["premium.book/2023-12-31/current_factor"] == pytest.approx(132 / 110)
    assert by_period(result, "premium", "trended") == pytest.approx([1320 * 1.05**2] * 2)


@pytest.mark.parametrize(
    ("selections", "settings", "average", "years"),
    [
        ((), {}, 121, 1),
        ((), {"written_months": 3}, 121, 0.625),
        ((exclude("trend.book-premium/2025-12-31/actual"),), {}, 110, 2),
    ],
)
def test_two_steps_from_the_latest_kept_point_of_the_series(selections, settings, average, years):
    review = book(*selections, tables={"trend_points": SERIES}, premium_trend_method="two-step", **settings)
    result = calculated(vary(review, assumptions={"book-premium": {"trend_scale": 100}}))
    assert result["premium.book/2023-12-31/trend_factor"] == pytest.approx(average / 100 * 1.1**years)


@pytest.mark.parametrize(
    ("experience", "column"),
    [
        (WRITTEN.replace("1260,10", ","), "written_premium"),
        (WRITTEN.replace("1260,10", "1260,"), "written_exposures"),
        (WRITTEN.replace("1000,10", "1000,"), "exposures"),
    ],
)
def test_two_steps_need_both_averages(experience, column):
    (error,) = errors_of(book(tables={"experience": experience}, premium_trend_method="two-step"))
    assert (error.table, error.column) == ("experience", column)


def test_two_steps_pass_over_a_year_without_business():
    experience = WRITTEN.replace("1000,10,600", "0,0,0")
    result = calculated(book(tables={"experience": experience}, premium_trend_method="two-step"))
    assert by_period(result, "premium", "trended") == pytest.approx([0, 1260])


ON_LEVEL = index("rate-level", "factor", ",1.1")
PAST_CHANGES = index("losses", "change", "2024-12-31,0.1")


@pytest.mark.parametrize(
    ("code", "faulty", "sound"),
    [
        ("counted-twice", book(tables={**ON_LEVEL, "rate_changes": changes("2024-07-01,0.1,")}), book(tables=ON_LEVEL)),
        (
            "counted-twice",
            book(tables=PAST_CHANGES, loss_trend=0.03),
            book(tables=index("losses", "change", ",0.1"), loss_trend=0.03),
        ),
        (
            "index-misses-written-premium",
            book(tables={**ON_LEVEL, "experience": WRITTEN}, premium_trend_method="two-step"),
            book(tables={**ON_LEVEL, "trend_points": SERIES}, premium_trend_method="two-step"),
        ),
        (
            "benefit-change-after-effective-date",
            book(tables={"benefit_changes": changes("2026-07-01,0.1,written")}),
            book(tables={"benefit_changes": changes("2026-01-01,0.1,written")}),
        ),
        (
            "index-shares",
            book(tables=index("losses", "change,part,share", ",0.1,a,0.6", ",0.1,b,")),
            book(tables=index("losses", "change,part,share", ",0.1,a,0.6", ",0.1,b,0.3")),
        ),
    ],
)
def test_a_doubtful_adjustment_draws_a_check(code, faulty, sound):
    assert code in codes(faulty)
    assert code not in codes(sound)


def test_a_simple_review_shows_none_of_it():
    result = calculated(BOOK)
    assert not {"benefits", "index", "rate-levels"} & {name.partition(".")[0] for name in result.exhibits}
    columns = {address.rpartition("/")[2] for address in result.figures}
    assert not columns & {"level_factor", "current_factor", "average_written", "months", "period_months"}


def test_tables_that_were_stored_without_the_new_columns_calculate():
    review = book(tables={"rate_changes": changes("2025-01-01,0.1,")})
    added = ["months", "written_premium", "written_exposures", "applies_to"]
    tables = {
        name: exhibits.Table(name, t.frame.drop(columns=added, errors="ignore")) for name, t in review.tables.items()
    }
    assert by_period(calculated(replace(review, tables=tables)), "premium", "on_level") == pytest.approx([1100, 1210])


def test_a_table_stored_without_the_new_columns_is_compared_and_joined_by_its_key(tmp_path):
    spec = exhibits.review_type("rate-indication").table("rate_changes")
    new = table("rate-indication", spec.name, changes("2025-01-01,0.1,", "2025-01-01,0.2,in-force"))
    old = exhibits.Table(spec.name, new.frame.iloc[:1].drop(columns="applies_to"))
    found = differences(spec, new.frame, old.frame)
    assert [found[kind]["count"] for kind in ("added", "removed", "changed")] == [1, 0, 0]

    shared = Part(old, "the shared file")
    own = Part(own_rows(spec, shared, Part(new, "its own file")), "its own file")
    assert join(spec, shared, own, tmp_path / "joined.csv").frame["applies_to"].dropna().tolist() == ["in-force"]


def test_the_workbook_follows_every_input():
    steps = changes("2023-07-01,0.1,written", "2024-04-01,0.05,in-force")
    tables = {"experience": WRITTEN, "rate_changes": steps, "benefit_changes": steps, **PAST_CHANGES}
    review = book(tables=tables, premium_trend_method="two-step", premium_trend=0.02, period_months=11)
    result = calculated(review)
    workbook = Recalculated(result)
    assert not workbook.differences(result)
    inputs = [result.figure("assumptions/book/period_months")]
    for name in tables:
        inputs += result.exhibits[f"data.{name}"].figures()
    for figure in inputs:
        assert silent_faults(workbook, review, figure, nudged(figure.value, 1.05)) == [], figure.address
