"""The one runtime of this process, and all the ways into it and back out of it.

ctypes releases the GIL for each call. Threads take turns, and a callback may call gff again.
Nothing may be raised out of a callback, where ctypes would drop it: failures and signals are kept,
and raised once the call has returned.
"""

import itertools
import math
import os
import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

from ._library import FAILED, OK, RELEASE, WATCHER, XHAT, library
from ._messages import Error, pass_on, progress

T = TypeVar("T")

_runtime = library.gff_open()
if not _runtime:
    raise MemoryError("gff cannot start")
_lock = threading.RLock()
os.register_at_fork(
    before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
)

# What gff holds of Python's, by the number that it has for a context.
lent: dict[int, Any] = {}
_contexts = itertools.count(1)

# Pointers to free before the next call. A finaliser may run at any time, so it only notes them.
unwanted: list[int] = []


class _Call:
    """What has happened in the callbacks of the outermost running call."""

    # Those whose handlers are wont to raise.
    SIGNALS = (signal.SIGINT, signal.SIGALRM, signal.SIGTERM)

    def __init__(self) -> None:
        self.failure: BaseException | None = None  # the last one, which gff may get over
        self.stop: BaseException | None = None  # one that ends the call, such as Ctrl-C
        self.stop_is_known = False  # to gff, which then fails, or answers with what it has
        self.handlers: dict[int, Any] = {}
        self.signals: list[int] = []

    def __enter__(self) -> None:
        if threading.current_thread() is threading.main_thread():
            for number in self.SIGNALS:
                if callable(handler := signal.getsignal(number)):
                    self.handlers[number] = handler
                    signal.signal(number, self.on_signal)

    def __exit__(self, *_: object) -> None:
        for number, handler in self.handlers.items():
            if signal.getsignal(number) == self.on_signal:
                signal.signal(number, handler)
        progress.finish()
        self.deliver_signals()

    def on_signal(self, number: int, frame: FrameType | None) -> None:
        """Code of any other module runs under a `try` of this one, and may be interrupted."""
        if frame and frame.f_globals.get("__name__") in (__name__, "signal", "enum"):
            self.signals.append(number)
        else:
            self.handlers[number](number, frame)

    def deliver_signals(self) -> None:
        while self.signals:
            number = self.signals.pop()
            self.handlers[number](number, None)

    def keep(self, failure: BaseException) -> None:
        self.failure = failure
        if not isinstance(failure, Exception):
            self.stop, self.stop_is_known = failure, False


_running: list[_Call] = []


def lend(thing: object) -> int:
    """A context for it, which keeps it until gff releases that."""
    context = next(_contexts)
    lent[context] = thing
    return context


@RELEASE
def release(context: int) -> None:
    del lent[context]


@WATCHER
def _watch(_: object, stage: bytes, fraction: float) -> int:
    call = _running[0]
    try:
        call.deliver_signals()
        progress.report(stage.decode(), fraction)
    except BaseException as stop:
        call.stop, call.stop_is_known = stop, False
    if call.stop is None or call.stop_is_known:
        return OK
    call.stop_is_known = True
    return FAILED


@XHAT
def call_xhat(context: int, z: float, x1: float, x2: float) -> float:
    try:
        return math.ldexp(lent[context](z, x1, x2), 0)  # unlike float(), refuses text
    except BaseException as failure:
        _running[0].keep(failure)
        return math.nan


def guarded(action: Callable[..., None], fail: Callable[..., None]) -> Callable[..., int]:
    """A callback that does `action`; if that raises, `fail` gets the text, then the arguments."""

    def callback(*arguments: Any) -> int:
        try:
            action(*arguments)
            return OK
        except BaseException as failure:
            _running[0].keep(failure)
            fail(_describe(failure), *arguments)
            return FAILED

    return callback


def _describe(failure: BaseException) -> str:
    return f"{type(failure).__name__}: {failure}"


def _text(function: Any) -> str:
    return function(_runtime).decode(errors="replace")


def _enter(name: str, arguments: tuple[Any, ...], read: Callable[[], T]) -> T:
    call = _running[0]
    while unwanted:
        library.gff_free(_runtime, unwanted.pop())
    call.failure = None
    status = getattr(library, name)(_runtime, *arguments)
    error, messages = _text(library.gff_last_error), _text(library.gff_last_messages)
    result = read()
    answered = status == OK and call.stop_is_known and isinstance(call.stop, KeyboardInterrupt)
    if call.stop and not answered:
        raise call.stop
    pass_on(messages)
    if status == OK:
        return result
    if call.failure and _describe(call.failure) in error:
        raise call.failure
    raise Error(error) from call.failure


def enter(name: str, *arguments: Any, read: Callable[[], T]) -> T:
    """Calls a function of gff.h. `read` takes its results, before another call can spoil them."""
    with _lock:
        if _running:
            return _enter(name, arguments, read)
        try:
            _running.append(_Call())
            with _running[0]:
                return _enter(name, arguments, read)
        finally:
            _running.clear()


enter("gff_watch", _watch, None, read=lambda: None)
