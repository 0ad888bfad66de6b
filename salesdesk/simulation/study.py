"""Table 2 of Duenyas (1992), computed beside the printed figures and an independent solution."""

import csv
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby

from salesdesk.model.scenario_file import load_bundled
from salesdesk.simulation.runs import Outcome, compare
from salesdesk.support.folders import RESOURCES
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of, unwatched

DAYS = 2000
# The paper has ten runs. More cost little, and keep our own noise out of the differences.
RUNS = 50


@dataclass(frozen=True)
class PublishedResult:
    profit: float
    utilization: float
    tardiness: float


@dataclass(frozen=True, eq=False)
class StudyRow:
    case: str
    outcome: Outcome
    printed: PublishedResult
    printed_sd: float
    independent: PublishedResult
    """From separate code for the same model: 2,000,000 days, scaled to 2,000."""

    @property
    def above_printed(self) -> float:
        return self.outcome.profit.mean / self.printed.profit - 1

    @property
    def above_independent(self) -> float:
        return self.outcome.profit.mean / self.independent.profit - 1


def run_study(runs: int = RUNS, seed: int = 1, progress: Progress = unwatched) -> list[StudyRow]:
    lines = csv.DictReader((RESOURCES / "study.csv").read_text(encoding="utf-8").splitlines())
    cases = [(case, list(group)) for case, group in groupby(lines, lambda line: line["scenario"])]
    rows = []
    for index, (case, group) in enumerate(cases):
        step = part_of(progress, index / len(cases), (index + 1) / len(cases))
        rules = [line["rule"] for line in group]
        found = compare(load_bundled(case), rules, days=DAYS, runs=runs, seed=seed, progress=step)
        rows += [
            StudyRow(case, outcome, _read(line, "paper_"), float(line["paper_sd"]), _read(line, ""))
            for line, outcome in zip(group, found, strict=True)
        ]
    return rows


def _plain(value: float, decimals: int) -> str:
    return f"{value:,.{decimals}f}"


def findings(rows: list[StudyRow], number: Callable[[float, int], str] = _plain) -> list[str]:
    """Where these rows agree with the paper and where they do not. `number` writes the figures."""

    def percent(share: float) -> str:
        return f"{number(100 * share, 1)}%"

    found = {(row.case, row.outcome.rule.name): row for row in rows}
    cases = {row.case for row in rows}
    best = {
        max((r for r in rows if r.case == case), key=_profit).outcome.rule.name for case in cases
    }
    agreeing = [row for row in rows if row.case in ("case1", "case2", "case4", "case5")]
    h2 = [row.above_printed for row in agreeing if row.outcome.rule.name == "h2"]
    others = [row for row in agreeing if row.outcome.rule.name != "h2"]
    cons, third, sixth = found["case1", "cons"], found["case3", "h2"], found["case6", "h2"]
    return [
        tr("H2 earns most in every case, as the paper found.")
        if best == {"h2"}
        else tr("In these runs H2 does not earn most in every case, though it does in the paper."),
        tr(
            "Cases 1, 2, 4 and 5: H2's margin differs from the printed one by {low} to "
            "{high}, and the other rules' by up to {others}. The utilisation of CONS in "
            "case 1 is {ours}, against a printed {printed}.",
            low=percent(min(h2)),
            high=percent(max(h2)),
            others=percent(_widest(others)),
            ours=number(cons.outcome.utilization, 2),
            printed=number(cons.printed.utilization, 2),
        ),
        tr(
            "Case 3: the printed inputs give H2 {ours}, against a printed {printed}. "
            "With a margin of 2.5 for the urgent class (case 3b), every result is within "
            "{widest} of the printed one, so the paper's Table 1 probably misprints it.",
            ours=number(_profit(third), 0),
            printed=number(third.printed.profit, 0),
            widest=percent(_widest([row for row in rows if row.case == "case3b"])),
        ),
        tr(
            "Case 6: the stated inputs give H2 {ours}, against a printed {printed}. "
            "No cause is known.",
            ours=number(_profit(sixth), 0),
            printed=number(sixth.printed.profit, 0),
        ),
        tr(
            "An independent solution of the same model differs from these margins by up to "
            "{widest}.",
            widest=percent(max(abs(row.above_independent) for row in rows)),
        ),
    ]


def _profit(row: StudyRow) -> float:
    return row.outcome.profit.mean


def _widest(rows: list[StudyRow]) -> float:
    return max(abs(row.above_printed) for row in rows)


def _read(line: dict[str, str], prefix: str) -> PublishedResult:
    return PublishedResult(
        *(float(line[prefix + key]) for key in ("profit", "utilization", "tardiness"))
    )
