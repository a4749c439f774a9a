"""The filing as a PDF."""

from exhibits.figures.memory import collector_paused
from exhibits.figures.result import Result
from exhibits.render.filing_details import FilingDetails
from exhibits.render.pdf.document import Filing
from exhibits.render.pdf.typeset import typeset


def render_pdf(result: Result, details: FilingDetails | None = None) -> bytes:
    """The filing of a calculated review: a draft, unless ``details`` say who approved it.

    Raises `InputError` if the calculation has errors.
    """
    details = details or FilingDetails()
    with collector_paused():
        document = Filing(result.raise_for_errors(), details).document()
    return typeset(document, details.date)
