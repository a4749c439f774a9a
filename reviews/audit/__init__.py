"""The audit trail: a hash chain of events, which the database lets no one change."""

from reviews.audit.chain import append, record
from reviews.audit.purges import PURGED, purged_files
from reviews.audit.verification import Verdict, verify

__all__ = ["PURGED", "Verdict", "append", "purged_files", "record", "verify"]
