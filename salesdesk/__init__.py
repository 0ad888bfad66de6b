"""Quotes the delivery date that earns a make-to-order shop most.

The names in `__all__` are the public Python interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from salesdesk.model.scenario import Scenario
    from salesdesk.model.scenario_file import load_scenario, save_scenario
    from salesdesk.quoting.answer import quote
    from salesdesk.quoting.fcfs.solver import solve
    from salesdesk.quoting.solution import Solution
    from salesdesk.simulation.on_time_fit import fit_on_time
    from salesdesk.support.errors import SalesdeskError

__version__ = "1.2.0"
__all__ = [
    "SalesdeskError",
    "Scenario",
    "Solution",
    "fit_on_time",
    "load_scenario",
    "quote",
    "save_scenario",
    "solve",
]

# Imported on first use, so that `salesdesk --help` does not wait for SciPy.
_HOMES = {
    "SalesdeskError": "support.errors",
    "Scenario": "model.scenario",
    "Solution": "quoting.solution",
    "fit_on_time": "simulation.on_time_fit",
    "load_scenario": "model.scenario_file",
    "quote": "quoting.answer",
    "save_scenario": "model.scenario_file",
    "solve": "quoting.fcfs.solver",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'salesdesk' has no attribute {name!r}")
    return getattr(import_module(f"salesdesk.{_HOMES[name]}"), name)
