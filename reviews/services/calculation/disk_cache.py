"""The engine's reductions of record tables, shared by all processes through storage."""

import logging
import pickle
from contextlib import suppress
from typing import Any

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.crypto import constant_time_compare, salted_hmac

from exhibits.inputs.cache import MemoryCache
from reviews.storage import CACHE

logger = logging.getLogger(__name__)

_SIGNATURE_BYTES = 32
_memory = MemoryCache()


class StoredReductions:
    """Files under ``cache/``, which may be deleted at any time. Only one that this install signed is unpickled."""

    def __init__(self, engine_version: str) -> None:
        self._folder = f"{CACHE}/{engine_version}"

    def get(self, key: str) -> Any | None:
        name = f"{self._folder}/{key}"
        value = _memory.get(name)
        if value is None and (value := _read(name)) is not None:
            _memory.set(name, value)
        return value

    def set(self, key: str, value: Any) -> None:
        name = f"{self._folder}/{key}"
        _memory.set(name, value)
        content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        try:
            default_storage.save(name, ContentFile(_signature(name, content) + content))
        except OSError as error:
            logger.warning("Could not cache a reduction: %s", error)


def _read(name: str) -> Any | None:
    with suppress(OSError):
        with default_storage.open(name) as file:
            signature, content = file.read(_SIGNATURE_BYTES), file.read()
        if constant_time_compare(signature, _signature(name, content)):
            return pickle.loads(content)
        default_storage.delete(name)
    return None


def _signature(name: str, content: bytes) -> bytes:
    return salted_hmac(name, content, algorithm="sha256").digest()
