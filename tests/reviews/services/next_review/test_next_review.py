"""Rolling the toy review forward, its proposals, and the comparison with it."""

import pytest
from django.core.exceptions import PermissionDenied

from reviews import audit
from reviews.errors import NotReady, Refused, StaleEdit
from reviews.models import Membership, Review
from reviews.services.calculation import adhoc, snapshots
from reviews.services.filing import exports
from reviews.services.inputs import assumptions, review_details, tables
from reviews.services.next_review import prior_review, proposals, roll_forward
from reviews.services.selections import selections
from tests.toy import NEXT_EXPERIENCE, TRUCKS, csv


def fresh(review):
    return Review.objects.with_runs().get(pk=review.pk)


def at(review):
    return {"review_id": review.pk, "actor": review.owner, "seen_version": fresh(review).version}


def upload(review):
    tables.upload_table(**at(review), name="experience", file=csv(NEXT_EXPERIENCE), filename="e.csv")


def offers(review, user=None):
    return proposals.offers(fresh(review), user or review.owner)


@pytest.fixture
def rolled(review, edit):
    """The prior indicates trucks +30% and cars -10%, so 0% overall."""
    selections.add_selection(**edit(), figure=TRUCKS, kind="cap", max=0.1, reason="Swing limit")
    selections.add_selection(**edit(), figure="indication.trucks/2022-12-31/ratio", kind="exclude", reason="Old")
    selections.add_selection(**edit(), figure="indication.cars/2023-12-31/ratio", kind="exclude", reason="Hail")
    return roll_forward.carry_over(**edit())


def test_next_year_has_later_dates_no_old_experience_and_no_selection_applied(review, rolled):
    assert (rolled.title, rolled.state, rolled.prior, rolled.version) == ("Toy, 2025", "TN", review, 1)
    assert snapshots.assumptions_of(rolled) == {"all": {"effective_date": "2025-07-01"}}
    assert (rolled.tables.count(), rolled.selections.count(), fresh(review).version) == (0, 0, 4)
    assert [offer.state for offer in offers(rolled)] == ["waiting"] * 3
    assert audit.verify().faults == []


def test_proposals_show_then_and_now_and_each_needs_a_decision(rolled):
    upload(rolled)
    cap, gone, older = offers(rolled)
    assert (cap.state, gone.state, older.state) == ("fits", "gone", "look")
    assert (cap.then, cap.now) == ({TRUCKS: pytest.approx(0.3)}, {TRUCKS: pytest.approx(0.4)})
    assert (gone.later_label, gone.later_now) == ("2023-12-31", 1.3)
    with pytest.raises(Refused, match="names no figure"):
        proposals.accept_proposals(**at(rolled), proposal_ids=[cap.proposal.pk, gone.proposal.pk])
    assert rolled.selections.count() == 0
    proposals.accept_proposals(**at(rolled), proposal_ids=[gone.proposal.pk], later=True)
    assert fresh(rolled).good_run.selected_change == pytest.approx((0.5 * 200 + 0.1 * 600) / 800)
    proposals.accept_proposals(**at(rolled), proposal_ids=[cap.proposal.pk])
    proposals.decline_proposals(**at(rolled), proposal_ids=[older.proposal.pk], reason="Ordinary now")
    assert [offer.state for offer in offers(rolled)] == ["accepted", "accepted", "declined"]
    assert fresh(rolled).good_run.selected_change == pytest.approx(0.1)
    assert rolled.events.get(action="proposal.declined").reason == "Ordinary now"
    with pytest.raises(Refused, match="not waiting"):
        proposals.accept_proposals(**at(rolled), proposal_ids=[older.proposal.pk])


def test_a_proposal_replaces_a_newer_selection_only_after_saying_so(rolled):
    upload(rolled)
    selections.add_selection(**at(rolled), figure=TRUCKS, kind="cap", max=0.05, reason="New limit")
    cap = offers(rolled)[0]
    assert (cap.state, "would replace" in cap.note) == ("look", True)
    proposals.accept_proposals(**at(rolled), proposal_ids=[cap.proposal.pk])
    assert [each.max for each in rolled.selections.current()] == [0.1]


def test_what_came_over_is_flagged_until_replaced_or_checked(review, edit):
    values = {"all": {"effective_date": "2025-01-15"}}
    copy = roll_forward.carry_over(**edit(), years=0, state="KY", table_names=["experience"], values=values)
    assert (copy.title, fresh(copy).calculation) == ("KY toy review", "ready")
    left = roll_forward.unchecked(copy)
    assert ([spec.name for spec in left.tables], [row.value for row in left.assumptions]) == (
        ["experience"],
        ["2025-01-15"],
    )
    upload(copy)
    assert roll_forward.unchecked(copy).tables == []
    roll_forward.mark_checked(**at(copy))
    assert not roll_forward.unchecked(copy)
    assert prior_review.printable_run_id(fresh(copy)) is None


def test_bad_requests_create_nothing(review, edit):
    with pytest.raises(StaleEdit):
        roll_forward.carry_over(**edit() | {"seen_version": 7})
    for bad in ({"years": -1}, {"table_names": ["claims"]}, {"values": {"all": {"effective_date": "soon"}}}):
        with pytest.raises(Refused):
            roll_forward.carry_over(**edit(), **bad)
    assert Review.objects.count() == 1


def test_comparison_is_calculated_once_and_follows_both_reviews(review, rolled, analyst, edit, monkeypatch):
    with pytest.raises(NotReady):
        prior_review.comparison(fresh(rolled), analyst)
    upload(rolled)
    assumptions.set_assumptions(**at(rolled), values={"all": {"load": 1.1}})
    waterfall = prior_review.comparison(fresh(rolled), analyst).waterfall
    # The new data with the old exclusion of cars in 2023 give trucks +40% and cars +10%.
    assert [step.change for step in waterfall.steps] == pytest.approx([0.175, 0, 0, 0, 0.1175])
    with monkeypatch.context() as patch:
        patch.setattr(adhoc, "calculate", None)
        assert prior_review.comparison(fresh(rolled), analyst).waterfall == waterfall
    assumptions.set_assumptions(**edit(), values={"all": {"load": 2}})
    assert prior_review.comparison(fresh(rolled), analyst).waterfall.start == pytest.approx(1)


def test_one_who_may_not_see_the_prior_learns_none_of_its_figures(review, rolled, viewer):
    upload(rolled)
    assert prior_review.printable_run_id(fresh(rolled)) == fresh(review).good_run_id
    Membership.objects.create(review=rolled, user=viewer)
    with pytest.raises(PermissionDenied):
        prior_review.comparison(fresh(rolled), viewer)
    assert {offer.then for offer in offers(rolled, viewer)} == {None}
    assert prior_review.printable_run_id(fresh(rolled)) is None


def test_the_pdf_gets_the_comparison_only_while_every_member_may_see_the_prior(rolled, analyst, viewer, monkeypatch):
    printed = []
    monkeypatch.setattr("exhibits.render.pdf.render_pdf", lambda result, said: printed.append(said.comparison) or b"%")
    upload(rolled)
    exports.request_export(review_id=rolled.pk, actor=analyst, format="pdf")
    review_details.add_member(**at(rolled), username=viewer.username)
    exports.request_export(review_id=rolled.pk, actor=viewer, format="pdf")
    assert (printed[0].waterfall.end, printed[1]) == (pytest.approx(0.175), None)


def test_a_prior_is_a_visible_review_of_the_same_type_and_never_a_later_one(review, rolled, edit, analyst, outsider):
    unusable = [
        review,
        rolled,
        review_details.create_review(actor=analyst, type="rate-indication"),
        review_details.create_review(actor=outsider, type="toy"),
    ]
    for other in unusable:
        with pytest.raises(Refused):
            prior_review.set_prior(**edit(), prior_id=other.pk)
    earlier = review_details.create_review(actor=analyst, type="toy")
    assert prior_review.set_prior(**edit(), prior_id=earlier.pk).prior == earlier
    assert review.events.get(action="review.prior-set").after == {"review": earlier.pk}
