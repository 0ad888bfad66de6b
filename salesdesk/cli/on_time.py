"""The option that makes a command's chances count later orders."""

from argparse import ArgumentParser, Namespace

from salesdesk.quoting.solution import Solution

RAW_NOTE = (
    "The on-time forecast does not count later orders yet. To simulate the shop once, "
    "run quote with --fit-on-time, or open it in the window."
)


def add_fit_on_time(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--fit-on-time",
        action="store_true",
        help="simulate the shop, unless that has been done, so that chances count later orders",
    )


def fitted_if_asked(arguments: Namespace, solution: Solution) -> Solution:
    if not arguments.fit_on_time or solution.on_time_map:
        return solution
    from salesdesk.cli.simulate import announce_compiling
    from salesdesk.simulation.on_time_fit import fit_on_time

    announce_compiling(solution.scenario)
    return fit_on_time(solution, arguments.progress)
