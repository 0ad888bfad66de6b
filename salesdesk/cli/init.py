"""salesdesk init"""

from argparse import ArgumentParser, Namespace

from salesdesk.cli.options import DESK_HELP, SCENARIO_HELP, solving
from salesdesk.cli.output import print_json
from salesdesk.desk.desk import Desk
from salesdesk.model.scenario_file import load_scenario


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("desk", metavar="DESK", help=f"{DESK_HELP}; never overwritten")
    parser.add_argument("--scenario", required=True, metavar="SCENARIO", help=SCENARIO_HELP)


def run(arguments: Namespace) -> None:
    scenario = load_scenario(arguments.scenario)
    with solving(arguments.scenario), Desk.create(arguments.desk, scenario) as desk:
        if arguments.json:
            print_json({"desk": str(desk.location), "open_orders": len(scenario.orders)})
        else:
            print(f"Made {desk.location} with {len(scenario.orders)} open orders.")
