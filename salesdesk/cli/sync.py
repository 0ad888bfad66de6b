"""salesdesk sync"""

from argparse import ArgumentParser, Namespace

from salesdesk.cli.import_options import gives_answers
from salesdesk.cli.link import NO_LINK, add_following_options, link, report
from salesdesk.cli.options import open_desk
from salesdesk.cli.output import trimmed, warn
from salesdesk.desk.clock_repair import repair_if_needed
from salesdesk.desk.link.following import AlreadyApplied, apply_check, check_link, note_in_step
from salesdesk.desk.self_check import correct_if_allowed
from salesdesk.fitting.evidence import evidence
from salesdesk.support.errors import InputError


def configure(parser: ArgumentParser) -> None:
    add_following_options(parser)


def run(arguments: Namespace) -> None:
    with open_desk(arguments) as desk:
        if not arguments.dry_run:
            repair_if_needed(desk)
        if gives_answers(arguments):
            link(desk, arguments)
            return
        if (check := check_link(desk, force=arguments.force)) is None:
            raise InputError(NO_LINK)
        status = "pending" if check.has_changes else "unchanged"
        if check.has_changes and not arguments.dry_run:
            try:
                check.plan = desk.run(apply_check, desk, check)
                check.applied, status = check.found, "applied"
            except AlreadyApplied:
                check.plan, status = None, "unchanged"
        elif not arguments.dry_run:
            note_in_step(desk, check)
        if status == "applied" and (learned := correct_if_allowed(desk)):
            warn(" ".join([*evidence(learned, trimmed), "The desk has corrected its figures."]))
        report(desk, check, status, arguments)
