"""The simulator's compiled loops, without importing numba until one is needed."""

from typing import Any

from salesdesk.model.scenario import Scenario
from salesdesk.quoting.sampled.futures import KERNEL_SOURCES
from salesdesk.support.machine_code import Kernel


def _advance() -> Any:
    from salesdesk.simulation.kernel.loop import advance

    return advance


def _advance_routed() -> Any:
    from salesdesk.simulation.kernel.routed.loop import advance

    return advance


# The compiler copies the constants of the modules in quoting into the machine code.
_SOURCES = ("simulation/kernel/*.py", "quoting/remainder.py", "model/customer_class.py")
_ONE_MACHINE = Kernel("simulator", _advance, _SOURCES)
_ROUTED = Kernel(
    "routes", _advance_routed, (*_SOURCES, "simulation/kernel/routed/*.py", *KERNEL_SOURCES)
)


def loop_for(scenario: Scenario | None) -> Kernel:
    return _ROUTED if scenario and scenario.work_centres else _ONE_MACHINE


def needs_compiling(scenario: Scenario | None = None) -> bool:
    """Whether simulating this shop, or one of one machine, will first spend seconds compiling."""
    return loop_for(scenario).needs_compiling()
