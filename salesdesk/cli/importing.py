"""salesdesk import"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from salesdesk.cli.import_options import add_reading_options, chosen
from salesdesk.cli.import_report import describe_plan, describe_questions, print_plan, with_options
from salesdesk.cli.options import add_desk, add_now, open_desk
from salesdesk.cli.output import print_json
from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.importing.actions import (
    check_answered,
    current_plan,
    guesser_for,
    preview_import,
    store_plan,
)
from salesdesk.exchange import (
    FileType,
    Guesser,
    ImportPlan,
    Reading,
    Unanswered,
    open_table,
    read_entries,
)
from salesdesk.support.collector import collector_paused
from salesdesk.support.errors import InputError

_FILE_TYPES: dict[str, tuple[FileType, ...]] = {
    "orders": ("orders",),
    "history": ("quotes", "production"),
    "quotes": ("quotes",),
    "production": ("production",),
}
_OFFER = "Add --quote-dates to have the desk quote them, or name the column with --column due=NAME."


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("what", choices=_FILE_TYPES, help="history is quotes or production, as the columns show")
    add("file", type=Path, metavar="FILE", help="CSV, XLSX, XLS or ODS")
    add_desk(parser)
    add_now(parser)
    add("--working-hours", action="store_true", help="in a log, count only the shop's hours")
    add_reading_options(parser)


def run(arguments: Namespace) -> None:
    try:
        with collector_paused():
            _import(arguments)
    except Unanswered as error:
        raise with_options(error) from None


def _import(arguments: Namespace) -> None:
    with open_desk(arguments, gives_dates=arguments.quote_dates) as desk:
        guesser = guesser_for(desk, _FILE_TYPES[arguments.what])
        reading = _read(replace(guesser, remembered={}) if arguments.forget else guesser, arguments)
        plan = preview_import(desk, reading)
        stored = not arguments.dry_run and not plan.unanswered
        if stored:
            plan = desk.run(_store, desk, plan)
    lacks_dates = plan.undated and not arguments.quote_dates
    if lacks_dates:
        plan.notes[0] += f" {_OFFER}"
    result = describe_plan(plan, guesser.scenario) | {
        "dry_run": arguments.dry_run,
        "stored": stored,
    }
    if arguments.json:
        print_json(result)
    else:
        print_plan(plan, result, guesser.scenario.time)
        if arguments.dry_run:
            print("This was a dry run. The desk was not changed.")
    check_answered(plan)
    if lacks_dates and not plan.items and not plan.closed:
        raise InputError(f"{reading.source}: nothing was imported. {plan.notes[0]}")


def _store(edit: Edit, desk: Desk, previewed: ImportPlan[Any]) -> ImportPlan[Any]:
    plan = current_plan(edit, desk, previewed, "import")
    # Nothing is planned again after this, and a large file's rows would set the peak of memory.
    plan.reading.entries.clear()
    store_plan(edit, plan)
    return plan


def _read(guesser: Guesser, arguments: Namespace) -> Reading:
    table = open_table(arguments.file, guesser, arguments.sheet, arguments.encoding)
    try:
        return read_entries(table, chosen(arguments, table, guesser), guesser)
    except Unanswered as error:
        if arguments.json:
            questions = describe_questions(error.questions)
            print_json({"notes": [str(error)], "questions": questions, "stored": False})
        raise
