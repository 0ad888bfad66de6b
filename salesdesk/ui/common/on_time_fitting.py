"""Fits the shop's on-time map in a process of its own, which leaves it in the cache.

On a thread, compiling the simulator would hold the interpreter for seconds, ahead of any quote,
and could not be stopped.
"""

import logging
import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

import salesdesk
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import save_scenario
from salesdesk.support.progress import Progress

_SECONDS_BETWEEN_LOOKS = 0.05
_LOWEST_PRIORITY = 19
_WINDOWS_FLAGS = sum(getattr(subprocess, f, 0) for f in ("IDLE_PRIORITY_CLASS", "CREATE_NO_WINDOW"))

_log = logging.getLogger(__name__)


def fit_elsewhere(scenario: Scenario, progress: Progress) -> None:
    """Waits for the process, so call it in the background. A failure is only logged."""
    try:
        with tempfile.TemporaryDirectory(prefix="salesdesk-", ignore_cleanup_errors=True) as folder:
            shop, errors = Path(folder, "shop.toml"), Path(folder, "errors.txt")
            save_scenario(replace(scenario, orders=(), products=()), shop)
            if _run(["solve", str(shop), "--fit-on-time"], errors, progress):
                _log.warning("No on-time map: %s", errors.read_text(errors="replace"))
    except OSError as error:
        _log.warning("No on-time map: %s", error)


def _run(words: list[str], errors: Path, progress: Progress) -> int:
    program = [sys.executable] + ([] if getattr(sys, "frozen", False) else ["-m", "salesdesk"])
    with errors.open("wb") as stderr:
        process = subprocess.Popen(
            program + words,
            cwd=Path(salesdesk.__file__).parents[1],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=stderr,
            creationflags=_WINDOWS_FLAGS,
        )
    try:
        if sys.platform != "win32":
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, _LOWEST_PRIORITY)
        while True:
            progress(0.0)
            with suppress(subprocess.TimeoutExpired):
                return process.wait(_SECONDS_BETWEEN_LOOKS)
    finally:
        process.kill()
        process.wait()
