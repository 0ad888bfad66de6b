"""salesdesk study"""

import textwrap
from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from salesdesk.cli.options import add_runs_and_seed
from salesdesk.cli.output import print_json, print_table
from salesdesk.cli.simulate import announce_compiling
from salesdesk.simulation.study import DAYS, RUNS, StudyRow, findings, run_study


def configure(parser: ArgumentParser) -> None:
    add_runs_and_seed(parser, RUNS)


def run(arguments: Namespace) -> None:
    announce_compiling()
    rows = run_study(arguments.runs, arguments.seed, arguments.progress)
    if arguments.json:
        cases: dict[str, dict[str, object]] = {}
        for row in rows:
            cases.setdefault(row.case, {})[row.outcome.rule.name] = _record(row)
        print_json({"cases": cases, "findings": findings(rows)})
        return
    print(f"Table 2 of Duenyas (1992). Runs: {arguments.runs:,}, each of {DAYS:,} days.\n")
    margins = ["margin", "printed", "off by %", "independent"]
    print_table(
        ["case", "rule", *margins, "utilisation", "printed", "days late", "printed"],
        map(_cells, rows),
    )
    for finding in findings(rows):
        print("\n" + textwrap.fill(finding, 96))


def _cells(row: StudyRow) -> list[object]:
    ours, printed = row.outcome, row.printed
    return [
        row.case,
        ours.rule.name,
        round(ours.profit.mean),
        round(printed.profit),
        round(100 * row.above_printed),
        round(row.independent.profit),
        *(ours.utilization, printed.utilization, ours.tardiness, printed.tardiness),
    ]


def _record(row: StudyRow) -> dict[str, object]:
    return {
        "profit": row.outcome.profit.mean,
        "profit_sd": row.outcome.profit_sd,
        "utilization": row.outcome.utilization,
        "tardiness": row.outcome.tardiness,
        "printed": asdict(row.printed) | {"profit_sd": row.printed_sd},
        "independent": asdict(row.independent),
    }
