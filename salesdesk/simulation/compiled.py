"""The simulator's compiled loop, without importing numba until it is needed."""

from typing import Any

from salesdesk.support.machine_code import Kernel


def _advance() -> Any:
    from salesdesk.simulation.kernel.loop import advance

    return advance


# The compiler copies the constants of quoting.remainder into the machine code.
LOOP = Kernel("simulator", _advance, ("simulation/kernel/*.py", "quoting/remainder.py"))


def needs_compiling() -> bool:
    """Whether the next simulation will first spend some seconds compiling."""
    return LOOP.needs_compiling()
