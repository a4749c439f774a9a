"""Reading an upload in a process of its own, so that a file that crashes its reader costs only itself.

A helper process is this module run as a program. It serves one call at a time, by pickles over its standard streams,
and is kept for the next call because it takes a second or two to start. It uses the stored files but no database.
"""

import logging
import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from django.conf import settings

from exhibits import InputError
from exhibits.inputs.calculation import Progress
from reviews.errors import Refused, ServiceError

logger = logging.getLogger(__name__)

T = TypeVar("T")

MOST_AT_ONCE = 4
_KEPT_UP_TO_BYTES = 2**20
"""A helper that has read a larger file is not kept, which gives its memory back."""
_DIED = (
    "The file could not be read: reading it ran out of memory or stopped the reader. Nothing was stored. "
    "Delete the sheets, rows and columns that the review does not use, or save the table as CSV or Parquet."
)

_turns = threading.BoundedSemaphore(MOST_AT_ONCE)
_idle: list["subprocess.Popen[bytes]"] = []


class ReaderDied(Refused):
    """The process that was reading the file ended without an answer."""


def call(read: Callable[..., T], *arguments: Any, size: int, progress: Progress | None = None) -> T:
    """`read(*arguments)` for a file of `size` bytes, with `progress` as one more argument if it is given."""
    if not settings.ISOLATE_UPLOADS:
        return read(*arguments, progress) if progress else read(*arguments)
    with _turns:
        helper = _take_helper()
        try:
            kind, outcome = _ask(helper, (read, arguments, progress is not None), progress)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            _stop(helper)
            logger.error("The process that was reading an upload ended with status %s", helper.returncode)
            raise ReaderDied(_DIED) from error
        except BaseException:
            _stop(helper)
            raise
        if size <= _KEPT_UP_TO_BYTES and not _idle:
            _idle.append(helper)
        else:
            _stop(helper)
    if kind == "raised":
        error_type, error_arguments, attributes = outcome
        raised = error_type.__new__(error_type, *error_arguments)
        vars(raised).update(attributes)
        raise raised
    result: T = outcome
    return result


def _take_helper() -> "subprocess.Popen[bytes]":
    with suppress(IndexError):
        helper = _idle.pop()
        if helper.poll() is None:
            return helper
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    command = [sys.executable, "-P", "-c", f"import django; django.setup(); import {__name__} as it; it.serve()"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)


def _ask(helper: "subprocess.Popen[bytes]", request: object, progress: Progress | None) -> tuple[str, Any]:
    assert helper.stdin is not None
    assert helper.stdout is not None
    _send(helper.stdin, request)
    while True:
        kind, content = pickle.load(helper.stdout)
        if kind != "progress":
            return kind, content
        if progress:
            progress(*content)


def _stop(helper: "subprocess.Popen[bytes]") -> None:
    helper.kill()
    with suppress(OSError):
        helper.communicate()  # which closes its pipes
    helper.wait()


def _send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def serve() -> None:
    """The helper's side. It ends when its parent does."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # so that nothing printed gets among the answers
    with suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:  # noqa: PTH123
        score.write("1000")  # when memory runs out, Linux ends this process before the server

    def report(fraction: float, step: str) -> None:
        _send(answers, ("progress", (fraction, step)))

    with suppress(EOFError, KeyboardInterrupt, BrokenPipeError):
        while True:
            read, arguments, reports = pickle.load(sys.stdin.buffer)
            _send(answers, _outcome(read, (*arguments, report) if reports else arguments))


def _outcome(read: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[str, Any]:
    try:
        return "returned", read(*arguments)
    except (InputError, ServiceError) as error:
        # In parts, because pickle would call the constructors with the wrong arguments.
        return "raised", (type(error), error.args, vars(error))
    except MemoryError:
        os._exit(1)
    except Exception:
        return "raised", (RuntimeError, (traceback.format_exc(),), {})
