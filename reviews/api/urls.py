from django.urls import include, path, re_path

from reviews.api.errors import no_such_route

app_name = "api"

_SUBJECTS = [
    "reviews",
    "tables",
    "uploads",
    "assumptions",
    "optional_parts",
    "selections",
    "edits",
    "worksheets",
    "explanations",
    "figures",  # after the longer routes under exhibits/, since an exhibit's name may hold a slash
    "scenarios",
    "what_matters",
    "next_review",
    "prior_review",
    "comments",
    "exports",
    "checks",
    "sign_off",
    "narrative",
    "filings",
    "adoption",
    "audit",
    "members",
    "accounts",
    "batches",
    "batch_files",
    "review_types",
    "docs",
]

urlpatterns = [
    *(path("", include(f"reviews.api.{subject}")) for subject in _SUBJECTS),
    re_path("", no_such_route, name="no-such-route"),
]
