"""Scenario files, and the ones that come with the product."""

import os
from pathlib import Path

from salesdesk.model.scenario import Scenario
from salesdesk.model.toml_file import read_toml, to_table, write_toml
from salesdesk.support.errors import InputError
from salesdesk.support.folders import RESOURCES
from salesdesk.support.i18n import tr

FORMAT = 3

# The keys that format 2 added, by the table that they stand in.
_FORMAT_2_KEYS = {
    "": ("work_centres", "routes", "min_rush_fee", "quotes_today", "usual_transit"),
    "classes": ("routes", "always_quote", "colour", "margin_share"),
    "products": ("route", "steps"),
    "orders": ("route", "steps", "step", "product", "quantity"),
    "calendar": ("holiday_rules", "open_holidays", "special_days"),
}
_FORMAT_3_KEYS = {
    "": ("crews",),
    "work_centres": (
        *("crew", "operators", "extra_shifts", "overtime"),
        *("hours_factor", "delay_days", "delay_cv"),
    ),
    "classes": ("win_rate", "answer_days", "standard_lead_time"),
    "orders": ("done", "under_way", "delivery", "on_hold_for"),
}
_FORMAT_3_STEP_KEYS = {"after", "setup_hours", "line", "delivery", "pieces", "operation", "id"}
_BUNDLED = RESOURCES / "scenarios"


def bundled_names() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.toml"))


def load_bundled(name: str) -> Scenario:
    return read_toml(_BUNDLED / f"{name}.toml", Scenario, FORMAT)


def load_scenario(source: str | Path) -> Scenario:
    """Read a scenario file, or a bundled scenario such as `case1` where no file has that name."""
    path = Path(source)
    if str(source) in bundled_names() and not path.is_file():
        return load_bundled(str(source))
    if not os.path.lexists(path):
        message = tr("{path}: there is no such file, nor a bundled scenario ({names})")
        raise InputError(message.format(path=source, names=", ".join(bundled_names())))
    return read_toml(path, Scenario, FORMAT)


def save_scenario(scenario: Scenario, path: str | Path) -> None:
    write_toml(Path(path), scenario, format_of(scenario))


def format_of(scenario: Scenario) -> int:
    """The earliest format that holds the scenario, so that an older salesdesk reads what it can."""
    table = to_table(scenario)
    owners = [each for name in ("routes", "products", "orders") for each in table.get(name, ())]
    own_steps = [step for order in table.get("orders", ()) for step in order.get("steps", ())]
    if any("after" in step for owner in owners for step in owner.get("steps", ())) or any(
        _FORMAT_3_STEP_KEYS & step.keys() for step in own_steps
    ):
        return 3
    for number, added in ((3, _FORMAT_3_KEYS), (2, _FORMAT_2_KEYS)):
        for name, keys in added.items():
            part = table.get(name, ()) if name else table
            rows = [part] if isinstance(part, dict) else part
            if any(key in row for row in rows for key in keys):
                return number
    # Format 1 has no default for this key.
    return 1 if all("hours_each" in product for product in table.get("products", ())) else 2
