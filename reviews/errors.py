"""How a service says no. Each message is fit to show to the user as it is.

A review that the user may not see raises `Review.DoesNotExist`, and one that they may see but
not change raises Django's `PermissionDenied`.
"""

from collections.abc import Iterable

from exhibits import Finding


class ServiceError(Exception):
    """The request was not carried out, and nothing stored has changed."""

    status = 400

    def __init__(self, message: str, *, findings: Iterable[Finding] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.findings = list(findings)


class Refused(ServiceError):
    """The input is at fault. `findings` say where, and what to do."""


class NotReady(ServiceError):
    """The review has no current figures to act on."""

    status = 409


class StaleEdit(ServiceError):
    """The review has changed since the user last saw it."""

    status = 412

    def __init__(self, *, current_version: int, seen_version: int, of: str = "review") -> None:
        super().__init__(
            f"This {of} is now at version {current_version}, and your change was made against "
            f"version {seen_version}. Nothing was saved: look at what changed, then save again."
        )
        self.current_version = current_version


class NotStored(ServiceError):
    """A file could not be written, most often because the disk is full."""

    status = 507

    def __init__(self, error: OSError) -> None:
        super().__init__(
            f"The server could not write a file ({error.strerror or error}). Nothing was saved. "
            "Ask an admin to check its disk, then try again."
        )


class DatabaseDown(ServiceError):
    status = 503

    def __init__(self) -> None:
        super().__init__(
            "The database is down, busy or out of space. Try again shortly, and tell an admin if this goes on."
        )


class DamagedFigures(NotReady):
    """A run's figures cannot be read. Unlike other stored files, they can be made again from the inputs."""

    def __init__(self, *, review_id: int, version: int) -> None:
        super().__init__(
            f"The stored figures of review {review_id} are missing or damaged. Its data, assumptions and selections "
            "are kept apart from them, so recalculate the review to get its figures back."
        )
        self.review_to_recalculate, self.version = review_id, version


class DamagedFile(ServiceError):
    """A stored file is not as it was written."""

    status = 500

    def __init__(self, name: str, fault: str) -> None:
        super().__init__(f"The stored file {name} {fault}. Ask an admin to restore it from a backup.")
