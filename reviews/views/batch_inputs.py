"""What a batch is made of: its shared tables and its reviews."""

from django.core.exceptions import BadRequest
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize

import exhibits
from reviews import storage
from reviews.errors import ServiceError
from reviews.forms.batches import BatchTitleForm, BatchZipForm, SharedTableForm
from reviews.models import Batch, User
from reviews.services.base.validation import refusing_bad_input
from reviews.services.batches import batches, shared_tables
from reviews.services.batches.edit import require_manager
from reviews.views.base import posted_ids, user_of
from reviews.views.batches import batch_page, batch_view, edit, refused, saved


@batch_view(writes=True)
def table_list(request: HttpRequest, batch: Batch) -> HttpResponse:
    with refusing_bad_input():
        kind = exhibits.review_type(batch.type)
    if request.method == "POST":
        require_manager(batch, user_of(request))
    uploading, refusal = request.method == "POST" and "remove" not in request.POST, None
    form = SharedTableForm(kind, request.POST, request.FILES) if uploading else SharedTableForm(kind)
    try:
        if "remove" in request.POST:
            shared_tables.remove(**edit(request, batch), name=request.POST["remove"])
            return saved(request, batch, "It is no longer shared. Recalculate to take its rows out of the reviews.")
        if form.is_valid():
            file = form.cleaned_data["file"]
            now = shared_tables.upload(
                **edit(request, batch),
                name=form.cleaned_data["name"],
                file=file,
                filename=file.name,
                reason=form.cleaned_data["reason"],
                options=form.read_options(),
            )
            changed = now.version != batch.version
            return saved(
                request, batch, "Shared. Recalculate to use it." if changed else "Those rows are shared already."
            )
    except ServiceError as error:
        refusal = refused(error)
    shared = shared_tables.current(batch)
    rows = [(spec, shared[spec.name]) for spec in kind.tables if spec.name in shared]
    return batch_page(request, batch, "tables", {"rows": rows, "form": form, "refusal": refusal})


@batch_view()
def download(request: HttpRequest, batch: Batch, table_id: int) -> FileResponse:
    table = batch.tables.get(pk=table_id)
    return storage.download(str(table.upload), table.filename)


@batch_view(writes=True)
def makeup(request: HttpRequest, batch: Batch) -> HttpResponse:
    """Its title, reviews and members, as the posted `do` says."""
    actor, do, refusal = user_of(request), request.POST.get("do"), None
    form = BatchTitleForm(request.POST if do == "rename" else None, initial={"title": batch.title})
    upload = BatchZipForm(request.POST, request.FILES) if do == "import" else BatchZipForm()
    if request.method == "POST" and not form.errors and not upload.errors:
        try:
            message = _change(request, batch)
            still_seen = Batch.objects.visible_to(actor).filter(pk=batch.pk).exists()
            if not still_seen:
                return redirect("batches")
            return saved(request, batch, message, "batch" if do in ("import", "add") else "batch-details")
        except ServiceError as error:
            refusal = refused(error)
    context = {
        "form": form,
        "upload": upload,
        "refusal": refusal,
        "reviews": batch.reviews.editable_by(actor).order_by("state", "title"),
        "candidates": batches.candidates(actor, batch),
        "others": User.objects.filter(is_active=True).exclude(pk=actor.pk),
    }
    return batch_page(request, batch, "details", context)


def _change(request: HttpRequest, batch: Batch) -> str:
    asked, chosen = edit(request, batch), posted_ids(request, "review")
    match request.POST.get("do"):
        case "rename":
            batches.rename(**asked, title=request.POST["title"])
            return "Renamed."
        case "import":
            file = request.FILES["file"]
            batches.import_into(**asked, file=file, filename=file.name)  # type: ignore[arg-type,union-attr]
            return "The zip is read."
        case "add":
            batches.add_reviews(**asked, review_ids=chosen)
            return "Added."
        case "remove" if chosen:
            batches.remove_review(**asked, review_id=chosen[0])
            return "The review is out of the batch, and keeps its tables."
        case "member":
            count = batches.add_member(**asked, username=request.POST.get("username", ""))
            return f"Added to {count} review{pluralize(count)}." if count else "They are in every review that you own."
    raise BadRequest("The form does not say what to do.")
