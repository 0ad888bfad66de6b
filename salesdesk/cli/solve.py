"""salesdesk solve"""

from argparse import ArgumentParser, Namespace

from salesdesk.cli.options import add_scenario, solving
from salesdesk.cli.output import figure, print_json, print_table
from salesdesk.model.scenario_file import load_scenario
from salesdesk.quoting.policy_table import policy_table
from salesdesk.quoting.solver import solve


def configure(parser: ArgumentParser) -> None:
    add_scenario(parser)


def run(arguments: Namespace) -> None:
    with solving(arguments.scenario):
        solution = solve(load_scenario(arguments.scenario))
    table = policy_table(solution, None if arguments.json else 60)
    if arguments.json:
        print_json(
            {
                "profit_per_day": solution.profit_per_day,
                "congestion_cost": table.congestion_cost,
                "lead_times": table.lead_times,
            }
        )
        return
    print(f"Profit a working day, first come first served: {figure(solution.profit_per_day)}")
    print("Lead times are in working days; a dash means decline.\n")
    print_table(
        ["jobs in shop", "congestion cost", *table.lead_times],
        zip(table.queue_lengths, table.congestion_cost, *table.lead_times.values(), strict=True),
    )
