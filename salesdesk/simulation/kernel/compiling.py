"""How the kernels are compiled, and where the machine code is kept.

numba's own cache watches only the file of the cached function, and needs that file on disk.
The locator here watches every kernel file, and the executable in a frozen app.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from salesdesk.simulation.machine_code import code_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernels allocate nothing, and counting references would cost more than their arithmetic.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """For the hot path, where passing the tables would cost more than the call's work."""
    compiled = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def called(function: Function) -> Function:
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def entry(function: Function) -> Function:
    """For a kernel that Python calls. It is kept on disk with all that it calls."""
    compiled = numba.njit(**_OPTIONS)(function)
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{Locator.__name__}"
    try:
        compiled.enable_caching()
    except OSError:
        pass  # Without a cache folder it is compiled at every start.
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual
    return cast(Function, compiled)


class Locator:
    """The interface of `numba.core.caching._CacheLocator`."""

    def __init__(self, source: str) -> None:
        self._py_file = source
        self._folder = code_folder()
        self.ensure_cache_path()

    @classmethod
    def from_function(cls, function: object, source: str) -> "Locator":
        return cls(source)

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return "kernel"
