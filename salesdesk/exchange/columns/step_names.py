"""Finds the shop's work centre or wait that a heading or a cell names."""

import re

from salesdesk.exchange.values.cells import words
from salesdesk.model.checks import fold
from salesdesk.model.scenario import Scenario

_ENDING = re.compile(r"(?<=\w{3})(?:ing|ers?|ion|ed|es|s|e)$")
_SAYS_NOTHING = {"cnc", "time", "est", "estimated", "planned", "work", "at", "op", "wait"}


def wait_names(scenario: Scenario) -> list[str]:
    steps = [step for route in scenario.routes for step in route.steps]
    waits = [step.wait for step in steps] + [s.wait for p in scenario.products for s in p.steps]
    return list(dict.fromkeys(filter(None, waits)))


def find_centre(scenario: Scenario, name: str) -> str | None:
    return next(
        (each.name for each in scenario.work_centres if fold(each.name) == fold(name)), None
    )


def step_named(text: str, scenario: Scenario) -> str | None:
    """The name as the shop spells it. “Milling” and “Mill 2” find “Mills”, if nothing else fits."""
    names = [centre.name for centre in scenario.work_centres] + wait_names(scenario)
    if exact := next((name for name in names if fold(name) == fold(text)), None):
        return exact
    alike = [name for name in names if _stem(name) == _stem(text) != ""]
    return alike[0] if len(alike) == 1 else None


def _stem(text: str) -> str:
    parts = re.findall(r"[^\W\d]+", words(text).replace("iz", "is"))
    return " ".join(_ENDING.sub("", part) for part in parts if part not in _SAYS_NOTHING)
