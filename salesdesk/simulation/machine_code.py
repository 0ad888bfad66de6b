"""Getting the compiled loop: from memory, from the user's cache, or by compiling it."""

import gc
import hashlib
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from salesdesk import __version__
from salesdesk.quoting.remainder import CUTS, OVERRUN_CHANCE
from salesdesk.support.folders import cache_folder

_KERNELS = Path(__file__).parent / "kernel"
_KEPT_SECONDS = 30 * 24 * 3600

_lock = threading.Lock()
_loop: Callable[..., int] | None = None


def code_folder(kernels: Path = _KERNELS) -> Path:
    """A folder of its own for each state of the kernels' source, so that none goes stale."""
    digest = hashlib.sha256(f"{__version__} {sys.version} {OVERRUN_CHANCE}".encode())
    # The compiler copies these constants into the machine code.
    digest.update(CUTS.tobytes())
    if getattr(sys, "frozen", False):
        program = Path(sys.executable).stat()
        digest.update(f"{program.st_size} {program.st_mtime_ns}".encode())
    for source in sorted(kernels.glob("*.py")):
        digest.update(source.read_bytes())
    return cache_folder() / "simulator" / digest.hexdigest()[:16]


def needs_compiling() -> bool:
    """Whether the next simulation will first spend some seconds compiling."""
    try:
        return _loop is None and not any(code_folder().glob("*.nbc"))
    except OSError:
        return True


def compiled_loop(*example: object) -> Callable[..., int]:
    """`kernel.loop.advance`, ready for arguments like `example`. Any thread may call."""
    global _loop
    with _lock:
        if _loop is None:
            with _hidden_from_collector():
                _loop = _load(example)
        return _loop


@contextmanager
def _hidden_from_collector() -> Iterator[None]:
    """The window collects by hand on its own thread, and numba's objects would stall it there."""
    done = threading.Event()

    def keep_freezing() -> None:
        while not gc.isenabled() and not done.wait(0.03):
            gc.freeze()

    freezer = threading.Thread(target=keep_freezing, name="salesdesk-freezer", daemon=True)
    freezer.start()
    try:
        yield
    finally:
        done.set()
        freezer.join()


def _load(example: tuple[object, ...]) -> Callable[..., int]:
    import numba

    from salesdesk.simulation.kernel.loop import advance

    signature = tuple(numba.typeof(argument) for argument in example)
    compile_for = advance.compile  # type: ignore[attr-defined]
    try:
        compile_for(signature)
    except Exception:
        # A damaged cache can fail in any way, and a full disk fails only after compiling.
        shutil.rmtree(code_folder(), ignore_errors=True)
        with suppress(OSError):
            compile_for(signature)
    with suppress(OSError):
        _remove_old_code()
    return advance


def _remove_old_code() -> None:
    current = code_folder()
    for folder in current.parent.iterdir():
        if folder != current and time.time() - folder.stat().st_mtime > _KEPT_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
