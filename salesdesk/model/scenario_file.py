"""Scenario files, and the ones that come with the product."""

import os
from pathlib import Path

from salesdesk.model.scenario import FORMAT, Scenario
from salesdesk.model.toml_file import read_toml, write_toml
from salesdesk.support.errors import InputError
from salesdesk.support.folders import RESOURCES
from salesdesk.support.i18n import tr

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
    write_toml(Path(path), scenario, FORMAT)
