"""Keeping the cycle collector out of the way while figures are made."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Hundreds of thousands of objects that all stay alive: scanning them as they appear doubles the time.

    Of two threads, the one that paused the collector resumes it, so it is never left off.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
