"""Present against proposed parameters. Nothing is applied without a click."""

from PySide6.QtWidgets import QCheckBox

from salesdesk.fitting.gain import Gain, simulate_gain
from salesdesk.fitting.job_times import activities_in
from salesdesk.fitting.proposal import Part, Proposal, propose
from salesdesk.fitting.summary import summarise
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.notices import Notice, ProgressStrip
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import ShortLabel, card, column, form, holder, row
from salesdesk.ui.insights.apply_button import ApplyButton
from salesdesk.ui.insights.curve_plots import CurvePlots
from salesdesk.ui.insights.history_view import HistoryView


class FitView(HistoryView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.proposal: Proposal | None = None
        self.gain: Gain | None = None
        self.curves = CurvePlots()
        headings = [tr("Class"), tr("Parameter"), tr("Present"), tr("Proposed"), tr("95% range")]
        self.table = Table(tr("Parameters"), [*headings, tr("Based on")], (2, 3, 4), stretch=5)
        self.table.setMinimumHeight(9 * self.fontMetrics().height())
        self.parts: dict[Part, QCheckBox] = {
            "demand": QCheckBox(tr("Inquiries and sizes")),
            "curves": QCheckBox(tr("Acceptance curves")),
            "processing": QCheckBox(tr("Job times")),
        }
        self.activity = Choice[str]()
        self.activity.setMinimumContentsLength(20)
        self.verdict, self.basis = ShortLabel("", "heading"), ShortLabel("", "small")
        self.problem, self._strip = Notice(), ProgressStrip(self.runner)
        self.apply_button = ApplyButton(session, tr("Use these parameters"), self.problem)
        self._activity_row = holder(form((tr("The bottleneck in the log"), self.activity)))
        self._activity_row.hide()
        decision = card(
            row(*self.parts.values(), self._activity_row, None, self._strip, spacing=16),
            row((column(self.verdict, self.basis, spacing=0), 1), self.apply_button),
            self.problem,
            spacing=4,
            margin=10,
        )
        figures = ScrollIfNeeded((card(self.curves, margin=10), 2), (self.table, 3))
        layout = column((figures, 1), decision)
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)
        for box in self.parts.values():
            box.setChecked(True)
            box.toggled.connect(self._simulate)
        self.activity.activated.connect(self._fit)
        self.runner.busy_changed.connect(self._show_verdict)
        self._show_verdict()

    def _forget(self) -> None:
        self.proposal = self.gain = None
        self._show_verdict()

    def _chosen(self) -> list[Part]:
        return [part for part, box in self.parts.items() if box.isChecked()]

    def _differs(self) -> bool:
        proposal = self.proposal
        return proposal is not None and proposal.scenario(self._chosen()) != proposal.present

    def _fit(self) -> None:
        if (history := self._history) is None:
            return
        self._behind, self.proposal, self.gain = False, None, None
        present = self._session.state.scenario
        wanted = self.activity.value if self.activity.count() else None

        def work(progress: Progress) -> Proposal:
            known = not present.work_centres and wanted in activities_in(history.work)
            return propose(present, history, wanted if known else None, progress)

        self.problem.say(None)
        self._strip.caption.setText(tr("Fitting…"))
        self.runner.start(work, self._show_proposal, self._failed)

    def _show_proposal(self, proposal: Proposal) -> None:
        self.proposal = proposal
        self.curves.show_proposal(proposal)
        self.table.set_rows(
            [each.class_name or tr("All"), *each[2:]] for each in summarise(proposal, trimmed)
        )
        self.activity.set_options([(name, name) for name in proposal.activities[:500]])
        self.activity.show_value(proposal.job_time.activity)
        self._activity_row.setVisible(len(proposal.activities) > 1)
        self._simulate()

    def _simulate(self) -> None:
        if (proposal := self.proposal) is None:
            return
        self.gain, parts = None, self._chosen()
        self.problem.say(None)
        self.runner.cancel()
        if self._differs():
            self._strip.caption.setText(tr("Simulating…"))
            self.runner.start(
                lambda progress: simulate_gain(proposal, parts, progress),
                self._simulated,
                self._failed,
            )
        self._show_verdict()

    def _simulated(self, gain: Gain) -> None:
        self.gain = gain
        self._show_verdict()

    def _failed(self, error: SalesdeskError) -> None:
        self.problem.say(str(error), alarm=True)

    def _show_verdict(self) -> None:
        verdict, basis = self._verdict()
        self.verdict.setText(verdict)
        self.basis.setText(basis)
        if self.proposal and not self._made_up:
            self.apply_button.offer((self.proposal.present, self.proposal.scenario(self._chosen())))
        else:
            self.apply_button.offer(None)

    def _verdict(self) -> tuple[str, str]:
        if self.proposal is None:
            return "", ""
        if not self._differs():
            return tr("Nothing to change"), tr(
                "The history gives no reason to. Each row says how much data it has."
            )
        if (gain := self.gain) is None:
            return tr("The history suggests other parameters"), ""
        formats, change = self._session.formats, gain.change
        verdict = tr("No clear change in margin")
        if change.beyond_noise:
            verdict = tr("{change} margin a working day", change=formats.signed_money(change.mean))
        basis = tr(
            "Simulated, if the shop is as fitted: {proposed} a day against {present} with the "
            "present parameters (± {half_width} on the change).",
            proposed=formats.money(gain.proposed),
            present=formats.money(gain.present),
            half_width=formats.money(change.half_width),
        )
        return verdict, basis
