"""Users, passwords, tokens, throttling and the content security policy."""

import datetime as dt
import re
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from axes.models import AccessAttempt
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from reviews.errors import Refused
from reviews.models import AuditEvent, User
from reviews.services.accounts import manage, users
from tests.conftest import PASSWORD

NEW = "another-long-phrase"


def sign_in(username, password=PASSWORD, address="127.0.0.1"):
    """302 if it worked."""
    return Client().post("/sign-in/", {"username": username, "password": password}, REMOTE_ADDR=address).status_code


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def secret_on(page):
    assert "no-store" in page["Cache-Control"]
    return re.search(r'id="secret">([^<]+)', page.text)[1]


def actions(user):
    return [event.action for event in manage.events(user)]


def me(token):
    return Client().get("/api/v1/me/", headers={"Authorization": f"Token {token}"}).status_code


def test_new_user_gets_a_password_that_is_shown_once_and_can_be_reset(admin):
    pages = signed_in(admin)
    first = secret_on(pages.post("/users/", {"username": "bo", "role": "viewer"}))
    assert (sign_in("bo", first), first in pages.get("/users/").text) == (302, False)
    theirs = signed_in(User.objects.get(username="bo"))

    second = secret_on(pages.post("/users/bo/", {"do": "password"}))
    assert [sign_in("bo", first), sign_in("bo", second), theirs.get("/").status_code] == [200, 302, 302]
    assert actions(users.named("bo")) == ["user.password-set", "user.added"]
    assert second not in str(list(AuditEvent.objects.values()))
    assert "already a user" in pages.post("/users/", {"username": "BO", "role": "viewer"}).text


def test_deactivation_ends_sessions_and_tokens_for_good(admin, analyst, api_as):
    api, pages, token = api_as(admin), signed_in(analyst), users.create_token(actor=analyst, user=analyst)
    assert api.patch("/api/v1/users/analyst/", {"active": False, "reason": "Left"}).json()["active"] is False
    assert [pages.get("/").status_code, me(token), sign_in("analyst")] == [302, 401, 200]
    api.patch("/api/v1/users/analyst/", {"active": True, "role": "approver"})
    assert [me(token), sign_in("analyst")] == [401, 302]
    assert actions(analyst)[:3] == ["user.reactivated", "user.role-changed", "user.deactivated"]


def test_a_session_left_idle_while_deactivated_does_not_come_back(admin, analyst):
    idle, others = signed_in(analyst), signed_in(admin)
    manage.edit_user(actor=admin, user=analyst, active=False)
    manage.edit_user(actor=admin, user=analyst, active=True)
    assert [idle.get("/").status_code, others.get("/").status_code] == [302, 200]


@pytest.mark.parametrize("change", [{"role": "approver"}, {"active": False}])
def test_last_admin_cannot_be_lost(admin, make_user, change):
    manage.edit_user(actor=admin, user=make_user("second", "admin"), **change)
    with pytest.raises(Refused, match="last admin"):
        manage.edit_user(actor=admin, user=admin, **change)
    assert (users.admins(), actions(admin)) == ([admin], ["user.added"])


@pytest.mark.django_db(transaction=True)
def test_two_admins_cannot_each_remove_the_other(make_user):
    pair, start = [make_user(name, "admin") for name in ("one", "two")], Barrier(2)

    def demote(place):
        start.wait()
        try:
            return manage.edit_user(actor=pair[place], user=pair[1 - place], role="viewer").role
        except PermissionDenied:
            return "refused"
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(demote, (0, 1))) == ["refused", "viewer"]
    assert len(users.admins()) == 1


def test_five_wrong_passwords_lock_that_name_at_that_address_until_an_admin_unlocks_it(admin, analyst, api_as):
    api = api_as(admin)
    assert [sign_in("analyst", "wrong") for _ in range(5)] == [200] * 4 + [429]
    assert [sign_in("analyst"), sign_in("admin")] == [429, 302]
    assert [each["locked"] for each in api.get("/api/v1/users/").json()["results"]] == [False, True]
    assert "Locked out" in signed_in(admin).get("/users/").text
    assert api.delete("/api/v1/users/analyst/lock/").status_code == 204
    assert (sign_in("analyst"), actions(analyst)[0]) == (302, "user.unlocked")


def test_lockout_ends_by_itself_after_fifteen_minutes(analyst):
    for _ in range(5):
        sign_in("analyst", "wrong")
    AccessAttempt.objects.update(attempt_time=timezone.now() - dt.timedelta(minutes=16))
    assert (manage.locked_names(), sign_in("analyst")) == (set(), 302)


def test_own_password_needs_the_present_one_and_signs_out_only_the_other_browsers(viewer):
    here, there = signed_in(viewer), signed_in(viewer)

    def change(current=PASSWORD, new=NEW, again=NEW):
        return here.post("/account/", {"do": "password", "current": current, "new": new, "again": again})

    assert "not your present password" in change(current="wrong").text
    assert NEW not in str(list(AccessAttempt.objects.values()))
    assert "differs" in change(again="other").text
    assert "too short" in change(new="abc", again="abc").text
    assert change().status_code == 302
    assert [here.get("/").status_code, there.get("/").status_code, sign_in("viewer", NEW)] == [200, 302, 302]


def test_wrong_present_passwords_are_throttled_too(api):
    tries = [api.put("/api/v1/me/password/", {"current": each, "new": NEW}) for each in ["wrong"] * 5 + [PASSWORD]]
    assert (tries[-1].status_code, "too many" in tries[-1].json()["detail"]) == (400, True)


def test_token_is_shown_once_and_revoked_only_by_its_user_or_an_admin(viewer, admin, api, api_as):
    pages = signed_in(viewer)
    token = secret_on(pages.post("/account/", {"do": "token", "days": 7}))
    listed = pages.get("/account/").text
    assert (me(token), token[:8] in listed, token in listed) == (200, True, False)
    assert manage.tokens(viewer).get().expiry - timezone.now() < dt.timedelta(days=7)
    assert (api.delete(f"/api/v1/me/tokens/{token[:8]}/").status_code, me(token)) == (404, 200)
    pages.post("/account/", {"revoke": token[:8]})
    assert (me(token), actions(viewer)[0]) == (401, "token.revoked")

    made = api.post("/api/v1/me/tokens/", {"days": 1}).json()
    assert api_as(admin).delete(f"/api/v1/users/analyst/tokens/{made['starts_with']}/").status_code == 204
    assert me(made["token"]) == 401


def test_owner_chooses_the_members_on_the_page(review, analyst, viewer):
    owner, other, page = signed_in(analyst), signed_in(viewer), f"/reviews/{review.pk}/members/"
    seen = []
    for version, fields in enumerate([{"username": "viewer"}, {"remove": "viewer"}, {"open_to_all": "yes"}], 1):
        owner.post(page, {"version": version} | fields)
        seen.append(other.get(page).status_code)
    assert seen == [200, 404, 200]
    assert "Nothing was saved" in owner.post(page, {"version": 1, "open_to_all": "no"}).text


def test_queries_do_not_grow_with_the_users(admin, make_user, api_as):
    pages, api = signed_in(admin), api_as(admin)

    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert [pages.get("/users/").status_code, api.get("/api/v1/users/").status_code] == [200, 200]
        return len(captured)

    few = queries()
    for name in "abc":
        make_user(name, "viewer")
    assert queries() == few


@pytest.mark.parametrize("route", ["/sign-in/", "/account/", "/no-such-page/", "/api/v1/me/"])
def test_policy_allows_no_script_but_our_own_files_and_no_framing(viewer, route):
    policy = dict(rule.split(" ", 1) for rule in signed_in(viewer).get(route)["Content-Security-Policy"].split("; "))
    assert policy.get("script-src", policy["default-src"]) == "'self'"
    assert (policy["frame-ancestors"], policy["object-src"], policy["form-action"]) == ("'none'", "'none'", "'self'")
