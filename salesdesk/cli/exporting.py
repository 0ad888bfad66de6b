"""salesdesk export"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from salesdesk.cli.options import add_desk
from salesdesk.cli.output import print_json
from salesdesk.desk.desk import Desk
from salesdesk.desk.exporting import export_dates, export_history, export_orders, export_template

_EXPORTS = {
    "orders": export_orders,
    "history": export_history,
    "dates": export_dates,
    "template": export_template,
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "what",
        choices=_EXPORTS,
        help="history puts production times in FILE-production; template is a workbook to fill in",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="a name ending in .csv or .xlsx")
    add_desk(parser)


def run(arguments: Namespace) -> None:
    with Desk.open(arguments.desk) as desk:
        written = _EXPORTS[arguments.what](desk, arguments.file)
    if arguments.json:
        print_json({"files": [{"path": str(path), "records": n} for path, n in written.items()]})
        return
    for path, count in written.items():
        records = f"{count:,} {'record' if count == 1 else 'records'}"
        print(f"Wrote {'the template' if arguments.what == 'template' else records} to {path}")
