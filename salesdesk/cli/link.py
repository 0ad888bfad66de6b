"""salesdesk link"""

import dataclasses
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path

from msgspec.structs import replace

from salesdesk.cli.import_options import add_reading_options, chosen
from salesdesk.cli.import_report import describe_plan, describe_questions, print_plan, with_options
from salesdesk.cli.options import add_desk, add_now, open_desk
from salesdesk.cli.output import print_json
from salesdesk.desk.desk import Desk
from salesdesk.desk.exporting import export_dates
from salesdesk.desk.importing.actions import check_answered, guesser_for, preview_import
from salesdesk.desk.link import guards
from salesdesk.desk.link.following import LinkCheck, apply_link, count_open, make_link
from salesdesk.desk.link.settings import LinkOptions, read_applied, read_link, unlink
from salesdesk.exchange import Unanswered, read_entries, table_from
from salesdesk.support.errors import InputError

NO_LINK = "The desk is linked to no file. Link it with: salesdesk link FILE --desk DESK"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="by default the one that is linked")
    add_following_options(parser)
    add("--all-open", action=BooleanOptionalAction, help="orders missing from it are finished")
    add("--automatic", action=BooleanOptionalAction, help="the window applies changes by itself")
    add(
        "--dates-file", metavar="FILE", help="keep promised and forecast dates there; '' stops that"
    )
    add("--remove", action="store_true", help="remove the link; the orders stay")


def add_following_options(parser: ArgumentParser) -> None:
    add_desk(parser)
    add_now(parser)
    parser.add_argument(
        "--force", action="store_true", help="apply a file that is empty, cut off or much shorter"
    )
    add_reading_options(parser)


def run(arguments: Namespace) -> None:
    with open_desk(arguments) as desk:
        if not arguments.remove:
            link(desk, arguments)
            return
        if not arguments.dry_run:
            desk.run(unlink)
    if arguments.json:
        print_json({"status": "pending" if arguments.dry_run else "removed"})
    else:
        print("The link would be removed." if arguments.dry_run else "The link is removed.")


def link(desk: Desk, arguments: Namespace) -> None:
    """Link the file, or change how the linked one is read, and bring the book in step."""
    before, applied = desk.read(read_link), desk.read(read_applied)
    path: Path | None = getattr(arguments, "file", None) or (Path(before.path) if before else None)
    if path is None:
        raise InputError(NO_LINK)
    snapshot, guesser = guards.take_snapshot(path), guesser_for(desk, ["orders"])
    if arguments.forget:
        guesser = dataclasses.replace(guesser, remembered={})
    table = table_from(snapshot.data, str(path), guesser, arguments.sheet, arguments.encoding)
    if before and not hasattr(arguments, "file"):
        guards.check_shape(table, before)
    alike = before if before and before.signature == table.signature else None
    earlier = alike.choices if alike and not arguments.forget else None
    try:
        reading = read_entries(table, chosen(arguments, table, guesser, earlier), guesser)
    except Unanswered as error:
        raise with_options(error) from None
    options = _options(arguments, before.options if before else LinkOptions())
    version = snapshot.version(table)
    check = LinkCheck(make_link(path, table, reading, options), applied, version)
    check.plan = plan = preview_import(desk, reading, scope=options.scope)
    try:
        check_answered(plan)
        if not arguments.force:
            same_file = alike and alike.path == check.link.path
            guards.check_whole(table, version, applied if same_file else None)
            guards.check_plan(plan, count_open(desk))
    except InputError as error:
        check.problem = error
    if not check.problem and not arguments.dry_run:
        check.plan = desk.run(apply_link, desk, check.link, version, plan)
        check.applied = version
    report(desk, check, "pending" if arguments.dry_run else "applied", arguments)


def report(desk: Desk, check: LinkCheck, status: str, arguments: Namespace) -> None:
    """Write the dates, whatever became of the file, and say how things stand."""
    link, problem = check.link, check.problem
    is_stored = link == desk.read(read_link) and not arguments.dry_run
    dates, failure = link.options.dates_path if is_stored else "", None
    try:
        if dates:
            export_dates(desk, Path(dates))
    except InputError as error:
        dates, failure = "", error
    plan = describe_plan(check.plan, desk.state().scenario) if check.plan else {}
    if isinstance(problem, Unanswered):
        plan["questions"] = describe_questions(problem.questions)
    if arguments.json:
        empty = {"new": 0, "updated": 0, "closed": 0, "questions": []}
        print_json(
            {
                "status": "refused" if problem else status,
                "reason": str(problem) if problem else None,
                "file": link.path,
                "as_of": check.as_of and check.as_of.isoformat(timespec="seconds"),
                "dates_file": dates or None,
                "dry_run": arguments.dry_run,
            }
            | empty
            | plan
        )
    else:
        if check.plan:
            if problem:
                print("Refused, so none of this was done:")
            changed = [order for order in plan["orders"] if order["state"] != "unchanged"]
            print_plan(check.plan, plan | {"orders": changed}, desk.state().scenario.time)
        if not problem:
            pending = status == "pending"
            print("Nothing was changed." if pending else f"The book is in step with {link.path}.")
        if dates:
            print(f"Wrote the dates to {dates}.")
    if problem:
        hint = (
            " If that is right, add --force." if isinstance(problem, guards.SuspiciousFile) else ""
        )
        raise InputError(f"{with_options(problem)} The book was not changed.{hint}")
    if failure:
        raise failure


def _options(arguments: Namespace, options: LinkOptions) -> LinkOptions:
    flags = {"complete": "all_open", "automatic": "automatic", "dates_path": "dates_file"}
    given = {field: getattr(arguments, flag, None) for field, flag in flags.items()}
    return replace(options, **{field: value for field, value in given.items() if value is not None})
