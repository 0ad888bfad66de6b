"""salesdesk weekly"""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path
from typing import Any

from salesdesk.cli.options import add_desk, add_now, open_desk
from salesdesk.cli.orders import due_text
from salesdesk.cli.output import check_output, print_json, print_table
from salesdesk.cli.quote import warn_if_stale
from salesdesk.desk.weekly_report import WeeklyReport, weekly_report
from salesdesk.model.centres import Crew
from salesdesk.model.history import Quote
from salesdesk.model.working_time import WorkingTime
from salesdesk.quoting.order_list import ListedOrder
from salesdesk.quoting.weekly_load import CentreLoad, WeekLoad


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    parser.add_argument("--output", "-o", type=Path, metavar="FILE", help="the PDF to write")
    add_now(parser)


def run(arguments: Namespace) -> None:
    if output := arguments.output:
        check_output(output, ".pdf")
    with open_desk(arguments) as desk:
        situation = desk.situation()
        report = weekly_report(desk, situation, desk.state().settings)
    warn_if_stale(situation)
    if output:
        from salesdesk.ui.orders.weekly_pdf import write_weekly_report

        write_weekly_report(report, output)
    figures = _describe(report)
    if arguments.json:
        print_json(figures | {"file": str(output) if output else None})
    elif output:
        print(f"Wrote {output}.")
    else:
        _print(report, figures)


def _describe(report: WeeklyReport) -> dict[str, Any]:
    time = report.scenario.time
    return {
        "now": time.local(report.now).isoformat(timespec="seconds"),
        "open_orders": report.open_orders,
        "stale": report.stale,
        "centres": [_centre(each) for each in report.loads if not isinstance(each.centre, Crew)],
        "crews": [_centre(each) for each in report.loads if isinstance(each.centre, Crew)],
        "at_risk": [_order(row, time) for row in report.in_trouble],
        "quotes_waiting": [_quote(quote, time) for quote in report.quotes],
        "quotes_expired": report.expired_quotes,
        "promises_kept": [{"weeks": weeks} | asdict(kept) for weeks, kept in report.kept.items()],
    }


def _centre(load: CentreLoad) -> dict[str, object]:
    weeks = [asdict(week) | {"monday": week.monday.isoformat()} for week in load.weeks]
    centre = load.centre
    size = {"people": centre.people} if isinstance(centre, Crew) else {"machines": centre.machines}
    return {"name": centre.name, **size, "weeks": weeks, "later": load.later}


def _order(row: ListedOrder, time: WorkingTime) -> dict[str, object]:
    return {
        "reference": row.order.reference,
        "customer": row.order.inquiry.customer,
        "part": row.part,
        "due": due_text(row.order.due, time),
        "forecast": row.finish and due_text(row.finish, time),
        "on_time": row.on_time,
        "late": row.risk == "late",
    }


def _quote(quote: Quote, time: WorkingTime) -> dict[str, object]:
    expires = quote.expires_at
    return {
        "number": quote.number,
        "customer": quote.inquiry.customer,
        "due": quote.due and due_text(quote.due, time),
        "firm": not quote.is_from_order,
        "expires": expires and time.local(expires).isoformat(timespec="seconds"),
        "margin": quote.inquiry.revenue + quote.surcharge,
    }


def _print(report: WeeklyReport, figures: dict[str, Any]) -> None:
    print(f"Open orders: {report.open_orders}\n\nHours planned, of those left")
    print_table(
        ["centre", *(str(week.monday) for week in report.loads[0].weeks), "later"],
        [[load.centre.name, *map(_week, load.weeks), round(load.later)] for load in report.loads],
    )
    for title, key in (
        ("Orders late or at risk", "at_risk"),
        ("Quotes waiting", "quotes_waiting"),
        ("Promises kept", "promises_kept"),
    ):
        print(f"\n{title}")
        if rows := figures[key]:
            headings = [name.replace("_", " ") for name in rows[0]]
            print_table(headings, [list(row.values()) for row in rows])
        else:
            print("None.")


def _week(week: WeekLoad) -> str:
    short = f", {week.short:.0f} short" if round(week.short) else ""
    return f"{week.planned:.0f}/{week.capacity:.0f}{short}"
