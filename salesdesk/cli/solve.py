"""salesdesk solve"""

from argparse import ArgumentParser, Namespace

from salesdesk.cli.on_time import add_fit_on_time, fitted_if_asked
from salesdesk.cli.options import add_scenario, solving
from salesdesk.cli.output import figure, print_json, print_table
from salesdesk.model.loads import offered_loads, resource_names
from salesdesk.model.scenario_file import load_scenario
from salesdesk.quoting.fcfs.policy_table import policy_table
from salesdesk.quoting.fcfs.solver import solve


def configure(parser: ArgumentParser) -> None:
    add_scenario(parser)
    add_fit_on_time(parser)


def run(arguments: Namespace) -> None:
    with solving(arguments.scenario):
        solution = fitted_if_asked(
            arguments, solve(load_scenario(arguments.scenario), arguments.progress)
        )
    scenario = solution.scenario
    busiest = solution.busiest_name if scenario.work_centres else None
    table = policy_table(solution, None if arguments.json else 60)
    loads = zip(
        resource_names(scenario), offered_loads(scenario).tolist(), solution.centres, strict=True
    )
    resources = [
        {"name": name, "offered_load": load, "profit_per_day": solved.profit_per_day}
        for name, load, solved in loads
    ]
    if arguments.json:
        print_json(
            {
                "profit_per_day": solution.profit_per_day,
                "congestion_cost": table.congestion_cost,
                "lead_times": table.lead_times,
                "busiest_centre": busiest,
                "centres": resources[: len(scenario.work_centres)],
                "crews": resources[len(scenario.centres) :],
            }
        )
        return
    print(f"Margin a working day, first come first served: {figure(solution.profit_per_day)}")
    if busiest:
        print(f"The table is for {busiest}, in jobs of {table.job_days:.3g} machine-days.")
    print("Lead times are in working days; a dash means decline.\n")
    print_table(
        ["jobs in shop", "congestion cost", *table.lead_times],
        zip(table.queue_lengths, table.congestion_cost, *table.lead_times.values(), strict=True),
    )
