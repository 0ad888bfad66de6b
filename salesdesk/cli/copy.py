"""salesdesk copy"""

from argparse import ArgumentParser, Namespace

from salesdesk.cli.options import DESK_HELP
from salesdesk.cli.output import print_json
from salesdesk.desk.store.lifecycle import copy_database
from salesdesk.desk.store.location import parse_location


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="FROM", help=DESK_HELP)
    parser.add_argument("target", metavar="TO", help="a new file, or a database with no desk in it")


def run(arguments: Namespace) -> None:
    source, target = parse_location(arguments.source), parse_location(arguments.target)
    copy_database(source, target)
    if arguments.json:
        print_json({"from": str(source), "to": str(target)})
    else:
        print(f"Copied {source} to {target}.")
