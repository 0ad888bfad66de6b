"""The paper's Table 2, computed beside the printed one."""

from collections.abc import Hashable

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.study import DAYS, RUNS, StudyRow, findings, run_study
from salesdesk.simulation.variants import Variant
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import number, percent
from salesdesk.ui.what_if.view import Cell, View, Work, figure, signed, words


class StudyView(View[list[StudyRow]]):
    title = tr("The paper's study")

    def __init__(self, shop: Scenario) -> None:
        super().__init__(shop)
        self.lay_out((self.table, 1))

    def question(self, shop: Scenario, variant: Variant) -> Hashable:
        return self.title

    def simulated(self, shop: Scenario, variant: Variant) -> Scenario | None:
        return None

    def work(self, shop: Scenario, variant: Variant, stage: int) -> Work[list[StudyRow]]:
        return lambda progress: run_study(progress=progress)

    def present(self, answer: list[StudyRow]) -> None:
        verdict, *differences = findings(answer, number)
        self.headline.setText(verdict)
        subject = tr("Table 2 of Duenyas (1992), computed in {runs} runs of {days} days")
        self.subject.setText(subject.format(runs=RUNS, days=number(DAYS)))
        profits = [tr("Margin"), tr("Printed"), tr("Off by"), tr("Independent")]
        service = [tr("Utilisation"), tr("Printed util."), tr("Days late"), tr("Printed late")]
        self.fill([tr("Case and rule"), *profits, *service], map(_cells, answer))
        self.note.setText("\n".join(differences))


def _cells(row: StudyRow) -> list[Cell]:
    ours, printed, off = row.outcome, row.printed, row.above_printed
    case, rule = row.case.removeprefix("case"), ours.rule.name.upper()
    return [
        words(tr("Case {case}, {rule}", case=case, rule=rule)),
        figure(ours.profit.mean, 0),
        figure(printed.profit, 0),
        Cell(signed(percent(off, 1), off), round(off, 4)),
        figure(row.independent.profit, 0),
        *map(figure, (ours.utilization, printed.utilization, ours.tardiness, printed.tardiness)),
    ]
