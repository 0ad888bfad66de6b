"""salesdesk init"""

from argparse import ArgumentParser, Namespace
from functools import partial

from salesdesk.cli.options import DESK_HELP, SCENARIO_HELP, moment, solving
from salesdesk.cli.output import print_json
from salesdesk.desk.desk import Desk
from salesdesk.model.order_book import by_order
from salesdesk.model.scenario_file import load_scenario
from salesdesk.quoting.answer import moment_in


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("desk", metavar="DESK", help=f"{DESK_HELP}; never overwritten")
    parser.add_argument("--scenario", required=True, metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument(
        "--now", type=moment, metavar="TIME", help="when its orders stand as stated"
    )


def run(arguments: Namespace) -> None:
    scenario = load_scenario(arguments.scenario)
    clock = partial(moment_in, scenario, arguments.now)
    with solving(arguments.scenario), Desk.create(arguments.desk, scenario, clock) as desk:
        count = len(by_order(desk.state().book.orders))
        if arguments.json:
            print_json({"desk": str(desk.location), "open_orders": count})
        else:
            print(f"Made {desk.location} with {count} open orders.")
