"""A line on the terminal that shows that a slow command is at work, and how far it has come."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

from salesdesk.support.progress import Progress, unwatched

QUIET_SECONDS, _SECONDS_BETWEEN_REPORTS = 1.5, 0.25


class _StatusLine:
    def __init__(self, caption: str, terminal: TextIO) -> None:
        self._caption, self._terminal = caption, terminal
        self._began = self._last_output = time.monotonic()
        self._share: float | None = None
        self._width, self.lock, self.done = 0, threading.Lock(), threading.Event()

    def report(self, share: float) -> None:
        self._share = share

    def keep_showing(self) -> None:
        while not self.done.wait(_SECONDS_BETWEEN_REPORTS):
            with self.lock:
                if (now := time.monotonic()) >= self._last_output + QUIET_SECONDS:
                    share = "" if self._share is None else f"{self._share:.0%}, "
                    self._show(f"{self._caption}: {share}{now - self._began:.0f} s")

    def clear(self) -> None:
        self._last_output = time.monotonic()
        if self._width:
            self._show("")

    def _show(self, line: str) -> None:
        print(f"\r{line:<{self._width}}\r", end="", file=self._terminal, flush=True)
        self._width = len(line)


class _Clearing:
    """A stream that takes the line away before anything else is written."""

    def __init__(self, stream: TextIO, line: _StatusLine) -> None:
        self._stream, self._line = stream, line

    def write(self, text: str) -> int:
        with self._line.lock:
            self._line.clear()
            return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def status_line(caption: str) -> Iterator[Progress]:
    """On standard error, if that is a terminal. Work that reports no share shows its seconds."""
    if not (sys.stdout and sys.stderr and sys.stderr.isatty()):
        yield unwatched
        return
    line = _StatusLine(caption, sys.stderr)
    out, errors = (cast(TextIO, _Clearing(each, line)) for each in (sys.stdout, sys.stderr))
    (thread := threading.Thread(target=line.keep_showing, daemon=True)).start()
    try:
        with redirect_stdout(out), redirect_stderr(errors):
            yield line.report
    finally:
        line.done.set()
        thread.join()
        line.clear()
