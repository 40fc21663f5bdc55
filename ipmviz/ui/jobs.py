"""Work in a thread of its own, which can be watched and cancelled, and which shares the machine."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Generic, TypeAlias, TypeVar

T = TypeVar("T")
Progress: TypeAlias = Callable[[float, str], None]  # the fraction done, and what is going on

HEAVY = 0.5  # seconds of processor time, after which a job takes turns with other heavy ones
TURN = 0.05  # seconds
LONGEST_WAIT = 2.0  # seconds for a turn; a job that never reports must not stop the others
UNWATCHED = 30.0  # seconds without a look from its page, after which the visitor has left

_turn = threading.Lock()  # however many heavy jobs there are, they weigh on the others as one


class Cancelled(Exception):
    """Raised by `progress`. Work that catches it may return what it has so far."""


class Abandoned(BaseException):
    """Raised by `progress` when nobody wants the result any more."""


class Job(Generic[T]):
    """Runs `work(progress)`. The work should call `progress` often, and nothing of Streamlit's."""

    def __init__(self, work: Callable[[Progress], T]) -> None:
        self.fraction, self.doing = 0.0, "Working…"
        self.cancelled = self.abandoned = False
        self._result: T | None = None
        self._error: Exception | None = None
        self._done = threading.Event()
        self._watched = time.monotonic()
        self._turn_ends, self._has_turn = 0.0, False
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def wait(self, seconds: float) -> bool:
        self._watched = time.monotonic()
        return self._done.wait(seconds)

    def cancel(self) -> None:
        self.cancelled = not self._done.is_set()

    def abandon(self) -> None:
        self.abandoned = True

    def result(self) -> T | None:
        """What the work returned or raised; None if it was cancelled with nothing to show."""
        if self._error is not None:
            raise self._error.with_traceback(self._traceback)
        return self._result

    def _run(self, work: Callable[[Progress], T]) -> None:
        try:
            self._result = work(self._progress)
        except Cancelled:
            pass
        except Abandoned:
            self.abandoned = True
        except Exception as error:
            self._error, self._traceback = error, error.__traceback__
        finally:
            self._end_turn()
            self._done.set()

    def _progress(self, fraction: float, doing: str) -> None:
        self.fraction, self.doing = fraction, doing
        now = time.monotonic()
        if self.abandoned or now - self._watched > UNWATCHED:
            raise Abandoned
        if self.cancelled:
            raise Cancelled
        if now > self._turn_ends and time.thread_time() > HEAVY:
            self._end_turn()
            time.sleep(TURN / 50)  # lets whoever waits have the lock first
            self._has_turn = _turn.acquire(timeout=LONGEST_WAIT)
            self._turn_ends = time.monotonic() + TURN

    def _end_turn(self) -> None:
        if self._has_turn:
            self._has_turn = False
            _turn.release()
