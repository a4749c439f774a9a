"""The pages. A new one is a line here, and one in `views.navigation` if it has a tab."""

from django.contrib.auth.views import LoginView, LogoutView
from django.urls import include, path

from reviews.views import (
    assumptions,
    audit,
    comments,
    exhibit_pages,
    exports,
    home,
    inspector,
    selections,
    summary,
    tables,
    uploads,
)

_OF_A_REVIEW = [
    path("", summary.summary, name="review"),
    path("state/", summary.state, name="review-state"),
    path("recalculate/", summary.recalculate, name="recalculate"),
    path("details/", summary.edit_details, name="details"),
    path("exhibits/", exhibit_pages.contents, name="exhibits"),
    path("exhibits/<str:name>/", exhibit_pages.exhibit_page, name="exhibit"),
    path("runs/<int:run_id>/<str:name>/chart-<int:number>.svg", exhibit_pages.chart, name="chart"),
    path("runs/<int:run_id>/<str:name>/numbers.tsv", exhibit_pages.clipboard, name="clipboard"),
    path("figure/", inspector.panel, name="figure"),
    path("figure/trace/", inspector.trace, name="trace"),
    path("data/", tables.table_list, name="tables"),
    path("data/<str:name>/", tables.table_page, name="table"),
    path("data/<str:name>/remove/", tables.remove, name="remove-table"),
    path("data/<str:name>/paste/", uploads.paste, name="paste-table"),
    path("inputs.xlsx", uploads.download_inputs, {"extension": "xlsx"}, name="input-workbook"),
    path("inputs.zip", uploads.download_inputs, {"extension": "zip"}, name="input-folder"),
    path("uploads/<int:version_id>/", tables.download, name="download-table"),
    path("assumptions/", assumptions.assumptions_page, name="assumptions"),
    path("selections/", selections.selection_list, name="selections"),
    path("selections/new/", selections.add, name="new-selection"),
    path("selections/preview/", selections.preview, name="preview-selection"),
    path("selections/withdraw/", selections.withdraw, name="withdraw-selections"),
    path("selections/confirm/", selections.confirm, name="confirm-selections"),
    path("comments/", comments.comment_list, name="comments"),
    path("comments/<int:comment_id>/resolve/", comments.resolve, name="resolve-comment"),
    path("audit/", audit.audit_page, name="audit"),
    path("audit/trail.csv", audit.download, name="download-audit"),
    path("exports/", exports.export_list, name="exports"),
    path("exports/<int:export_id>/", exports.progress, name="export"),
    path("exports/<int:export_id>/file/", exports.download, name="download-export"),
]

urlpatterns = [
    path("", home.review_list, name="reviews"),
    path("sign-in/", LoginView.as_view(template_name="reviews/sign_in.html"), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("reviews/new/", home.new_review, name="new-review"),
    path("uploads/<int:upload_id>/", uploads.preview, name="upload"),
    path("review-types/<str:name>/inputs.xlsx", uploads.blank_workbook, name="blank-workbook"),
    path("reviews/<int:pk>/", include(_OF_A_REVIEW)),
]
