"""Who may do what: a row for every route and method. A name in braces is a thing in `world`."""

from dataclasses import dataclass, field

from tests.conftest import PASSWORD
from tests.toy import CARS, EXPERIENCE, TRUCKS, csv, zipped
from tests.toy_batch import NEW_CARS, batch_zip

# Each rule lists those who are refused, with their status. Signed out, the API answers 401 and a page redirects.
ANYONE = {}
USERS = {"signed-out": 401}
EDITORS = USERS | {"viewer": 403}
ADMINS = EDITORS | {"analyst": 403, "approver": 403, "outsider": 403}
MEMBERS = USERS | {"outsider": 404}
EDITING_MEMBERS = MEMBERS | {"viewer": 403}
APPROVING_MEMBERS = EDITING_MEMBERS | {"analyst": 403}
OWNER_AND_ADMINS = EDITING_MEMBERS | {"approver": 403}
WHOEVER_ASKED = MEMBERS | {"viewer": 404, "approver": 404, "admin": 404}


@dataclass(frozen=True)
class Row:
    request: str
    refused: dict
    status: int = 200
    """For those who may."""
    body: dict = field(default_factory=dict)
    """A function in it makes a file."""
    audited: bool = True
    """Whether it adds an audit event, if it is not a GET. That also shows that the body is one that would be taken."""

    @property
    def method(self):
        return self.request.split()[0]

    @property
    def url(self):
        return self.request.split()[1]


def reads(refused, start, *ends):
    return [Row(f"GET {start}{end}", refused) for end in ends]


def table_file():
    return csv(EXPERIENCE.replace("130", "140"))


def shared_file():
    return csv(NEW_CARS)


SELECTION = {"figure": CARS, "kind": "value", "value": 0.03, "reason": "Why"}
STAGED = {"edits": '[{{"figure": "' + CARS + '", "kind": "value", "value": "3"}}]', "reason": "Why"}
SELECTION_FORM = SELECTION | {"value": "3", "percent": True}
FORMULA_FORM = {"target": CARS, "figure": CARS, "kind": "formula", "formula": "COMPUTED / 2", "reason": "Why"}
NEW_WORKSHEET = {"name": "other", "title": "Other"}
WORKSHEET_VALUES = {"values": [{"row": "a", "cells": {"paid": 2}}]}
REVISION = {"effective_date": "2020-01-01", "filing_number": "F-0", "approved_change": 0.02}
SOURCE = {"filing": "{filing}", "page": "rates.book/revised", "segment": "book"}
SOURCE_QUERY = "?filing={filing}&page=rates.book/revised&segment=book"
DISPOSITION = {"outcome": "approved", "decided_on": "2024-01-01"}
NEW_PASSWORD = {"current": PASSWORD, "new": "another-long-phrase"}

R, FILED, B = "/reviews/{review}/", "/reviews/{filed}/", "/batches/{batch}/"
SHEETS = "/reviews/{with_worksheet}/worksheets/"
PAGES = [
    *reads(ANYONE, "/", "health/live/", "health/ready/", "sign-in/"),
    Row("POST /sign-in/", ANYONE, 302, {"username": "viewer", "password": PASSWORD}, audited=False),
    Row("PUT /sign-in/", ANYONE, audited=False),  # Django's own view takes it as an empty form
    Row("POST /sign-out/", USERS, 302, audited=False),
    *reads(USERS, "/", "", "account/", "batches/", "review-types/toy/inputs.xlsx", "api/v1/docs/"),
    Row("POST /account/", USERS, 200, {"do": "token", "days": 1}),
    Row("POST /account/", USERS, 302, {"revoke": "{own_token}"}),
    Row("POST /account/", USERS, 302, {"do": "password", "again": NEW_PASSWORD["new"], **NEW_PASSWORD}),
    *reads(ADMINS, "/users/", "", "colleague/"),
    Row("POST /users/", ADMINS, 200, {"username": "new", "role": "admin"}),
    Row("POST /users/colleague/", ADMINS, 302, {"do": "role", "role": "admin"}),
    Row("POST /users/colleague/", ADMINS, 302, {"do": "deactivate"}),
    Row("POST /users/colleague/", ADMINS, 302, {"do": "unlock"}),
    Row("POST /users/colleague/", ADMINS, 200, {"do": "password"}),
    Row("POST /users/colleague/", ADMINS, 302, {"revoke": "{token}"}),
    *reads(EDITORS, "/", "reviews/new/", "batches/new/"),
    Row("POST /reviews/new/", EDITORS, 302, {"start": "empty", "type": "toy", "title": "New"}),
    Row("GET /uploads/{upload}/", WHOEVER_ASKED),
    Row("POST /uploads/{upload}/", WHOEVER_ASKED, 302, {"action": "accept"}),
    # A review
    *reads(MEMBERS, R, "", "state/", "details/", "members/", "exhibits/", "exhibits/summary/", "assumptions/"),
    *reads(MEMBERS, R, f"figure/?figure={TRUCKS}", f"figure/trace/?figure={TRUCKS}", "runs/{run}/summary/numbers.tsv"),
    *reads(
        MEMBERS, R, "data/optional-parts/", "data/", "data/experience/", "inputs.xlsx", "inputs.zip", "uploads/{table}/"
    ),
    *reads(MEMBERS, R, "selections/", "selections/new/", "scenarios/", "comments/", "audit/", "audit/trail.csv"),
    *reads(MEMBERS, R + "scenarios/{scenario}/", "", "exhibits/summary/"),
    *reads(MEMBERS, R + "scenarios/", "what-matters/", "why-this-change/", "why-this-change/steps.svg"),
    *reads(MEMBERS, R, "exports/", "exports/{export}/", "exports/{export}/file/"),
    *reads(MEMBERS, R + "year-to-year/", "", "comparison/", "waterfall.svg", "carried-over/"),
    *reads(MEMBERS, R + "sign-off/", "", "particulars/", "narrative/scope/", "revisions/"),
    *reads(MEMBERS, "/reviews/{with_records}/", "exhibits/reconciliation.book/records/no-policy.csv"),
    *reads(MEMBERS, FILED, "runs/{filed_run}/indication.book/chart-0.svg"),
    *reads(MEMBERS, FILED + "filings/{filing}/", "", "exhibits/summary/", "files/pdf/", "files/inputs/"),
    Row(f"GET {FILED}sign-off/jobs/{{job}}/", MEMBERS, 302),
    Row(f"POST {R}recalculate/", EDITING_MEMBERS, 302),
    Row(f"POST {R}details/", EDITING_MEMBERS, 302, {"title": "Other"}),
    Row(f"POST {R}members/", OWNER_AND_ADMINS, 302, {"username": "outsider"}),
    Row(f"POST {R}members/", OWNER_AND_ADMINS, 302, {"remove": "colleague"}),
    Row(f"POST {R}members/", OWNER_AND_ADMINS, 302, {"open_to_all": "yes"}),
    Row(f"POST {R}data/", EDITING_MEMBERS, 302, {"file": zipped}, audited=False),
    Row(f"POST {R}data/experience/", EDITING_MEMBERS, 302, {"file": table_file}, audited=False),
    Row(f"POST {R}data/experience/paste/", EDITING_MEMBERS, 302, {"cells": EXPERIENCE}, audited=False),
    Row("POST /reviews/{book}/data/optional-parts/", EDITING_MEMBERS, 302, {"add": "periods"}),
    # The table is in use, so even an admin is refused: a purge deletes files, which no test could undo.
    Row(
        f"POST {R}uploads/{{table}}/purge/", OWNER_AND_ADMINS | {"analyst": 403}, 200, {"reason": "Why"}, audited=False
    ),
    Row(f"POST {R}data/experience/remove/", EDITING_MEMBERS, 302),
    Row("GET /reviews/{book}/data/bureau_loss_costs/adopt/" + SOURCE_QUERY, MEMBERS),
    Row("POST /reviews/{book}/data/bureau_loss_costs/adopt/" + SOURCE_QUERY, EDITING_MEMBERS, 302),
    Row(f"POST {R}assumptions/", EDITING_MEMBERS, 302, {"key:load": "cars", "new:load": "1.1"}),
    Row(f"POST {R}edits/", EDITING_MEMBERS, 200, STAGED),
    Row(f"POST {R}edits/preview/", EDITING_MEMBERS, 200, STAGED, audited=False),
    Row(f"POST {R}edits/undo/", EDITING_MEMBERS, 200, {"undone": "2"}),
    *reads(MEMBERS, R, "audit/restore/"),
    Row(f"POST {R}audit/restore/", EDITING_MEMBERS, 302, {"restored": "1", "reason": "Why"}),
    Row(f"POST {R}selections/new/", EDITING_MEMBERS, 302, SELECTION_FORM),
    Row(f"POST {R}selections/preview/", EDITING_MEMBERS, 200, SELECTION_FORM, audited=False),
    Row(f"POST {R}selections/withdraw/", EDITING_MEMBERS, 302, {"selection": "{selection}"}),
    Row(f"POST {R}selections/confirm/", EDITING_MEMBERS, 302, {"selection": "{selection}"}),
    *reads(MEMBERS, R + "formula/", f"?target={CARS}", f"reference/?target={CARS}&picked={TRUCKS}"),
    Row(f"POST {R}formula/", EDITING_MEMBERS, 302, FORMULA_FORM),
    Row(f"POST {R}formula/preview/", EDITING_MEMBERS, 200, FORMULA_FORM, audited=False),
    *reads(MEMBERS, SHEETS, "", "salvage/"),
    Row(f"POST {SHEETS}", EDITING_MEMBERS, 302, {"action": "create", "title": "Other"}),
    Row(f"POST {R}worksheets/", EDITING_MEMBERS, 302, {"action": "copy", "source": "{with_worksheet}/salvage"}),
    Row(f"POST {SHEETS}salvage/", EDITING_MEMBERS, 302, {"action": "paste", "cells": "Year\tPaid\n2023\t5"}),
    Row(f"POST {SHEETS}salvage/", EDITING_MEMBERS, 302, {"action": "add-column", "label": "New", "format": "ratio"}),
    Row(f"POST {SHEETS}salvage/", EDITING_MEMBERS, 302, {"action": "remove"}),
    Row(f"POST {R}scenarios/", EDITING_MEMBERS, 302, {"action": "discard", "scenario": "{scenario}"}),
    Row(f"POST {R}scenarios/{{scenario}}/", EDITING_MEMBERS, 302, {"name": "load", "value": "1.2"}),
    Row(f"POST {R}scenarios/selections/", EDITING_MEMBERS, 302, SELECTION_FORM | {"scenario": "{scenario}"}),
    Row(f"POST {R}year-to-year/", EDITING_MEMBERS, 302, {"prior": "{other}"}),
    Row(f"GET {R}year-to-year/next/", EDITING_MEMBERS),
    Row(f"POST {R}year-to-year/next/", EDITING_MEMBERS, 302, {"title": "Next"}),
    Row(f"POST {R}year-to-year/carried-over/", EDITING_MEMBERS, 302, {"decline": "{proposal}"}),
    Row(f"POST {R}comments/", EDITING_MEMBERS, 302, {"figure": CARS, "text": "Why?"}),
    Row(f"POST {R}comments/{{comment}}/resolve/", EDITING_MEMBERS, 302),
    Row(f"POST {R}exports/", MEMBERS, 302, {"format": "pdf"}, audited=False),
    *reads(MEMBERS, R, "judgments/", "judgments/?ranked=1", "coverage/", "search/?q=trucks"),
    Row("POST /reviews/{judged}/judgments/", EDITING_MEMBERS, 302, {"judgment": "{open_judgment}", "reason": "Why"}),
    Row("POST /reviews/{judged}/coverage/", EDITING_MEMBERS, 302, {"reopen": "{accepted_judgment}"}),
    Row(f"GET {R}sign-off/checks/", MEMBERS),
    Row("POST /reviews/{checked}/sign-off/checks/", EDITING_MEMBERS, 302, {"check": "{open_check}", "reason": "Why"}),
    Row("POST /reviews/{checked}/sign-off/checks/", EDITING_MEMBERS, 302, {"reopen": "{accepted_check}"}),
    Row(f"POST {R}sign-off/", EDITING_MEMBERS, 302, {"step": "submit"}),
    Row("POST /reviews/{submitted}/sign-off/", APPROVING_MEMBERS, 302, {"step": "send-back", "comment": "No"}),
    Row(
        "POST /reviews/{submitted}/sign-off/",
        APPROVING_MEMBERS,
        302,
        {"step": "approve", "fingerprint": "{fingerprint}"},
    ),
    Row("POST /reviews/{approved}/sign-off/", EDITING_MEMBERS, 302, {"step": "file", "number": "F-2"}),
    Row(f"POST {R}sign-off/particulars/", EDITING_MEMBERS, 302, {"organisation": "Ours"}),
    Row(f"POST {R}sign-off/narrative/scope/", EDITING_MEMBERS, 302, {"text": "Other."}),
    Row(f"POST {R}sign-off/preview/", EDITING_MEMBERS, 200, {"text": "Other."}, audited=False),
    Row(f"POST {R}sign-off/revisions/", EDITING_MEMBERS, 302, REVISION),
    Row(f"POST {FILED}filings/{{filing}}/", EDITING_MEMBERS, 302, DISPOSITION),
    # A batch
    Row("POST /batches/new/", EDITORS, 302, {"start": "file", "file": batch_zip}),
    *reads(MEMBERS, B, "", "tables/", "tables/{shared}/file/", "exports/", "audit/", "details/"),
    Row(f"GET {B}exports/{{batch_export}}/file/", WHOEVER_ASKED),
    Row(f"POST {B}", EDITING_MEMBERS, 302),
    Row(f"POST {B}exports/", MEMBERS, 302, {"format": "csv"}),
    Row(f"POST {B}tables/", OWNER_AND_ADMINS, 302, {"name": "experience", "file": shared_file}),
    Row(f"POST {B}tables/", OWNER_AND_ADMINS, 302, {"remove": "experience"}),
    Row(f"POST {B}details/", OWNER_AND_ADMINS, 302, {"do": "rename", "title": "Other"}),
    Row(f"POST {B}details/", OWNER_AND_ADMINS, 302, {"do": "import", "file": batch_zip}),
    Row(f"POST {B}details/", OWNER_AND_ADMINS, 302, {"do": "add", "review": "{other}"}),
    Row(f"POST {B}details/", OWNER_AND_ADMINS, 302, {"do": "member", "username": "outsider"}),
    Row(f"POST {B}details/", EDITING_MEMBERS, 302, {"do": "remove", "review": "{state}"}),
]

V1 = "/api/v1/"
R, FILED, B = f"{V1}reviews/{{review}}/", f"{V1}reviews/{{filed}}/", f"{V1}batches/{{batch}}/"
SUBMITTED, SCENARIO = f"{V1}reviews/{{submitted}}/sign-off/", f"{R}scenarios/{{scenario}}/"
CHECKS = f"{V1}reviews/{{checked}}/checks/"
SHEETS = f"{V1}reviews/{{with_worksheet}}/worksheets/"
API = [
    *reads(USERS, V1, "me/", "me/tokens/", "reviews/", "batches/", "filings/", "schema/"),
    *reads(USERS, V1 + "review-types/", "", "toy/", "toy/input-workbook/"),
    Row(f"PUT {V1}me/password/", USERS, 204, NEW_PASSWORD),
    Row(f"POST {V1}me/tokens/", USERS, 201),
    Row(f"DELETE {V1}me/tokens/{{own_token}}/", USERS, 204),
    *reads(ADMINS, V1, "audit/", "users/", "users/colleague/", "users/colleague/tokens/"),
    Row(f"POST {V1}users/", ADMINS, 201, {"username": "new", "role": "admin"}),
    Row(f"PATCH {V1}users/colleague/", ADMINS, 200, {"role": "admin"}),
    Row(f"POST {V1}users/colleague/password/", ADMINS),
    Row(f"DELETE {V1}users/colleague/lock/", ADMINS, 204),
    Row(f"DELETE {V1}users/colleague/tokens/{{token}}/", ADMINS, 204),
    Row(f"POST {V1}reviews/", EDITORS, 201, {"type": "toy"}),
    Row(f"POST {V1}uploads/", EDITING_MEMBERS, 202, {"file": zipped, "review": "{review}"}, audited=False),
    Row(f"GET {V1}uploads/{{upload}}/", WHOEVER_ASKED),
    Row(f"DELETE {V1}uploads/{{upload}}/", WHOEVER_ASKED, 204, audited=False),
    Row(f"POST {V1}uploads/{{upload}}/answers/", WHOEVER_ASKED, 202, {"options": {}}, audited=False),
    Row(f"POST {V1}uploads/{{upload}}/accept/", WHOEVER_ASKED),
    # A review
    *reads(MEMBERS, R, "", "runs/", "members/", "assumptions/", "defaults/", "findings/", "audit/", "audit/file/"),
    *reads(MEMBERS, R, "tables/", "tables/experience/", "tables/experience/file/", "input-workbook/", "input-folder/"),
    *reads(MEMBERS, R, "figures/", "contents/", "exhibits/", "exhibits/summary/", "exhibits/summary/numbers/"),
    *reads(MEMBERS, R, f"explanation/?figure={TRUCKS}", "selections/", "selections/{selection}/", "confirmations/"),
    *reads(MEMBERS, R, "scenarios/", "scenarios/comparison/", "scenarios/{scenario}/", "comments/"),
    *reads(MEMBERS, SCENARIO, "exhibits/", "exhibits/summary/"),
    *reads(MEMBERS, R, "what-matters/", "why-this-change/"),
    *reads(MEMBERS, R, "next/", "carried-over/", "proposals/", "comparison/"),
    *reads(MEMBERS, R, "exports/", "exports/{export}/", "exports/{export}/file/"),
    *reads(MEMBERS, R, "sign-off/", "checks/", "wording/", "narrative/", "prior-revisions/"),
    *reads(MEMBERS, V1 + "reviews/{with_records}/", "exhibits/reconciliation.book/records/no-policy/"),
    *reads(MEMBERS, FILED, "exhibits/indication.book/charts/0/", "filings/", "filing-jobs/{job}/"),
    *reads(MEMBERS, FILED + "filings/{filing}/", "", "figures/", "files/pdf/", "files/inputs/", "manual-pages/"),
    Row(f"PATCH {R}", EDITING_MEMBERS, 200, {"title": "Other"}),
    Row(f"POST {R}import/", EDITING_MEMBERS, 200, {"file": zipped}),
    Row(f"POST {R}runs/", EDITING_MEMBERS),
    Row(f"PUT {R}members/outsider/", OWNER_AND_ADMINS),
    Row(f"DELETE {R}members/colleague/", OWNER_AND_ADMINS),
    Row(f"GET {R}parts/", MEMBERS),
    Row(f"PUT {V1}reviews/{{book}}/parts/periods/", EDITING_MEMBERS),
    Row(f"DELETE {V1}reviews/{{book}}/parts/periods/", EDITING_MEMBERS, audited=False),
    Row(f"PUT {R}sharing/", OWNER_AND_ADMINS, 200, {"open_to_all": True}),
    Row(f"PUT {R}tables/experience/", EDITING_MEMBERS, 200, {"file": table_file}),
    Row(f"DELETE {R}tables/experience/", EDITING_MEMBERS),
    Row(f"GET {V1}reviews/{{book}}/tables/bureau_loss_costs/adoption/{SOURCE_QUERY}", MEMBERS),
    Row(f"POST {V1}reviews/{{book}}/tables/bureau_loss_costs/adoption/", EDITING_MEMBERS, 200, SOURCE),
    Row(f"PATCH {R}assumptions/", EDITING_MEMBERS, 200, {"assumptions": {"all": {"load": 1.1}}}),
    Row(f"POST {R}edits/", EDITING_MEMBERS, 200, {"selections": [SELECTION], "reason": "Why"}),
    Row(f"POST {R}restore/", EDITING_MEMBERS, 200, {"version": 1, "reason": "Why"}),
    Row(f"POST {R}selections/", EDITING_MEMBERS, 201, SELECTION),
    Row(f"POST {R}selections/preview/", EDITING_MEMBERS, 200, SELECTION, audited=False),
    Row(f"DELETE {R}selections/{{selection}}/", EDITING_MEMBERS),
    *reads(MEMBERS, SHEETS, "", "salvage/", "salvage/values/"),
    Row(f"POST {SHEETS}", EDITING_MEMBERS, 201, NEW_WORKSHEET),
    Row(f"PATCH {SHEETS}salvage/", EDITING_MEMBERS, 200, {"title": "Other"}),
    Row(f"DELETE {SHEETS}salvage/", EDITING_MEMBERS),
    Row(f"PUT {SHEETS}salvage/values/", EDITING_MEMBERS, 200, WORKSHEET_VALUES),
    Row(f"POST {R}worksheet-copies/", EDITING_MEMBERS, 201, {"from_review": "{with_worksheet}", "name": "salvage"}),
    Row(f"POST {R}confirmations/", EDITING_MEMBERS, 200, {"selections": ["{selection}"]}),
    Row(f"POST {CHECKS}accept/", EDITING_MEMBERS, 200, {"keys": ["{open_check}"], "reason": "Why"}),
    Row(f"POST {CHECKS}reopen/", EDITING_MEMBERS, 200, {"keys": ["{accepted_check}"]}),
    Row(f"POST {R}scenarios/", EDITING_MEMBERS, 201, {"name": "Other"}),
    Row(f"PATCH {SCENARIO}", EDITING_MEMBERS, 200, {"name": "Other"}),
    Row(f"DELETE {SCENARIO}", EDITING_MEMBERS),
    Row(f"PATCH {SCENARIO}assumptions/", EDITING_MEMBERS, 200, {"assumptions": {"all": {"load": 1.2}}}),
    Row(f"DELETE {SCENARIO}assumptions/?key=cars&name=load", EDITING_MEMBERS),
    Row(f"POST {SCENARIO}selections/", EDITING_MEMBERS, 201, SELECTION),
    Row(f"DELETE {SCENARIO}selections/{{departure}}/", EDITING_MEMBERS),
    Row(f"POST {SCENARIO}adopt/", EDITING_MEMBERS, 200, {"reason": "Why"}),
    Row(f"POST {R}next/", EDITING_MEMBERS, 201),
    Row(f"POST {R}carried-over/", EDITING_MEMBERS),
    Row(f"POST {R}proposals/accept/", EDITING_MEMBERS, 200, {"proposals": ["{proposal}"], "reason": "Why"}),
    Row(f"POST {R}proposals/decline/", EDITING_MEMBERS, 200, {"proposals": ["{proposal}"]}),
    Row(f"PUT {R}prior/", EDITING_MEMBERS, 200, {"prior": "{other}"}),
    Row(f"POST {R}comments/", EDITING_MEMBERS, 201, {"figure": CARS, "text": "Why?"}),
    Row(f"POST {R}comments/{{comment}}/resolve/", EDITING_MEMBERS),
    Row(f"POST {R}exports/", MEMBERS, 202, {"format": "pdf"}, audited=False),
    Row(f"POST {R}sign-off/submit/", EDITING_MEMBERS),
    Row(f"POST {SUBMITTED}send-back/", APPROVING_MEMBERS, 200, {"comment": "No"}),
    Row(f"POST {SUBMITTED}approve/", APPROVING_MEMBERS, 200, {"fingerprint": "{fingerprint}"}),
    Row(f"POST {V1}reviews/{{approved}}/filings/", EDITING_MEMBERS, 202, {"number": "F-2"}),
    Row(f"PUT {FILED}filings/{{filing}}/disposition/", EDITING_MEMBERS, 200, DISPOSITION),
    Row(f"PATCH {R}wording/", EDITING_MEMBERS, 200, {"organisation": "Ours"}),
    Row(f"POST {R}wording/preview/", MEMBERS, 200, {"text": "Other."}, audited=False),
    Row(f"PUT {R}narrative/scope/", EDITING_MEMBERS, 200, {"text": "Other."}),
    Row(f"DELETE {R}narrative/scope/", EDITING_MEMBERS),
    Row(f"PUT {R}prior-revisions/", EDITING_MEMBERS, 200, {"entered": [REVISION]}),
    # A batch
    Row(f"POST {V1}batches/", EDITORS, 201, {"file": batch_zip}),
    Row(f"POST {V1}batches/", EDITORS | {"outsider": 400}, 201, {"title": "New", "reviews": ["{other}"]}),
    *reads(MEMBERS, B, "", "tables/", "tables/experience/file/", "audit/"),
    *reads(WHOEVER_ASKED, B + "exports/{batch_export}/", "", "file/"),
    Row(f"POST {B}runs/", EDITING_MEMBERS, 202),
    Row(f"POST {B}exports/", MEMBERS, 202, {"formats": ["csv"]}),
    Row(f"PATCH {B}", OWNER_AND_ADMINS, 200, {"title": "Other"}),
    Row(f"POST {B}import/", OWNER_AND_ADMINS, 200, {"file": batch_zip}),
    Row(f"PUT {B}tables/experience/", OWNER_AND_ADMINS, 200, {"file": shared_file}),
    Row(f"DELETE {B}tables/experience/", OWNER_AND_ADMINS),
    Row(f"POST {B}reviews/", OWNER_AND_ADMINS, 200, {"reviews": ["{other}"]}),
    Row(f"PUT {B}members/outsider/", OWNER_AND_ADMINS),
    Row(f"DELETE {B}reviews/{{state}}/", EDITING_MEMBERS),
]

ROWS = PAGES + API
