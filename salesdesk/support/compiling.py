"""How kernels are compiled. This imports numba, so only kernel modules import it."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernels allocate nothing, and counting references would cost more than their arithmetic.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def llvm_inline(function: Function) -> Function:
    """For the hot path, where passing the tables would cost more than the call's work."""
    compiled = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def numba_inline(function: Function) -> Function:
    """For a part of one long routine. It is not compiled by itself, with all that it calls."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def jit(function: Function) -> Function:
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def entry(function: Function) -> Function:
    """For a kernel that Python calls, through `machine_code.Kernel`."""
    return cast(Function, numba.njit(**_OPTIONS)(function))


def _lowest_bit(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, True))

    return numba.int64(numba.int64), generate


# The index of the lowest bit that is set, in one instruction. The word must not be 0.
lowest_bit: Callable[[int], int] = intrinsic(_lowest_bit)


def _not_negative(typing_context: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.and_(arguments[0], context.get_constant(numba.int64, 2**31 - 1))

    return numba.int64(numba.int64), generate


# The index itself. It spares each use the test for counting from the end, a quarter of a hot loop.
not_negative: Callable[[int], int] = intrinsic(_not_negative)
