"""Makes a command safe to repeat when it is not known whether its action was saved."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import wraps
from uuid import uuid4

from salesdesk.cli.output import print_json
from salesdesk.desk.retry import AlreadyStored
from salesdesk.desk.store.failures import UnknownOutcome
from salesdesk.model.checks import check_text
from salesdesk.support.errors import OfflineError

Command = Callable[[Namespace], None]


def add_action_id(parser: ArgumentParser) -> None:
    meaning = "any text of your own; of the commands that give it, only the first is saved"
    parser.add_argument("--action-id", default="", metavar="ID", help=meaning)


def safe_to_repeat(run: Command) -> Command:
    """For a command that runs its action as `Once(action, arguments.action_id)`."""

    @wraps(run)
    def wrapped(arguments: Namespace) -> None:
        check_text("--action-id", arguments.action_id)
        arguments.action_id = arguments.action_id or uuid4().hex
        try:
            run(arguments)
        except AlreadyStored as stored:
            if arguments.json:
                print_json({"already_saved": True, "summary": stored.entry.summary})
            else:
                print(stored)
        except UnknownOutcome as error:
            raise OfflineError(
                f"{error} Repeat the command with --action-id {arguments.action_id}: "
                "it is then saved only if it is not yet."
            ) from None

    return wrapped
