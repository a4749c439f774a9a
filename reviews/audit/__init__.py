"""The audit trail: a hash chain of events, which the database lets no one change."""

from reviews.audit.chain import append, record
from reviews.audit.verification import Verdict, verify

__all__ = ["Verdict", "append", "record", "verify"]
