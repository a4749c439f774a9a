"""One of everything that a route can name. The analyst owns it all; the viewer and the approver are members."""

from axes.models import AccessAttempt

from reviews.models import Batch, Membership, Review
from reviews.services.accounts import users
from reviews.services.batches import batches
from reviews.services.batches import exports as batch_exports
from reviews.services.filing import exports, filings, narrative, sign_off
from reviews.services.inputs import imports, tables, uploads
from reviews.services.next_review import checklist, roll_forward
from reviews.services.scenarios import scenarios
from reviews.services.selections import checks, comments, selections
from tests.conftest import PASSWORD
from tests.toy import CARS, EXPERIENCE, NEXT_EXPERIENCE, SETTINGS, TRUCKS, csv, selection_toml, zipped
from tests.toy_batch import batch_zip

# The outsider has a high role and is a member of nothing. The colleague is only ever acted upon.
ROLES = {name: name for name in ("viewer", "analyst", "approver", "admin")} | {"outsider": "approver"}
LOSS_COSTS = "segment,class,exposures,current,loss_cost\nbook,001,30,100,60\n"
RECORDS = 'type = "rate-indication"\n[assumptions.all]\nevaluation_date = 2024-12-31\n'
CLAIMS = "segment,accident_date,paid\nbook,2024-03-01,100\n"
WORKSHEET = '\n[[worksheets]]\nname = "salvage"\ncolumns = [{key = "paid"}, {key = "twice", formula = "2"}]\n'


class World:
    def __init__(self):
        roles = ROLES | {"colleague": "analyst"}
        self.users = {
            name: users.create_user(actor=None, username=name, role=role, password=PASSWORD)
            for name, role in roles.items()
        }
        self.tokens = {name: users.create_token(actor=None, user=user) for name, user in self.users.items()}
        self.analyst, self.ids = self.users["analyst"], {"token": self.tokens["colleague"][:8]}
        AccessAttempt.objects.create(username="colleague", ip_address="192.0.2.1", failures_since_start=5)
        for make in (self._review, self._sign_off, self._checks, self._judgments, self._batch):
            made = make()
            self.ids |= {name: getattr(each, "pk", each) for name, each in made.items()}
        for review in Review.objects.all():
            self._share(review)
        self.versions = {
            "reviews": dict(Review.objects.values_list("pk", "version")),
            "batches": dict(Batch.objects.values_list("pk", "version")),
        }

    def _share(self, review):
        for name in ("viewer", "approver", "colleague"):
            Membership.objects.get_or_create(review=review, user=self.users[name])
        return review

    def _edit(self, review, actor="analyst"):
        review.refresh_from_db()
        return {"review_id": review.pk, "actor": self.users[actor], "seen_version": review.version}

    def _toy(self, settings=SETTINGS, **tables):
        file = zipped(settings, **tables)
        return self._share(imports.import_review(actor=self.analyst, file=file, filename="toy.zip"))

    def _review(self):
        """Rolled forward from a prior, with a proposal to decide and a selection to confirm."""
        prior = self._toy(SETTINGS + selection_toml(CARS, 0.01))
        review = roll_forward.carry_over(**self._edit(prior), table_names=["experience"])
        selection = selections.add_selection(**self._edit(review), figure=TRUCKS, kind="cap", max=0.1, reason="Why")
        tables.upload_table(**self._edit(review), name="experience", file=csv(NEXT_EXPERIENCE), filename="next.csv")
        departure = scenarios.Departure(CARS, "value", 0.02)
        scenario = scenarios.create_scenario(**self._edit(review), departures=[departure], values={"cars": {"load": 1}})
        narrative.edit_section(**self._edit(review), key="scope", text="Ours.")
        review.refresh_from_db()
        mine = {"review_id": review.pk, "actor": self.analyst}
        return {
            "review": review,
            "other": self._toy(),
            "with_worksheet": self._toy(SETTINGS + WORKSHEET),
            "with_records": self._toy(RECORDS, experience=None, claim_records=CLAIMS),
            "selection": selection,
            "scenario": scenario,
            "departure": scenario.selections.get(),
            "proposal": review.proposals.get(),
            "run": review.good_run,
            "table": review.tables.current().get(),
            "comment": comments.add_comment(**mine, figure=TRUCKS, text="Why?"),
            "export": exports.request_export(**mine, format="csv"),
            "upload": uploads.send(**mine, file=csv(EXPERIENCE), filename="again.csv", table="experience"),
        }

    def _sign_off(self):
        """The toy has no chart and no manual page, so the filed review and the one that adopts from it are examples."""
        submitted, approved = self._toy(), self._toy()
        filed, book = (self._share(imports.import_example(actor=self.analyst, name="rate-indication")) for _ in "12")
        for review in (filed, book):
            tables.upload_table(**self._edit(review), name="bureau_loss_costs", file=csv(LOSS_COSTS), filename="a.csv")
        for review in (submitted, approved, filed):
            sign_off.submit(**self._edit(review))
        for review in (approved, filed):
            sign_off.approve(**self._edit(review, "approver"), fingerprint=self._fingerprint(review))
        job = filings.request_filing(**self._edit(filed), number=filed.filing or "F-1")
        made = {"submitted": submitted, "approved": approved, "filed": filed, "book": book, "job": job}
        frozen = {"filing": filed.filings.get(), "filed_run": filed.good_run_id}
        return made | frozen | {"fingerprint": self._fingerprint(submitted)}

    def _checks(self):
        """Each file that is no table of the toy's draws a check."""
        file = zipped(one=EXPERIENCE, other=EXPERIENCE)
        review = imports.import_review(actor=self.analyst, file=file, filename="toy.zip")
        review.refresh_from_db()
        accepted, still_open, *_ = (finding.key for finding in checks.of(review).open)
        checks.accept_checks(**self._edit(review), keys=[accepted], reason="Why")
        return {"checked": review, "accepted_check": accepted, "open_check": still_open}

    def _judgments(self):
        review = self._toy()
        review.refresh_from_db()
        accepted, still_open, *_ = (status.item.key for status in checklist.of(review))
        checklist.accept(**self._edit(review), keys=[accepted], reason="Why")
        return {"judged": review, "accepted_judgment": accepted, "open_judgment": still_open}

    def _fingerprint(self, review):
        review.refresh_from_db()
        return sign_off.SignOffStatus(review, self.users["approver"]).fingerprint

    def _batch(self):
        batch, other = (batches.import_batch(actor=self.analyst, file=batch_zip(), filename="b.zip") for _ in "12")
        return {
            "batch": batch,
            "other_batch": other,
            "state": batch.reviews.first(),
            "shared": batch.tables.get(),
            "batch_export": batch_exports.request_export(batch_id=batch.pk, actor=self.analyst, formats=["csv"]),
        }
