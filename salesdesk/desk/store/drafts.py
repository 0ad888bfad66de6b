"""Files that become a desk or a backup once they are whole, and what a kill leaves of them."""

import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# A draft names the process that wrote it. Version 1.0 made `.new-desk-` folders, which do not.
_LEFTOVER = re.compile(
    r"\.new-desk-\w+|\..+\.(?P<pid>\d{1,9})\.part\.(desk(-journal)?|csv|xlsx|pdf|toml|json)"
)
# By then, a process of that number is another one.
_LONGEST_LIFE_SECONDS = 24 * 3600


@contextmanager
def new_draft(folder: Path) -> Iterator[Path]:
    """An empty file, removed afterwards unless it has been moved.

    It is made in the folder itself. From a temporary folder it would keep owner-only rights on
    Windows.
    """
    draft = folder / f".{secrets.token_hex(4)}.{os.getpid()}.part.desk"
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        for path in (draft, journal_of(draft)):
            with suppress(OSError):
                path.unlink()


def journal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-journal")


def clear_leftovers(folder: Path) -> None:
    """Remove the drafts of processes that have ended. Never fails."""
    with suppress(OSError):
        for path in folder.glob(".*"):
            if name := _LEFTOVER.fullmatch(path.name):
                with suppress(OSError):
                    if name["pid"] is None:
                        shutil.rmtree(path)
                    elif _abandoned(path, int(name["pid"])):
                        path.unlink()


def _abandoned(path: Path, pid: int) -> bool:
    import psutil

    return not psutil.pid_exists(pid) or time.time() - path.stat().st_mtime > _LONGEST_LIFE_SECONDS
