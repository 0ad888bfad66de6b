"""The debrief on paper: the result on one page, the costliest decisions on the next."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QRectF

from salesdesk.demonstration.examples import rows_around_offer
from salesdesk.support.i18n import tr
from salesdesk.training.debrief import Debrief
from salesdesk.training.game import Game
from salesdesk.training.record import Decision
from salesdesk.ui.common.formats import chance, trimmed
from salesdesk.ui.common.theme import LIGHT
from salesdesk.ui.drawing.canvas import RIGHT, Canvas
from salesdesk.ui.drawing.chart import Chart
from salesdesk.ui.drawing.pdf import PdfPage, pdf_document
from salesdesk.ui.quoting.wording import order_name
from salesdesk.ui.training import debrief_wording, wording
from salesdesk.ui.training.feedback_wording import why

_MOST_ROWS = 11
_ROW_HEIGHT = 12


def write_debrief(game: Game, path: Path) -> None:
    debrief = Debrief(game.record)
    with pdf_document(path, tr("Training debrief")) as page:
        _result(page, debrief)
        if debrief.costliest:
            page.new_page()
            y = page.paragraph(tr("Your costliest decisions"), 0, 0, page.width, 15, bold=True)
            key = tr(
                "The orders at the time. Bar: expected work. Dot: due date. %: chance on time."
            )
            y = page.paragraph(key, 0, y + 2, page.width, 8, colour=LIGHT.muted)
            for decision in debrief.costliest:
                y = _decision(page, game, decision, y + 14)


def _result(page: PdfPage, debrief: Debrief) -> None:
    record, width = debrief.record, page.width
    about = debrief_wording.particulars(record)
    y = page.paragraph(about, 0, 0, width, colour=LIGHT.muted, most_lines=2)
    y = page.paragraph(debrief_wording.headline(debrief), 0, y + 4, width, 15, bold=True)
    y = page.paragraph(debrief_wording.outcome(debrief), 0, y + 3, width)
    y = _table(page, [("", tr("You"), tr("The desk")), *debrief_wording.figures(debrief)], y + 8)
    y = page.paragraph(debrief_wording.handover(debrief), 0, y + 4, width, 9, colour=LIGHT.muted)
    y = _table(page, [(tr("Why the scores differ"),), *debrief_wording.causes(debrief)], y + 8)
    y = page.paragraph(
        debrief_wording.about_causes(debrief), 0, y + 4, width, 9, colour=LIGHT.muted
    )
    y = page.paragraph(tr("Margin over time"), 0, y + 14, width, 12, bold=True)
    _margin_chart(page, QRectF(0, y + 4, width, 140), debrief)
    y = page.paragraph(tr("Habits"), 0, y + 150, width, 12, bold=True)
    for name, detail in debrief_wording.habits(debrief):
        y = page.paragraph(name, 0, y + 6, width)
        y = page.paragraph(detail, 0, y + 1, width, 9, colour=LIGHT.muted)
    if record.lesson.takeaway:
        y = page.paragraph(tr("The lesson"), 0, y + 14, width, 12, bold=True)
        page.paragraph(record.lesson.takeaway, 0, y + 5, width, most_lines=7)


def _table(page: PdfPage, lines: Sequence[Sequence[str]], y: float) -> float:
    """The first line is the heading."""
    width = page.width
    for index, (caption, *cells) in enumerate(lines):
        bold = index == 0
        page.paragraph(caption, 0, y + 2, width / 2, bold=bold)
        for place, cell in enumerate(cells):
            page.paragraph(cell, width * (0.5 + place / 4), y + 2, width / 4, bold=bold, right=True)
        y += 16
        page.rule(y)
    return y


def _margin_chart(canvas: Canvas, box: QRectF, debrief: Debrief) -> None:
    record = debrief.record
    yours, desks = (debrief.margin_over_time(each) for each in (record.you, record.desk))
    legend = [(LIGHT.series[0], tr("You")), (LIGHT.accent, tr("The desk"))]
    money = wording.formats_of(record).money
    chart = Chart(canvas, box, record.day, yours[1] + desks[1], money, 8, legend)
    chart.line(*yours, LIGHT.series[0], 2.4)
    chart.line(*desks, LIGHT.accent, 1.3)


def _decision(page: PdfPage, game: Game, decision: Decision, y: float) -> float:
    record, formats, width = game.record, wording.formats_of(game.record), page.width
    page.rule(y - 6)
    loss = tr("gave up {loss}", loss=formats.money(decision.given_up))
    page.paragraph(loss, 0.7 * width, y, 0.3 * width, bold=True, right=True)
    y = page.paragraph(
        wording.caller(record, decision.customer), 0, y, 0.7 * width, bold=True, most_lines=1
    )
    answers = tr(
        "You: {yours}. The desk's advice: {advised}.",
        yours=wording.answer(record, decision, decision.terms),
        advised=wording.answer(record, decision, decision.advised),
    )
    y = page.paragraph(f"{answers} {why(record, decision)}", 0, y + 2, width, 9, most_lines=3)
    return _timeline(page, game, decision, QRectF(0, y + 5, width, 0))


def _timeline(canvas: Canvas, game: Game, decision: Decision, top: QRectF) -> float:
    """The rows about the offer. The window's timeline would bring its theme onto the paper."""
    rows = rows_around_offer(game.timeline_of(decision)[1], _MOST_ROWS)
    reach = max(max(each.finish, each.due_in) for each in rows)
    left, span, y = 0.33 * top.width(), 0.58 * top.width(), top.top()

    def x(day: float) -> float:
        return left + span * max(day, 0.0) / reach

    for each in rows:
        line, middle = QRectF(0, y, top.width(), _ROW_HEIGHT), y + _ROW_HEIGHT / 2
        ink = LIGHT.accent if each.is_offer else LIGHT.muted
        if each.is_offer:
            canvas.box(line, LIGHT.accent_wash)
        name = each.order.inquiry.customer if each.is_offer else order_name(each.order)
        canvas.text(QRectF(3, y + 1, left - 8, 10), name, 7.5, ink, bold=each.is_offer)
        canvas.box(QRectF(x(each.start), y + 3, x(each.finish) - x(each.start), 6), ink, 1.5)
        canvas.dot(x(each.due_in), middle, 2.4, LIGHT.text)
        canvas.text(line.adjusted(0, 1, -3, 0), chance(each.on_time), 7.5, ink, align=RIGHT)
        y += _ROW_HEIGHT
    canvas.line([left, left], [top.top(), y], LIGHT.line, 0.7)
    scale = QRectF(left, y + 1, span, 10)
    canvas.text(scale, tr("now"), 7, LIGHT.muted)
    canvas.text(scale, tr("working day {n}", n=trimmed(reach, 1)), 7, LIGHT.muted, align=RIGHT)
    return y + 11
