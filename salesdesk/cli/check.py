"""salesdesk check"""

from argparse import ArgumentParser, Namespace

from salesdesk.cli.options import add_desk
from salesdesk.cli.output import print_json
from salesdesk.desk.check import Findings, accept_damage, check_desk, passes
from salesdesk.desk.desk import Desk
from salesdesk.desk.restore import restore
from salesdesk.desk.store.backups import Backup, list_backups
from salesdesk.desk.store.location import FileLocation, Location, parse_location
from salesdesk.support.errors import StoreError


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    parser.add_argument(
        "--restore",
        action="store_true",
        help="if the desk is damaged or deleted, restore the latest backup that passes",
    )
    parser.add_argument(
        "--accept",
        action="store_true",
        help="take as right the records that were changed from outside and then saved again",
    )


def run(arguments: Namespace) -> None:
    location = parse_location(arguments.desk)
    findings = _findings(location)
    if findings.can_be_accepted and arguments.accept:
        with Desk.open(location) as desk:
            desk.run(accept_damage)
        findings = _findings(location)
    backup, restored = None, False
    if findings.problems and isinstance(location, FileLocation):
        backup = next(filter(passes, list_backups(location.path)), None)
        if backup and arguments.restore:
            restore(location.path, backup.path)
            restored = True
    if arguments.json:
        print_json(
            {
                "ok": not findings.problems,
                "format": findings.format,
                "records": findings.records,
                "problems": findings.problems,
                "backup": str(backup.path) if backup else None,
                "restored": restored,
            }
        )
    elif not findings.problems:
        print(f"{location}: no damage in {findings.records:,} records.")
    else:
        print(*findings.problems, sep="\n")
        if backup and restored:
            print(f"Restored {_named(backup)}.")
    if findings.problems and not restored:
        advice = _advice(location, backup)
        advice += " If those records are right now, add --accept." * findings.can_be_accepted
        raise StoreError(f"{location}: is damaged: {findings.problems[0]}. {advice}")


def _findings(location: Location) -> Findings:
    path = location.path if isinstance(location, FileLocation) else None
    if path and list_backups(path) and not path.exists():
        return Findings(problems=["the desk's file is missing"])
    return check_desk(location)


def _advice(location: Location, backup: Backup | None) -> str:
    if backup:
        return f"The latest backup that passes is {_named(backup)}. Add --restore to go back to it."
    if isinstance(location, FileLocation):
        return "It has no backup that passes."
    return "Restore the server's backup."


def _named(backup: Backup) -> str:
    return f"{backup.path}, of {backup.made_at.astimezone():%Y-%m-%d %H:%M}"
