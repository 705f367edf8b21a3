"""The log, and what happens to an exception that nothing expected."""

from __future__ import annotations

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from logging.handlers import RotatingFileHandler
from types import TracebackType

from scnd_desk.gui import folders

log = logging.getLogger("scnd_desk")


@contextmanager
def logging_to_file() -> Iterator[None]:
    handler = RotatingFileHandler(folders.log_file(), maxBytes=500_000, backupCount=3, encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        handler.close()


@contextmanager
def catching_faults(tell: Callable[[str], None]) -> Iterator[None]:
    """Log every uncaught exception and carry on. `tell` is given a line about it, on any thread."""

    def caught(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        log.error("Unexpected error", exc_info=(kind, error, trace))
        tell("There is not enough memory" if isinstance(error, MemoryError) else f"{kind.__name__}: {error}"[:200])

    def caught_in_thread(fault: threading.ExceptHookArgs) -> None:
        caught(fault.exc_type, fault.exc_value or fault.exc_type(), fault.exc_traceback)

    before = sys.excepthook, threading.excepthook
    sys.excepthook, threading.excepthook = caught, caught_in_thread
    try:
        yield
    finally:
        sys.excepthook, threading.excepthook = before
