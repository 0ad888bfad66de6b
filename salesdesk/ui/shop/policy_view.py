"""The solved policy: lead time by queue length and class, and the congestion cost."""

from PySide6.QtWidgets import QWidget

from salesdesk.quoting.fcfs.policy_table import PolicyTable, policy_table
from salesdesk.quoting.solution import Solution
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.formats import Formats, trimmed
from salesdesk.ui.common.plots import Legend, Plot, pen
from salesdesk.ui.common.theme import class_colour, colours
from salesdesk.ui.common.widgets import column, holder, label

_POINTS = 40
_NAMED_CLASSES = 8


class PolicyView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table: PolicyTable | None = None
        self._solution: Solution | None = None
        self._runner = Runner(self)
        self.summary, self._legend = label(tr("Working it out…"), "muted", wrap=True), Legend()
        self._crowding = label(role="strong", wrap=True)
        across = tr("Hours of work ahead")
        self._lead_times = Plot(tr("Lead time by queue length"), across, tr("Working days"))
        self._congestion = Plot(tr("Congestion cost by queue length"), across)
        self._lead_times.setMinimumHeight(10 * self.fontMetrics().height())
        self._plots = holder(
            column(
                label(tr("Lead time quoted; a line ends where it declines"), "strong", wrap=True),
                self._legend,
                (self._lead_times, 3),
                self._crowding,
                (self._congestion, 2),
                spacing=6,
            )
        )
        # Empty axes would look like a result.
        policy = self._plots.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._plots.setSizePolicy(policy)
        self._plots.hide()
        heading = label(tr("What follows from it"), "heading")
        self.setLayout(column(heading, self.summary, (self._plots, 1), spacing=6))

    def show_solution(self, solution: Solution) -> None:
        if solution is not self._solution:
            self._solution = solution
            self._runner.start(
                lambda progress: policy_table(solution, _POINTS, progress),
                lambda table: self._show(solution, table),
                lambda error: self.summary.setText(str(error)),
            )

    def _show(self, solution: Solution, table: PolicyTable) -> None:
        scenario = solution.scenario
        own_hours = [centre.hours_a_day for centre in scenario.centres[solution.busiest :][:1]]
        job_hours = table.job_days * next(filter(None, own_hours), scenario.time.hours_a_day)
        self.table, x = table, [jobs * job_hours for jobs in table.queue_lengths]
        money = Formats(scenario).money
        if scenario.work_centres:
            summary = tr(
                "For the bottleneck, {centre}, first come, first served, with no queue "
                "elsewhere. A real quote counts every centre and picks the place in line."
            )
        else:
            summary = tr(
                "First come, first served, this shop earns a margin of {margin} a working day. "
                "The desk starts from these figures and then picks the place in line."
            )
        self.summary.setText(
            summary.format(centre=solution.busiest_name, margin=money(solution.profit_per_day))
        )
        self._crowding.setText(
            tr("The later margin that {hours} more hours crowd out", hours=trimmed(job_hours, 1))
        )

        def lead_times() -> None:
            for name, days in table.lead_times.items():
                colour = class_colour(solution.scenario, name)
                self._lead_times.add_line(x, days, pen(colour, 2.5))
                if len(x) <= 25:
                    quoted = [(k, a) for k, a in zip(x, days, strict=True) if a is not None]
                    self._lead_times.add_dots(
                        [k for k, _ in quoted], [a for _, a in quoted], colour, 5
                    )
            self._lead_times.setXRange(0, x[-1])
            names = list(table.lead_times)[:_NAMED_CLASSES]
            self._legend.set_entries(
                [("━", class_colour(solution.scenario, name), name[:20]) for name in names]
            )

        def congestion() -> None:
            self._congestion.y_axis.describe = money
            self._congestion.add_line(x, table.congestion_cost, pen(colours().accent, 2.5))
            self._congestion.setRange(
                xRange=(0, x[-1]), yRange=(0, max(table.congestion_cost) or 1)
            )

        self._lead_times.draw(lead_times)
        self._congestion.draw(congestion)
        self._plots.show()
