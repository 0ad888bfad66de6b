"""From an order's on-time probability to the chance that counts later orders too.

The probability p assumes that nothing more is booked. Later orders overtake, and the more so the
more days are left. Of the orders that would be on time, a share s stay so. A table for each class
gives the log-odds of s by the days left and by p, never falling with p. The chance is p·s.
A quote that waits for its order meets another book by then, so it has tables of its own.

`simulation.on_time_fit` fits the tables. A fitted map is kept under a hash of the parameters,
and those of the bundled shops are among the resources.
"""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import msgspec
import numpy as np
import scipy
from msgspec.structs import replace

from salesdesk.model.checks import Frozen
from salesdesk.model.loads import usual_crews
from salesdesk.model.scenario import Scenario
from salesdesk.support.arrays import Floats
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.files import read_bytes, write_text
from salesdesk.support.folders import RESOURCES, cache_folder

SHIPPED = RESOURCES / "on_time_maps"
HIGHEST_CHANCE = 0.999
# Raise it when quoting or fitting changes, so that no older map is used.
_METHOD = 2
# A sampled forecast cannot tell smaller risks apart.
_LEAST_RISK = 0.002
# The tables' columns. Between them, log-odds are linear in the slack.
_PROBABILITIES = np.array([0.0, 0.6, 0.8, 0.9, 0.96, 0.99, 1.0])
COLUMNS = len(_PROBABILITIES)
_TRIED = np.arange(1, 1001) / 1000
_UNDER_HIGHEST = 0.01


class PolicyChoice(Frozen, frozen=True):
    """What the shop's simulation chose, before its map was fitted."""

    by_price: bool = False
    """How an order's margin is shared among its centres: see `fcfs.shares`."""
    weight: float = 1.0
    """On the congestion cost under H2."""
    minimums: tuple[float, ...] = ()
    """For the simulator, by class: the probability at which it usually shows its minimum."""


USUAL_CHOICE = PolicyChoice()


class MapTable(Frozen, frozen=True):
    days: tuple[float, ...]
    log_odds: tuple[tuple[float, ...], ...]
    """By class: a row of `COLUMNS` for each of `days`, one after the other."""
    while_waiting: tuple[tuple[float, ...], ...] = ()
    """The same for a quote whose order is yet to come, if any class answers later."""
    choice: PolicyChoice = USUAL_CHOICE


def slack(on_time: Floats) -> Floats:
    return np.asarray(-np.log(1 + _LEAST_RISK - np.clip(on_time, 0.0, 1.0)))


_COLUMN_SLACK = slack(_PROBABILITIES)


def _hats(values: Floats, knots: Floats) -> Floats:
    return np.array([np.interp(values, knots, unit) for unit in np.eye(len(knots))]).T


_TRIED_COLUMNS = _hats(slack(_TRIED), _COLUMN_SLACK).T


def nearness(days: Sequence[float], on_time: Floats, days_left: Floats) -> Floats:
    """By order and entry of a table, the weight with which the entry is interpolated."""
    rows, columns = _hats(days_left, np.array(days)), _hats(slack(on_time), _COLUMN_SLACK)
    return (rows[:, :, None] * columns[:, None, :]).reshape(len(on_time), len(days) * COLUMNS)


@dataclass(frozen=True)
class FittedMap:
    """Gives the shares that are delivered on time. A class that is gone counts as the first."""

    class_names: tuple[str, ...]
    table: MapTable

    @classmethod
    def of(cls, scenario: Scenario, table: MapTable) -> "FittedMap":
        return cls(tuple(each.name for each in scenario.classes), table)

    def __call__(
        self, names: Sequence[str], on_time: Floats, days_left: Floats, waiting: bool = False
    ) -> Floats:
        tables = {name: self._log_odds(name, waiting) for name in set(names)}
        weights = nearness(self.table.days, on_time, days_left)
        log_odds = (weights * np.reshape([tables[name] for name in names], weights.shape)).sum(1)
        return np.asarray(np.minimum(on_time * scipy.special.expit(log_odds), HIGHEST_CHANCE))

    def needed(self, name: str, chance: float, days_left: Floats, waiting: bool = False) -> Floats:
        """The least probabilities that show that chance. Above 1 where none does.

        Where no date from there on could show it, nearly the highest that could is enough.
        """
        days, needed = np.array(self.table.days), np.append(_TRIED, 2.0)
        by_days = self._log_odds(name, waiting) @ _TRIED_COLUMNS
        if_sure = np.maximum.accumulate(by_days[::-1, -1])[::-1]
        highest = np.minimum(
            scipy.special.expit(np.interp(days_left, days, if_sure)), HIGHEST_CHANCE
        )
        wanted = np.where(chance <= highest, chance, highest - _UNDER_HIGHEST)[:, None]
        # p·expit(x) ≥ wanted, solved for x.
        least_odds = scipy.special.logit(np.minimum(wanted / _TRIED, 1.0))
        too_low = (_hats(days_left, days) @ by_days < least_odds).sum(axis=1)
        return np.asarray(np.maximum(needed[too_low], chance))

    def _log_odds(self, name: str, waiting: bool) -> Floats:
        tables = (waiting and self.table.while_waiting) or self.table.log_odds
        index = self.class_names.index(name) if name in self.class_names else 0
        return np.reshape(tables[index], (-1, COLUMNS))


def map_name(scenario: Scenario) -> str:
    """The file of the shop's map. Open orders, products, prices and holidays do not change it."""
    classes = [
        replace(each, name="-", markup=0.0, colour=None, standard_lead_time=None)
        for each in scenario.classes
    ]
    time, policy = scenario.time, scenario.policy
    centres = [each.in_a_usual_week() for each in scenario.work_centres]
    shop: list[object] = [scenario.processing, classes, centres, scenario.routes]
    if crews := usual_crews(scenario):
        shop.append([(crew.name, float(crew.people)) for crew in crews])
    if scenario.usual_transit:
        shop.append(float(scenario.usual_transit))
    hours = float(time.hours_a_day) if any(each.hours_a_day for each in scenario.centres) else None
    rule = (policy, float(scenario.weight_under(policy)), time.whole_days, hours)
    # A scenario made in Python may hold numpy's numbers.
    text = msgspec.json.encode((_METHOD, shop, rule), enc_hook=lambda value: value.tolist())
    return hashlib.sha256(text).hexdigest()[:20] + ".json"


def kept_map(scenario: Scenario) -> FittedMap | None:
    """None if the shop has not been simulated, or its map is damaged."""
    name = map_name(scenario)
    for path in (SHIPPED / name, _own_folder() / name):
        with suppress(SalesdeskError, msgspec.DecodeError):
            table = msgspec.json.decode(read_bytes(path, 1), type=MapTable)
            if _is_sound(table, len(scenario.classes)):
                return FittedMap.of(scenario, table)
    return None


def keep_map(scenario: Scenario, table: MapTable, folder: Path | None = None) -> None:
    folder = folder or _own_folder()
    # Without a cache folder it is fitted again when it is next needed.
    with suppress(OSError, SalesdeskError):
        folder.mkdir(exist_ok=True)
        write_text(folder / map_name(scenario), msgspec.json.encode(table).decode() + "\n")


def _own_folder() -> Path:
    return cache_folder() / "on_time_maps"


def _is_sound(table: MapTable, classes: int) -> bool:
    both = table.log_odds, table.while_waiting or table.log_odds
    expected = [len(table.days) * COLUMNS] * classes
    return bool(table.days) and all(list(map(len, each)) == expected for each in both)
