"""Arguments that several commands share."""

from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager

from salesdesk.support.errors import SolveError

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
