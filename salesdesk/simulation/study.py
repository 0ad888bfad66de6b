"""Table 2 of Duenyas (1992), computed beside the printed figures and an independent solution."""

import csv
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
class Published:
    profit: float
    utilization: float
    tardiness: float


@dataclass(frozen=True, eq=False)
class StudyRow:
    case: str
    outcome: Outcome
    printed: Published
    printed_sd: float
    independent: Published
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


def findings(rows: list[StudyRow]) -> list[str]:
    """Where these rows agree with the paper and where they do not, in words."""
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
            "Cases 1, 2, 4 and 5: H2's profit differs from the printed one by {low:+.1%} to "
            "{high:+.1%}, and the other rules' by up to {others:.1%}. The utilisation of CONS in "
            "case 1 is {ours:.2f}, against a printed {printed:.2f}.",
            low=min(h2),
            high=max(h2),
            others=_widest(others),
            ours=cons.outcome.utilization,
            printed=cons.printed.utilization,
        ),
        tr(
            "Case 3: the printed inputs give H2 {ours:,.0f}, against a printed {printed:,.0f}. "
            "With a revenue of 2.5 for the urgent class (case 3b), every profit is within "
            "{widest:.1%} of the printed one, so the paper's Table 1 probably misprints it.",
            ours=_profit(third),
            printed=third.printed.profit,
            widest=_widest([row for row in rows if row.case == "case3b"]),
        ),
        tr(
            "Case 6: the stated inputs give H2 {ours:,.0f}, against a printed {printed:,.0f}. "
            "No cause is known.",
            ours=_profit(sixth),
            printed=sixth.printed.profit,
        ),
        tr(
            "An independent solution of the same model differs from these profits by up to "
            "{widest:.1%}.",
            widest=max(abs(row.above_independent) for row in rows),
        ),
    ]


def _profit(row: StudyRow) -> float:
    return row.outcome.profit.mean


def _widest(rows: list[StudyRow]) -> float:
    return max(abs(row.above_printed) for row in rows)


def _read(line: dict[str, str], prefix: str) -> Published:
    return Published(*(float(line[prefix + key]) for key in ("profit", "utilization", "tardiness")))
