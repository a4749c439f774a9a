"""What is stored. Nothing here writes: every write is a function in `reviews.services`."""

from reviews.models.acceptances import Acceptance
from reviews.models.audit import AuditEvent, AuditHead
from reviews.models.batches import Batch, BatchExport, BatchStep, SharedTable
from reviews.models.comments import Comment, Confirmation
from reviews.models.filings import Approval, Disposition, Filing, FilingJob, Paperwork
from reviews.models.inputs import Assumption, Selection, TableVersion
from reviews.models.jobs import Job
from reviews.models.review import Membership, Review
from reviews.models.runs import Export, Run
from reviews.models.scenarios import Carryover, Proposal, Scenario, ScenarioAssumption, ScenarioSelection
from reviews.models.uploads import Upload
from reviews.models.users import Role, User
from reviews.models.worksheets import WorksheetVersion

__all__ = [
    "Acceptance",
    "Approval",
    "Assumption",
    "AuditEvent",
    "AuditHead",
    "Batch",
    "BatchExport",
    "BatchStep",
    "Carryover",
    "Comment",
    "Confirmation",
    "Disposition",
    "Export",
    "Filing",
    "FilingJob",
    "Job",
    "Membership",
    "Paperwork",
    "Proposal",
    "Review",
    "Role",
    "Run",
    "Scenario",
    "ScenarioAssumption",
    "ScenarioSelection",
    "Selection",
    "SharedTable",
    "TableVersion",
    "Upload",
    "User",
    "WorksheetVersion",
]
