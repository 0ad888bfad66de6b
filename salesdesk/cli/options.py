"""Arguments that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime
from typing import TYPE_CHECKING

from salesdesk.cli.output import warn
from salesdesk.support.errors import InputError, SolveError

if TYPE_CHECKING:
    from salesdesk.desk.desk import Desk

SCENARIO_HELP = "a scenario file, or a bundled name such as case1"
DESK_HELP = "a desk file or a PostgreSQL URL"


def add_scenario(parser: ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)


def add_desk(parser: ArgumentParser) -> None:
    parser.add_argument("--desk", required=True, metavar="DESK", help=DESK_HELP)


def add_scenario_or_desk(parser: ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("scenario", nargs="?", metavar="SCENARIO", help=SCENARIO_HELP)
    source.add_argument("--desk", metavar="DESK", help=f"{DESK_HELP}; it is not changed")


def add_now(parser: ArgumentParser) -> None:
    meaning = "in place of the clock: ISO 8601, in shop time unless it has an offset"
    parser.add_argument("--now", type=moment, metavar="TIME", help=meaning)
    add_trust_clock(parser)


def add_trust_clock(parser: ArgumentParser) -> None:
    meaning = "go on even if this computer's clock seems to have jumped"
    parser.add_argument("--trust-clock", action="store_true", help=meaning)


@contextmanager
def open_desk(
    arguments: Namespace, *, gives_dates: bool = True, promises: bool = False
) -> Iterator["Desk"]:
    """The desk that `--desk` names, with its clock stopped at `--now` if that is given.

    A jump of the clock stops any action, and a command that `gives_dates` even if it only reads.
    A long break may be just that, so it stops only a command that `promises` dates to customers.
    """
    # The store is slow to import, and most commands on a scenario do without it.
    from salesdesk.desk.clock import ClockJump
    from salesdesk.desk.desk import Desk
    from salesdesk.quoting.answer import moment_in

    with Desk.open(arguments.desk) as desk:
        desk.clock_check.trusting = arguments.trust_clock
        desk.database.on_lock_wait = lambda holder: warn(f"waiting for {holder} to finish")
        if now := getattr(arguments, "now", None):
            desk.act_as_of(moment_in(desk.state().scenario, now))
        try:
            jump = desk.clock_jump()
            if jump and (gives_dates if jump.certain else promises):
                raise jump
            if jump and not jump.certain:
                desk.clock_check.accept(jump)
            yield desk
        except ClockJump as error:
            advice = "Nothing was done. Set the clock or, if it is right, add --trust-clock."
            raise InputError(f"{error} {advice}") from None
        if jump:
            warn(f"{jump} If that is right, --trust-clock silences this.")


def days_or_date(text: str) -> float | date | datetime:
    for parse in (float, date.fromisoformat, datetime.fromisoformat):
        with suppress(ValueError):
            return parse(text)
    raise ArgumentTypeError(f"“{text}” is neither working days nor a date such as 2027-01-14")


def moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not a time such as 2027-01-11T09:30") from None


def add_seed(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=1, help="fixes the customers (default: %(default)s)"
    )


def add_runs_and_seed(parser: ArgumentParser, runs: int) -> None:
    parser.add_argument("--runs", type=int, default=runs, help="default: %(default)s")
    add_seed(parser)


@contextmanager
def solving(source: str) -> Iterator[None]:
    """Makes a failed solve name the file that it was for."""
    try:
        yield
    except SolveError as error:
        raise SolveError(f"{source}: {error}") from None
