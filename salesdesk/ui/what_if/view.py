"""The base of the page's tabs: a question, and its answer as a sentence and a table."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QFrame, QHeaderView

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.questions import ComparedRun, WhatIfResult
from salesdesk.simulation.runs import Estimate, Figures, Outcome
from salesdesk.simulation.variants import Variant
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.formats import Formats, number, percent
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import Part, ShortLabel, column, label, set_role
from salesdesk.ui.what_if.investment_wording import busiest
from salesdesk.ui.what_if.levers import describe

if TYPE_CHECKING:
    from salesdesk.exchange import Sheet

T = TypeVar("T")

Work = Callable[[Progress], T]


class Cell(NamedTuple):
    """What the table shows, and what a spreadsheet gets."""

    text: str
    value: str | float | None


_MOST_GAP = 60
NOTHING = Cell("–", None)


def words(text: str) -> Cell:
    return Cell(text, text)


def share(value: float) -> Cell:
    return Cell(percent(value, 1), round(value, 4))


def figure(value: float, decimals: int = 2) -> Cell:
    return Cell(number(value, decimals), round(value, 4))


def on_time(figures: Figures) -> Cell:
    return share(figures.on_time) if figures.delivered else NOTHING


def service(outcome: Outcome, *, by_class: bool) -> dict[str, Cell]:
    """By heading."""
    won = {tr("Win rate"): share(outcome.win_rate)}
    if by_class:
        classes = outcome.classes.items()
        return {tr("On time:\n{name}", name=name): on_time(each) for name, each in classes} | won
    late = {tr("On time"): on_time(outcome), tr("Days late"): figure(outcome.tardiness)}
    if len(outcome.centres) > 1:
        return late | won | {tr("Bottleneck"): words(busiest(outcome))}
    return late | won | {tr("Utilisation"): share(outcome.utilization)}


def signed(text: str, value: float) -> str:
    """With a plus sign, unless it was rounded to nothing."""
    return f"+{text}" if value > 0 and any(digit in text for digit in "123456789") else text


class View(QFrame, Generic[T]):
    """Subclasses call `lay_out`, and have `work` and `present`."""

    title: str
    asked = Signal()
    """One of the view's own inputs changed."""

    def __init__(self, shop: Scenario) -> None:
        super().__init__()
        set_role(self, "card")
        self.shop, self.variant = shop, Variant()
        """What the answer on show is for."""
        self.answered: Hashable = None
        self.next_stage: int | None = None
        """The stage that would narrow that answer's intervals. None after the last."""
        self.headline = label(self.title, "heading", wrap=True)
        self.subject = ShortLabel("", "muted")
        self.note = label("", "small", wrap=True)
        self.table = Table(self.title, [])
        self.table.setAlternatingRowColors(True)
        self.table.setMinimumHeight(7 * self.fontMetrics().height())
        self.table.viewport().installEventFilter(self)
        self._headings: Sequence[str] = ()
        self._decimals, self._described = 0, ""
        self._cells: list[Sequence[Cell]] = []

    def lay_out(self, *parts: Part) -> None:
        heading = column(self.headline, self.subject, spacing=2)
        self.setLayout(column(heading, *parts, self.note, margin=12))

    def follow(self, shop: Scenario) -> None:
        """The shop may have changed: bring the view's own inputs up to date."""

    def question(self, shop: Scenario, variant: Variant) -> Hashable:
        """All that the answer depends on."""
        return shop, variant

    def simulated(self, shop: Scenario, variant: Variant) -> Scenario | None:
        """A shop that needs the same compiled code as the question."""
        return variant.baseline(shop)

    def work(self, shop: Scenario, variant: Variant, stage: int) -> Work[T]:
        """Read the view's inputs here: what it returns runs on another thread."""
        raise NotImplementedError

    def present(self, answer: T) -> None:
        raise NotImplementedError

    def show_answer(self, shop: Scenario, variant: Variant, stage: int, answer: T) -> None:
        narrows = isinstance(answer, WhatIfResult) and not answer.stage.is_last
        self.next_stage = stage + 1 if narrows else None
        self.shop, self.variant, self.answered = shop, variant, self.question(shop, variant)
        self.say_subject(variant)
        self._decimals = answer.decimals if isinstance(answer, WhatIfResult) else 0
        self.present(answer)

    def say_subject(self, variant: Variant) -> None:
        self._described = describe(variant)
        self.subject.setText(tr("{what} · simulated", what=self._described))

    def set_current(self, current: bool) -> None:
        """Greys an answer to a question that has since changed."""
        self.headline.setEnabled(current)

    def fill(self, headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
        """The first column is text and the others are figures."""
        self._cells = list(rows)
        if headings != self._headings:
            self._headings = headings
            self.table.set_headings(headings, range(1, len(headings)))
        self.table.set_rows([cell.text for cell in cells] for cells in self._cells)
        self._share_width()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._share_width()
        return False

    def _share_width(self) -> None:
        """Names stay by their figures, and the table scrolls before they are cut much."""
        table, header = self.table, self.table.horizontalHeader()
        if table.columnCount():
            room = table.viewport().width()
            left = room - header.length() + table.columnWidth(0)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Interactive)
            needed = max(table.sizeHintForColumn(0), header.sectionSizeHint(0)) + 10
            table.setColumnWidth(0, max(min(left, needed + _MOST_GAP), min(needed, 2 * room // 5)))

    def fit_table(self) -> None:
        """Gives the table just the height of its rows, and the rest to a plot."""
        rows, header = self.table.verticalHeader().length(), self.table.horizontalHeader()
        height = rows + header.sizeHint().height() + 4
        # Room for a scroll bar, where there are more columns than fit.
        if header.length() > self.table.viewport().width():
            height += self.table.horizontalScrollBar().sizeHint().height()
        self.table.setMinimumHeight(min(height, 14 * self.fontMetrics().height()))
        self.table.setMaximumHeight(height)

    def sheet(self) -> "Sheet":
        from salesdesk.exchange import Sheet, Value  # Slow to import.

        rows: list[list[Value]] = [
            [*(cell.value for cell in cells), self._described] for cells in self._cells
        ]
        headings = [heading.replace("\n", " ") for heading in self._headings]
        return Sheet(self.title, [*headings, tr("Simulated for")], rows)

    def money(self, amount: float) -> str:
        return Formats(self.shop).money(amount, 0 if abs(amount) >= 100 or not amount else None)

    def money_cell(self, amount: float) -> Cell:
        return Cell(self.money(amount), round(amount, 2))

    def margin_cell(self, margin: Estimate) -> Cell:
        return self.money_cell(round(margin.mean, self._decimals))

    def change_cell(self, change: Estimate) -> Cell:
        cell = self.money_cell(amount := round(change.mean, change.decimals))
        return cell._replace(text=signed(cell.text, amount))

    def half_width_cell(self, estimate: Estimate) -> Cell:
        cell = self.money_cell(round(estimate.half_width, estimate.decimals))
        return cell._replace(text=f"± {cell.text}")

    def between(self, estimate: Estimate) -> str:
        """The size of a gain or a loss."""
        amount = self.money(round(abs(estimate.mean), estimate.decimals))
        return f"{amount} ({self.half_width_cell(estimate).text})"

    def fill_rows(
        self,
        first: str,
        against: str,
        rows: Iterable[tuple[str, ComparedRun]],
        *,
        by_class: bool = False,
    ) -> None:
        """The usual table: one simulation a line."""
        lines = [(name, row, service(row.outcome, by_class=by_class)) for name, row in rows]
        self.fill(
            [first, tr("Margin a year"), against, tr("Give or take"), *lines[0][2]],
            (
                [
                    words(name),
                    self.margin_cell(row.profit),
                    self.change_cell(row.change),
                    self.half_width_cell(row.change),
                    *figures.values(),
                ]
                for name, row, figures in lines
            ),
        )

    def explain(self, answer: WhatIfResult, *more: str) -> None:
        method = tr(
            "Simulated, not measured: {runs} runs of {days} working days on the same customers. "
            "± is the 95% confidence interval: a change smaller than that is within the noise. "
            "Margin is after late costs. A year has {year} working days.",
            runs=answer.stage.plan.runs,
            days=number(answer.stage.plan.days),
            year=number(answer.days_a_year),
        )
        if not answer.stage.is_last:
            more = (tr("A first, rough answer."), *more)
        self.note.setText(" ".join([*more, method]))
