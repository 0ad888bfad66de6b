"""Getting a compiled kernel: from memory, from the user's cache, or by compiling it.

numba's own cache watches only the file of the cached function, needs that file on disk, and loads
damaged code without a check. So each state of the sources has a folder here, with a checksum.
"""

import gc
import hashlib
import os
import platform
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from salesdesk.support.errors import SalesdeskError
from salesdesk.support.folders import cache_folder

_PACKAGE = Path(__file__).parents[1]
_KEPT_SECONDS = 30 * 24 * 3600
_CHECKSUM = "checksum"

# numba compiles one function at a time anyway.
_lock = threading.RLock()


class Kernel:
    """A compiled function. Any thread may call. numba is imported by the first call."""

    def __init__(self, name: str, find: Callable[[], Any], sources: Sequence[str]) -> None:
        """`find` imports the function. `sources` are patterns for all the files that it is from."""
        self._name, self._find, self._sources = name, find, ("support/compiling.py", *sources)
        self._loaded: Callable[..., Any] | None = None

    def __call__(self, *arguments: object) -> Any:
        return (self._loaded or self.load(*arguments))(*arguments)

    def load(self, *example: object) -> Callable[..., Any]:
        """The function, ready for arguments like `example`."""
        with _lock:
            if self._loaded is None:
                with _hidden_from_collector():
                    self._loaded = self._compile(example)
            return self._loaded

    def needs_compiling(self) -> bool:
        """Whether the next call will first spend some seconds compiling."""
        try:
            return self._loaded is None and not (self.folder() / _CHECKSUM).exists()
        except (OSError, SalesdeskError):
            return True

    def folder(self) -> Path:
        digest = hashlib.sha256(_toolchain().encode())
        if getattr(sys, "frozen", False):
            program = Path(sys.executable).stat()
            digest.update(f"{program.st_size} {program.st_mtime_ns}".encode())
        for source in sorted(file for each in self._sources for file in _PACKAGE.glob(each)):
            digest.update(source.read_bytes())
        return cache_folder() / "compiled" / f"{self._name}-{digest.hexdigest()[:16]}"

    def _compile(self, example: tuple[object, ...]) -> Callable[..., Any]:
        import numba

        function, folder = self._find(), None
        signature = tuple(numba.typeof(argument) for argument in example)
        # Without a cache folder it is compiled at every start.
        with suppress(OSError, SalesdeskError):
            folder = _cache_in(self.folder(), function)
        try:
            function.compile(signature)
        except Exception:
            # Another process may have changed the cache, and a full disk fails after compiling.
            if folder is None:
                raise
            shutil.rmtree(folder, ignore_errors=True)
            with suppress(OSError):
                function.compile(signature)
        if folder:
            with suppress(OSError):
                _seal(folder)
        compiled: Callable[..., Any] = function
        return compiled


class _Locator:
    """The interface of `numba.core.caching._CacheLocator`."""

    next_folder = Path()

    def __init__(self, source: str) -> None:
        self._py_file, self._folder = source, self.next_folder
        self.ensure_cache_path()

    @classmethod
    def from_function(cls, function: object, source: str) -> "_Locator":
        return cls(source)

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return "kernel"


@cache
def _toolchain() -> str:
    """Whatever the machine code depends on, apart from the sources."""
    instructions = np.show_config(mode="dicts").get("SIMD Extensions")
    processor = [os.environ.get(name) for name in ("PROCESSOR_IDENTIFIER", "NUMBA_CPU_NAME")]
    compilers = [metadata.version(name) for name in ("numba", "llvmlite", "numpy")]
    return f"{sys.version} {compilers} {platform.machine()} {processor} {instructions}"


def _cache_in(folder: Path, function: Any) -> Path:
    """Have numba keep the function in the folder, which is emptied first unless it is intact."""
    import numba

    if folder.exists() and not _intact(folder):
        shutil.rmtree(folder)
    usual = numba.config.CACHE_LOCATOR_CLASSES
    _Locator.next_folder = folder
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_Locator.__name__}"
    try:
        function.enable_caching()
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual
    return folder


def _checksum(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for file in sorted(folder.glob("*.nb[ci]")):
        digest.update(file.read_bytes())
    return digest.hexdigest().encode()


def _intact(folder: Path) -> bool:
    try:
        return (folder / _CHECKSUM).read_bytes() == _checksum(folder)
    except OSError:
        return False


def _seal(folder: Path) -> None:
    """Record the checksum, mark the folder as in use, and remove code that has long been unused."""
    if not _intact(folder):
        (folder / _CHECKSUM).write_bytes(_checksum(folder))
    os.utime(folder)
    for other in folder.parent.iterdir():
        if time.time() - other.stat().st_mtime > _KEPT_SECONDS:
            shutil.rmtree(other, ignore_errors=True)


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
