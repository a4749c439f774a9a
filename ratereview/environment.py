"""What the settings read from the environment and from the home folder."""

import os
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured


def home() -> Path:
    """The folder for stored files and, unless `DATABASE_URL` is set, the database."""
    path = Path(os.environ.get("RATEREVIEW_HOME") or "~/.ratereview").expanduser().resolve()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot make the folder {path}: {error.strerror}. Set RATEREVIEW_HOME to a folder that you can write to."
        ) from error
    return path


def secret_key(folder: Path) -> str:
    """`RATEREVIEW_SECRET_KEY`, or else a random key made once for this install."""
    if key := os.environ.get("RATEREVIEW_SECRET_KEY"):
        return key
    path = folder / "secret-key"
    if not path.exists():
        _write_once(path, secrets.token_urlsafe(48))
    return path.read_text(encoding="ascii").strip()


def _write_once(path: Path, text: str) -> None:
    # Linking a finished file lets processes that start together agree on one whole key.
    draft = path.with_name(f".{path.name}-{secrets.token_hex(4)}")
    try:
        draft.touch(mode=0o600)
        draft.write_text(text, encoding="ascii")
        try:
            with suppress(FileExistsError):
                os.link(draft, path)
        except OSError:  # a file system without hard links
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def database(folder: Path) -> dict[str, Any]:
    """PostgreSQL by `DATABASE_URL`, or else SQLite in the home folder."""
    config: dict[str, Any] = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": folder / "ratereview.sqlite3",
    }
    if url := os.environ.get("DATABASE_URL"):
        try:
            config = dict(dj_database_url.parse(url))
        except ValueError as error:
            raise ImproperlyConfigured(
                "DATABASE_URL cannot be read. Write it as postgres://user:password@host:5432/name, "
                "with any punctuation in the password percent-encoded."
            ) from error
    if config["ENGINE"].endswith("sqlite3"):
        # Without IMMEDIATE, a transaction that reads and then writes fails at once as locked.
        options = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL;",
        }
    else:
        options = {"connect_timeout": 5}
    options.update(config.get("OPTIONS", {}))
    return config | {"OPTIONS": options, "CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}


def public_url() -> SplitResult | None:
    """The address that users type, if it is not the one that the server listens on."""
    text = os.environ.get("RATEREVIEW_URL")
    if not text:
        return None
    url = urlsplit(text)
    if url.scheme not in ("http", "https") or not url.hostname or url.path.strip("/"):
        raise ImproperlyConfigured(
            f"RATEREVIEW_URL is {text!r}. Give a scheme and a host, as in https://rates.example.com."
        )
    return url


def words(name: str) -> list[str]:
    """A comma-separated list."""
    return [word.strip() for word in os.environ.get(name, "").split(",") if word.strip()]


def whole_number(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise ImproperlyConfigured(f"{name} is {text!r}. Set it to a whole number above 0.")
    return int(text)
