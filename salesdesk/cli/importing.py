"""salesdesk import"""

import gc
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any, get_args

from msgspec.structs import replace

from salesdesk.cli.options import add_desk
from salesdesk.cli.orders import describe_order, print_orders
from salesdesk.cli.output import print_json
from salesdesk.desk.desk import Desk
from salesdesk.desk.importing import counted, preview_import, read_guesser, run_import
from salesdesk.exchange.columns.fields import FIELDS, FileType
from salesdesk.exchange.columns.mapping import Layout, find_column
from salesdesk.exchange.plans.plan import Effect, Plan
from salesdesk.exchange.rows.column_values import Ambiguous
from salesdesk.exchange.rows.reading import Choices, MissingColumn, Reading, read_entries
from salesdesk.exchange.tables.sources import open_table
from salesdesk.exchange.tables.table import Table
from salesdesk.exchange.values.dates import DateOrder
from salesdesk.exchange.values.numbers import DecimalMark
from salesdesk.support.errors import InputError

_FILE_TYPES: dict[str, tuple[FileType, ...]] = {
    "orders": ("orders",),
    "history": ("quotes", "production"),
    "quotes": ("quotes",),
    "production": ("production",),
}
_SETTLED_BY = {
    "date_order": "Say which with --date-order dmy or --date-order mdy.",
    "decimal": "Say which with --decimal point or --decimal comma.",
}
_OFFER = "Add --quote-dates to have the desk quote them, or name the column with --column due=NAME."


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("what", choices=_FILE_TYPES, help="history is quotes or production, as the columns show")
    add("file", type=Path, metavar="FILE", help="CSV, XLSX, XLS or ODS")
    add_desk(parser)
    add("--class", dest="class_name", metavar="NAME", help="the class of rows that name none")
    add("--dry-run", action="store_true", help="show what would be imported, and change nothing")
    add("--sheet", metavar="NAME", help="by default the likeliest one")
    add(
        "--column",
        action="append",
        default=[],
        metavar="FIELD=COLUMN",
        help="read a field from this heading or letter; FIELD= alone ignores it",
    )
    add("--date-order", choices=get_args(DateOrder), help="settles dates like 03/04/2027")
    add("--decimal", choices=get_args(DecimalMark), help="settles numbers like 1.234")
    add("--encoding", metavar="NAME", help="a text file's code page, such as cp1250")
    add("--quote-dates", action="store_true", help="quote a date for orders that have none")
    add("--working-hours", action="store_true", help="in a log, count only the shop's hours")


def run(arguments: Namespace) -> None:
    # The collector would walk a large file's rows over and over, for a third of the time taken.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        _import(arguments)
    finally:
        if was_collecting:
            gc.enable()


def _import(arguments: Namespace) -> None:
    with Desk.open(arguments.desk) as desk:
        reading, columns = _read(desk, arguments)
        plan = preview_import(desk, reading) if arguments.dry_run else desk.run(run_import, reading)
        time = desk.state().scenario.time
    lacks_dates = plan.undated and not arguments.quote_dates
    if lacks_dates:
        plan.notes[0] += f" {_OFFER}"
    result = _describe(plan) | {"columns": columns, "dry_run": arguments.dry_run}
    if reading.file_type == "orders":
        result["orders"] = [
            describe_order(order, time)
            | {"revenue": order.inquiry.revenue, "price": order.inquiry.price, "state": effect}
            for _, order, effect in plan.items
        ]
    if arguments.json:
        print_json(result)
    else:
        _print(plan, result)
    if lacks_dates and not plan.items and not plan.closed:
        raise InputError(f"{reading.source}: nothing was imported. {plan.notes[0]}")


def _read(desk: Desk, arguments: Namespace) -> tuple[Reading, dict[str, str]]:
    guesser = desk.read(read_guesser, _FILE_TYPES[arguments.what])
    table = open_table(arguments.file, guesser, arguments.sheet, arguments.encoding)
    layout = _corrected(guesser.layout(table), table, arguments.column)
    choices = Choices(
        layout,
        arguments.date_order,
        arguments.decimal,
        arguments.class_name,
        arguments.quote_dates,
        arguments.working_hours,
    )
    try:
        reading = read_entries(table, choices)
    except Ambiguous as question:
        raise InputError(f"{question} {_SETTLED_BY[question.about]}") from None
    except MissingColumn as error:
        raise InputError(f"{error} Name one with --column FIELD=COLUMN.") from None
    return reading, {name: table.column_name(column) for name, column in layout.columns.items()}


def _corrected(layout: Layout, table: Table, corrections: list[str]) -> Layout:
    fields, columns = FIELDS[layout.file_type], layout.columns
    for correction in corrections:
        name, equals, heading = correction.partition("=")
        if not equals or name not in fields:
            raise InputError(
                f"--column: “{correction}” is not FIELD=COLUMN with one of the fields for "
                f"{layout.file_type}: {', '.join(fields)}"
            )
        column = find_column(table, heading) if heading else None
        columns = {key: at for key, at in columns.items() if key != name and at != column}
        if column is not None:
            columns[name] = column
    return replace(layout, columns=columns)


def _describe(plan: Plan[Any]) -> dict[str, Any]:
    return {
        "kind": plan.reading.file_type,
        "read": len(plan.reading.entries),
        **{effect: plan.count(effect) for effect in get_args(Effect)},
        "closed": len(plan.closed),
        "skipped": [skip._asdict() for skip in plan.skipped],
        "notes": plan.notes,
    }


def _print(plan: Plan[Any], result: dict[str, Any]) -> None:
    if result.get("orders"):
        print_orders(result["orders"])
        print()
    for skip in plan.skipped:
        print(f"Left out row {skip.row}: {skip.reason}")
    print("Columns:", ", ".join(f"{name}={heading}" for name, heading in result["columns"].items()))
    for note in plan.notes:
        print(note)
    counts = [f"{result[key]:,} {key}" for key in (*get_args(Effect), "closed") if result[key]]
    counts.append(f"{len(plan.skipped):,} rows left out")
    print(f"Read {counted(plan.reading.file_type, result['read'])}: {', '.join(counts)}.")
    if result["dry_run"]:
        print("This was a dry run. The desk was not changed.")
