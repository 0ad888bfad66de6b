"""Production logs of simulated shops."""

from functools import cache

from msgspec.structs import replace

from salesdesk.fitting.history import History
from salesdesk.fitting.made_up import made_up_history
from salesdesk.model.hours import Calendar, WeekHours
from salesdesk.model.scenario_file import load_bundled
from tests.shops import MONDAY


@cache
def history_of(name, inquiries=900):
    return made_up_history(load_bundled(name), inquiries, MONDAY)


def one_machine(shop):
    return replace(
        shop,
        classes=tuple(replace(each, routes=()) for each in shop.classes),
        work_centres=(),
        routes=(),
    )


def log_only(work):
    return History([], work, [], MONDAY)


def log_text(history):
    """As a shop would export it: no sizes, and rows that run over nights."""
    clock = "%Y-%m-%d %H:%M"
    rows = (
        f"{w.job},{w.centre},{w.started_at:{clock}},{w.finished_at:{clock}}" for w in history.work
    )
    return "\n".join(["Job,Operation,Start,End", *rows])


def logged_shop():
    """With the working week of the public log, on that file's clock."""
    days = dict.fromkeys(("sun", "mon", "tue", "wed", "thu"), ("12:00-21:00",))
    return replace(one_machine(load_bundled("machine_shop")), calendar=Calendar(WeekHours(**days)))
