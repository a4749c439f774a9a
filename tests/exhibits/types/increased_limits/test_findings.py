"""Bad or partial input ends in a finding with its remedy."""

import random

import pytest

import exhibits
from tests.exhibits.types.increased_limits.cases import from_occurrences, simulated, small, tennessee
from tests.support import calculated, cap, errors_of, exclude, no_change, value, vary, warnings_in

LIMITS = "segment,limit,loss_weight,current_factor\n"
MANUAL = "segment,occurrence_limit,aggregate_limit,current_factor\na,1000,2000,1\na,2000,2000,1.2\na,2000,4000,"
FREQUENCY = "weight,r,beta\n1,2,4"
OCCURRENCES = "accident_year,payment_year,indemnity,policy_limit\n"
ILLUSTRATION = "indemnity,policy_limit\n5,10"
PAGES = {"manual": MANUAL, "frequency": FREQUENCY}


def everywhere(**assumptions):
    return {"assumptions": {"all": assumptions}}


@pytest.mark.parametrize(
    ("changes", "table", "words"),
    [
        ({"severity": None}, "severity", "neither"),
        ({"severity": None, "occurrences": OCCURRENCES}, "severity", "neither"),
        ({"occurrences": OCCURRENCES + "2015,2015,5,10"}, "severity", "both"),
        ({"severity": None, "occurrences": OCCURRENCES + "2015,2015,5,10"}, "trend_points", "must be trended"),
        ({"severity": "segment,mean,weight\na,1000,1\nb,1000,1"}, "severity", "'b' is not in the table 'tables'"),
        ({"severity": "segment,mean,weight\na,1000,0"}, "", "all 0"),
        ({"tables": "segment,loss_weight\na,0"}, "tables", "all 0"),
        ({"tables": "segment,loss_weight\na,1\nb,1"}, "limits", "the limits of 'b'"),
        ({"limits": LIMITS + "a,1000,,1"}, "limits", "missing"),
        ({"limits": LIMITS + "a,1000,1,1\na,2000,1,"}, "limits", "2,000 has a loss weight but no current factor"),
        ({"expenses": None}, "expenses", "missing"),
        ({"expenses": "segment,year,losses,expense\nx,2015,9,1\ny,2015,9,1"}, "expenses", "second segment"),
        ({"manual": MANUAL}, "frequency", "missing"),
        (PAGES | everywhere(basic_aggregate=None), "assumptions", "basic_aggregate"),
        (everywhere(basic_limit=None), "assumptions", "basic_limit"),
        (everywhere(nbar_a=None), "assumptions", "'nbar_a'"),
        (everywhere(risk_a=0.4), "assumptions", "below 0.333"),
        (everywhere(risk_lambda=None, target_risk_ratio=50), "assumptions", "Set 'risk_lambda'"),
        ({"illustration": ILLUSTRATION}, "assumptions", "illustration_bounds"),
        ({"illustration": ILLUSTRATION} | everywhere(illustration_bounds=[9, 3]), "assumptions", "out of order"),
    ],
)
def test_bad_input_is_an_error_with_a_remedy(changes, table, words):
    [error] = errors_of(small(**changes))
    assert (error.table, words in str(error), bool(error.remedy)) == (table, True, True), str(error)


@pytest.mark.parametrize(
    ("selection", "words"),
    [
        (exclude("alae.a/2015/ratio"), "no ALAE ratio to average"),
        (value("severity.a/1/mean", 0), "must be above 0"),
        (value("summary/total/selected_change", -0.9), "must be above 0"),
        (value("changes.a/2000/current_factor", 0), "must be above 0"),
        (value("frequency/1/mean", 0), "all are 0"),
        (no_change("summary/total/indicated_change"), "does not fit"),
        (exclude("changes.a/2000/selected_change"), "does not fit"),
        (value("changes.a/3000/selected_change", 0.1), "names no figure"),
        (value("manual.a/2000-2000/indicated_change", 0.1), "names no figure"),
    ],
)
def test_a_selection_that_cannot_stand_is_an_error_on_a_figure(selection, words):
    [error] = errors_of(small(selection, **PAGES))
    assert words in error.message
    assert error.figure


def test_a_change_cannot_be_selected_when_all_weight_is_at_the_basic_limit():
    review = small(limits=LIMITS + "a,1000,1,1\na,2000,0,1.2")
    assert calculated(vary(review, cap("summary/total/selected_change", high=0.1))).overall.value == 0
    assert "out of reach" in errors_of(vary(review, value("summary/total/selected_change", 0.1)))[0].message


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"limits": LIMITS + "a,1000,1,1.1"}, "at the basic limit is 1.1, not 1"),
        (PAGES | {"manual": MANUAL + "\na,4000,2000,"}, "4,000 / 2,000 the aggregate is below"),
        (PAGES | everywhere(basic_limit=2000), "although this is the basic pair"),
    ],
)
def test_doubtful_input_draws_a_warning(changes, words):
    assert words in warnings_in(calculated(small(**changes)))


def test_empty_optional_tables_and_a_zero_weight_without_a_factor_are_let_pass():
    limits = LIMITS + "a,1000,1,1\na,2000,0,"
    assert calculated(small(occurrences=OCCURRENCES, frequency="weight,r,beta", limits=limits)).findings == ()


def test_occurrences_that_are_all_left_out_are_counted_in_the_error():
    review = from_occurrences(simulated(8000, 2), **everywhere(first_payment_year=2020))
    assert "8,000 were paid outside the window" in errors_of(review)[0].message


def test_a_table_without_occurrences_is_an_error():
    frame = simulated(8000, 2).query("segment != 'table-3'")
    assert "has the segment 'table-3'" in errors_of(from_occurrences(frame))[0].message


def sweep(review, rounds, seed):
    """Selections of every kind, two at a time, on figures from every column: with ordinary and absurd numbers."""
    rng, columns = random.Random(seed), {}
    for figure in calculated(review).all_figures():
        columns.setdefault((figure.exhibit.name.split(".")[0], figure.column), []).append(figure)
    for _ in range(rounds):
        selections = []
        for column in rng.sample(sorted(columns), 2):
            figure = rng.choice(columns[column])
            address = figure.address if rng.random() < 0.8 else f"{figure.exhibit.name}/*/{figure.column}"
            number = rng.choice([0, -1, 1, 1e-9, 1e15, 1e250, *((figure.value or 1) * each for each in (0.5, 1.1, 2))])
            kinds = [value(address, number), cap(address, low=number), cap(address, high=number)]
            kinds += [exclude(address)] * 2 * figure.excludable + [no_change(address)] * 2 * figure.freezable
            selections.append(rng.choice(kinds))
        yield selections, exhibits.calculate(vary(review, *selections))


def faults_of(result):
    unforeseen = [str(each) for each in result.findings if "does not provide for" in each.message]
    filed = [
        each for each in result.all_figures() if each.column == "selected_factor" and each.exhibit.name != "summary"
    ]
    return unforeseen + [each.address for each in filed if not (each.value or 0) > 0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("make", "rounds"),
    [(lambda: small(**PAGES), 80), (tennessee, 3), (lambda: from_occurrences(simulated(50_000, 1)), 6)],
    ids=["small", "tennessee", "occurrences"],
)
def test_no_selection_ends_in_an_unforeseen_fault_or_a_blank_factor(make, rounds):
    for selections, result in sweep(make(), rounds, seed=5):
        assert faults_of(result) == [], selections
