"""What the settings read from the environment and from the home folder."""

import importlib.util
import ipaddress
import os
import secrets
import ssl
import zoneinfo
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qsl, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

_S3_OPTIONS = {"endpoint_url", "region_name"}
_BROKER_SCHEMES = ("memory", "redis", "rediss", "redis+socket", "socket", "sentinel", "amqp", "amqps", "pyamqp")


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
    try:
        if not path.exists():
            _write_once(path, secrets.token_urlsafe(48))
        return path.read_text(encoding="ascii").strip()
    except (OSError, UnicodeDecodeError) as error:
        raise ImproperlyConfigured(
            f"Cannot use the file {path}: {error}. Check its permissions, or set RATEREVIEW_SECRET_KEY."
        ) from error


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
    if not config["ENGINE"].endswith(("sqlite3", "postgresql")):
        raise ImproperlyConfigured("DATABASE_URL names a database other than PostgreSQL. Start it with postgres://.")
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


def file_storage() -> dict[str, Any]:
    """An S3 bucket by `RATEREVIEW_STORAGE_URL`, or else the home folder."""
    text = os.environ.get("RATEREVIEW_STORAGE_URL")
    if not text:
        return {"BACKEND": "reviews.storage.AtomicFileStorage"}
    url = _split(text)
    options = dict(parse_qsl(url.query)) if url else {}
    if url is None or url.scheme != "s3" or not url.hostname or url.username or options.keys() - _S3_OPTIONS:
        raise ImproperlyConfigured(
            "RATEREVIEW_STORAGE_URL cannot be read. Write it as s3://bucket/folder, with ?endpoint_url=URL or "
            "?region_name=NAME if need be. Give the keys in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
        )
    require_extra("RATEREVIEW_STORAGE_URL", "s3", "storages", "boto3")
    options |= {"bucket_name": url.netloc, "location": url.path.strip("/")}
    return {"BACKEND": "reviews.s3.BucketStorage", "OPTIONS": options}


def require_extra(setting: str, extra: str, *modules: str) -> None:
    if not all(map(importlib.util.find_spec, modules)):
        raise ImproperlyConfigured(f"{setting} needs more libraries. Install RateReview with its extra [{extra}].")


def public_url() -> SplitResult | None:
    """The address that users type, if it is not the one that the server listens on."""
    text = os.environ.get("RATEREVIEW_URL")
    if not text:
        return None
    url = _split(text)
    if url is None or url.scheme not in ("http", "https") or not url.hostname or url.path.strip("/"):
        raise ImproperlyConfigured(
            f"RATEREVIEW_URL is {text!r}. Give a scheme and a host, as in https://rates.example.com."
        )
    return url


def _split(text: str) -> SplitResult | None:
    try:
        url = urlsplit(text)
        _ = url.port  # raises if it is no number
    except ValueError:
        return None
    return url


def broker_url() -> str:
    text = os.environ.get("CELERY_BROKER_URL") or "memory://localhost/"
    scheme = text.partition("://")[0]
    is_redis_host = scheme in ("redis", "rediss")
    if scheme not in _BROKER_SCHEMES or (is_redis_host and _split(text) is None):
        # The value is not shown, since it may hold a password.
        raise ImproperlyConfigured(
            "CELERY_BROKER_URL cannot be read. Write it as redis://host:6379/0, or with rediss:// for TLS."
        )
    return text


def broker_tls(url: str) -> dict[str, Any] | bool:
    """Celery alone would accept any certificate. Options in the URL itself, such as ssl_ca_certs, take precedence."""
    if not url.startswith("rediss://"):
        return False
    return {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}


def networks(name: str) -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
    try:
        return [ipaddress.ip_network(word, strict=False) for word in words(name)]
    except ValueError as error:
        raise ImproperlyConfigured(
            f"{name} is {os.environ[name]!r}. List IP addresses or networks with commas, as in 127.0.0.1,192.0.2.0/24."
        ) from error


def time_zone() -> str:
    name = os.environ.get("RATEREVIEW_TIME_ZONE") or "UTC"
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise ImproperlyConfigured(
            f"RATEREVIEW_TIME_ZONE is {name!r}, which is no time zone. Use a name such as America/Chicago."
        ) from error
    return name


def choice(name: str, choices: tuple[str, ...], default: str) -> str:
    """One of the choices, which are in lower case, however it is written."""
    text = os.environ.get(name) or default
    if text.lower() not in choices:
        raise ImproperlyConfigured(f"{name} is {text!r}. Set it to one of: {', '.join(choices)}.")
    return text.lower()


def switch(name: str, *, default: bool = False) -> bool:
    on, off = ("1", "true", "yes", "on"), ("0", "false", "no", "off")
    return choice(name, on + off, "1" if default else "0") in on


def words(name: str) -> list[str]:
    """A comma-separated list."""
    return [word.strip() for word in os.environ.get(name, "").split(",") if word.strip()]


def whole_number(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise ImproperlyConfigured(f"{name} is {text!r}. Set it to a whole number above 0.")
    return int(text)


def optional_number(name: str) -> int | None:
    return whole_number(name, 1) if os.environ.get(name) else None
