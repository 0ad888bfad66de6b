"""The slides, each drawn on a page of 1280 by 720 units that the window scales to the screen."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QRectF

from salesdesk.demonstration.examples import Examples
from salesdesk.fitting.last_year import Replay
from salesdesk.model.inquiry import Inquiry
from salesdesk.support.i18n import tr
from salesdesk.ui.common import replay_wording
from salesdesk.ui.common.formats import number
from salesdesk.ui.drawing.canvas import RIGHT, Canvas
from salesdesk.ui.presentation import figures
from salesdesk.ui.presentation.assumptions import assumptions
from salesdesk.ui.presentation.exhibits import InquiryExhibit, NegotiationExhibit
from salesdesk.ui.presentation.pilot import pilot_steps, pilot_title
from salesdesk.ui.presentation.story import Story
from salesdesk.ui.quoting.wording import formats_of

PAGE = QRectF(0, 0, 1280, 720)
BODY = QRectF(56, 142, 1168, 524)
_MOST_BLOCKS = 22

Exhibit = InquiryExhibit | NegotiationExhibit


@dataclass(frozen=True)
class Slide:
    title: str
    subtitle: str
    note: str
    """The small print at the foot."""
    draw: Callable[[Canvas], None] | None = None
    exhibit: Callable[[], Exhibit] | None = None
    animate: Callable[[Canvas, float], None] | None = None
    """Draws the slide with so much of its animation done, from 0 to 1."""


def slides_for(story: Story, examples: Examples, replay: Replay | None = None) -> list[Slide]:
    """All that follow the cover."""
    book = tr("A simulated order book.") if examples.simulated_book else tr("Today's order book.")
    trying = f"{book} {tr('↑ ↓ try another date. Nothing is booked.')}"
    asked, haggler = examples.inquiry.inquiry, examples.haggler
    formats = formats_of(haggler.situation)
    if haggler.best:
        haggle = tr(
            "This order ({name}) has a margin of {revenue}. The desk's first quote is {day}."
        )
        day = formats.promise(haggler.promise(haggler.best), long=True)
    else:
        haggle, day = (
            tr("This order ({name}) has a margin of {revenue}: too little at the usual price."),
            "",
        )
    brings = formats.money(haggler.inquiry.revenue)
    problem_note = f"{tr('Simulated, not real results.')} {story.problem_note}"
    return [
        *([_replay_slide(replay)] if replay and replay.judges_the_desk else []),
        Slide(story.problem, story.problem_detail, problem_note, partial(_problem, story)),
        Slide(
            tr("The desk finds the date that earns most"),
            tr(
                "This order ({name}) has a margin of {revenue}. The desk tries every date.",
                name=_order_name(asked),
                revenue=formats.money(asked.revenue),
            ),
            trying,
            exhibit=partial(InquiryExhibit, examples.inquiry),
        ),
        Slide(
            tr("If they name a deadline, the desk prices it"),
            haggle.format(name=_order_name(haggler.inquiry), revenue=brings, day=day),
            trying,
            exhibit=partial(NegotiationExhibit, haggler, examples.negotiation),
        ),
        Slide(
            tr("One year, with the same customers"),
            story.race_detail,
            tr("Simulated. Space pauses the race, or runs it again."),
            animate=partial(_race, story),
        ),
        Slide(
            story.verdict,
            story.verdict_detail,
            story.why_baseline,
            partial(_difference, story),
        ),
        Slide(
            tr("What these figures assume"),
            tr("They are simulated, and only as good as what the desk was told about the shop."),
            tr("Method: Duenyas (1992), University of Michigan report 92-40."),
            partial(_cards, assumptions(story.comparison)),
        ),
        Slide(
            pilot_title(story.comparison),
            tr("What to do, and how it will be judged: on the shop's own record, in Insights."),
            "",
            partial(_cards, pilot_steps(story.comparison)),
        ),
    ]


def draw_cover(canvas: Canvas, shop: str, status: str, share: float | None) -> None:
    """`share` is how much of the simulation is done, while it runs."""
    scheme = canvas.scheme
    canvas.box(QRectF(120, 196, 84, 8), scheme.accent, 4)
    canvas.text(QRectF(120, 228, 1040, 90), tr("What is a promise worth?"), 64, bold=True)
    pitch = tr("Quoting the delivery date that earns most")
    canvas.text(QRectF(120, 322, 1040, 48), pitch, 32, scheme.muted)
    canvas.text(QRectF(120, 420, 1040, 80), shop, 30, scheme.accent, bold=True)
    canvas.text(QRectF(120, 590, 1040, 60), status, 19, scheme.muted)
    if share is not None:
        canvas.box(QRectF(120, 568, 360, 6), scheme.line, 3)
        canvas.box(QRectF(120, 568, 360 * share, 6), scheme.accent, 3)


def draw_frame(canvas: Canvas, slide: Slide, place: int, count: int) -> None:
    scheme = canvas.scheme
    canvas.text(QRectF(BODY.left(), 36, BODY.width(), 54), slide.title, 38, bold=True)
    canvas.text(QRectF(BODY.left(), 92, BODY.width(), 32), slide.subtitle, 21, scheme.muted)
    canvas.text(QRectF(BODY.left(), 681, 1030, 24), slide.note, 16, scheme.muted)
    for index in range(count):
        x = BODY.right() - 6 - 20 * (count - 1 - index)
        canvas.dot(x, 691, 5, scheme.accent if index == place else scheme.line)


def _order_name(inquiry: Inquiry) -> str:
    return ", ".join(filter(None, [inquiry.class_name, inquiry.route]))


def _replay_slide(replay: Replay) -> Slide:
    note = tr("An estimate. The slides that follow simulate other years, from the shop's figures.")
    texts = replay_wording.headline(replay), replay_wording.detail(replay), note
    return Slide(*texts, partial(_replay, replay))


def _replay(replay: Replay, canvas: Canvas) -> None:
    scheme, table = canvas.scheme, QRectF(BODY.left(), BODY.top(), BODY.width(), 280)
    canvas.card(table)
    rows = [replay_wording.table_headings(), *replay_wording.table_rows(replay)]
    for index, (name, as_quoted, with_desk) in enumerate(rows):
        line = QRectF(table.left() + 28, table.top() + 8 + 53 * index, table.width() - 56, 53)
        size, ink = (26, scheme.text) if index else (21, scheme.muted)
        canvas.one_line(line, name, size)
        canvas.one_line(line.adjusted(0, 0, -340, 0), as_quoted, size, ink, align=RIGHT)
        canvas.one_line(line, with_desk, size, scheme.accent, bold=True, align=RIGHT)
        if index:
            canvas.line([line.left(), line.right()], [line.top()] * 2, scheme.line, 1)
    for index, text in enumerate(replay_wording.caveats(replay)):
        row, side = divmod(index, 2)
        box = QRectF(BODY.left() + 591 * side, table.bottom() + 14 + 122 * row, 577, 108)
        canvas.card(box)
        canvas.text(box.adjusted(24, 12, -24, -8), text, 18)


def _problem(story: Story, canvas: Canvas) -> None:
    left = _chart_card(canvas, tr("The longer the wait, the fewer customers order"))
    figures.patience_chart(canvas, left, story, 18)
    for (figure, caption), box in zip(story.problem_facts, _side_cards(canvas, 3), strict=True):
        bottom = canvas.text(box, figure, 52, bold=True)
        canvas.text(QRectF(box.left(), bottom + 4, box.width(), 60), caption, 21)


def _race(story: Story, canvas: Canvas, share: float) -> None:
    scheme, found = canvas.scheme, story.comparison
    frame = round(share * (len(found.race[0].days) - 1))
    area = _chart_card(canvas, tr("Margin so far"))
    day = tr("Day {n}", n=number(found.race[0].days[frame]))
    canvas.text(QRectF(area.left(), BODY.top() + 20, area.width(), 30), day, 21, align=RIGHT)
    figures.race_chart(canvas, area, story, 17, frame)
    lanes = list(zip(found.racers, found.race, strict=True))[::-1]
    for (rule, trace), box in zip(lanes, _side_cards(canvas, len(lanes)), strict=True):
        colour, x, width = story.colour(rule, scheme), box.left(), box.width()
        y = box.center().y() - 66
        canvas.dot(x + 7, y + 12, 7, colour)
        canvas.text(QRectF(x + 22, y, width - 22, 28), story.name(rule), 20, bold=True)
        profit = story.formats.money(trace.profit[frame])
        canvas.text(QRectF(x, y + 28, width, 52), profit, 40, colour, bold=True)
        counts = tr(
            "{won} of {asked} won · {late} late",
            won=number(trace.won[frame]),
            asked=number(trace.inquiries[frame]),
            late=number(trace.late[frame]),
        )
        canvas.text(QRectF(x, y + 80, width, 26), counts, 18)
        queue = int(trace.queue[frame])
        waiting = tr("{n} open", n=number(queue)) if queue else tr("idle")
        canvas.text(QRectF(x, y + 108, 84, 24), waiting, 17, scheme.muted)
        step = (width - 88) / _MOST_BLOCKS
        for block in range(min(queue, _MOST_BLOCKS)):
            canvas.box(QRectF(x + 88 + block * step, y + 110, step - 3, 17), colour, 2)


def _difference(story: Story, canvas: Canvas) -> None:
    table = QRectF(BODY.left(), BODY.top(), BODY.width(), 380)
    canvas.card(table)
    figures.results_table(canvas, table.adjusted(28, 16, -28, -6), story, 21)
    width = (BODY.width() - 14) / 2
    for index, (figure, caption) in enumerate(story.cross_checks):
        box = QRectF(BODY.left() + index * (width + 14), table.bottom() + 14, width, 130)
        canvas.card(box)
        bottom = canvas.text(box.adjusted(28, 12, -28, -76), figure, 32, bold=True)
        canvas.text(QRectF(box.left() + 28, bottom + 4, width - 56, 70), caption, 18)


def _cards(texts: list[tuple[str, str]], canvas: Canvas) -> None:
    width, height = (BODY.width() - 14) / 2, (BODY.height() - 28) / 3
    for index, (heading, text) in enumerate(texts):
        line, side = divmod(index, 2)
        box = QRectF(0, 0, width, height).translated(side * (width + 14), line * (height + 14))
        box.translate(BODY.topLeft())
        canvas.card(box)
        canvas.text(box.adjusted(24, 18, -24, 0), heading, 22, canvas.scheme.accent, bold=True)
        canvas.text(box.adjusted(24, 54, -24, -10), text, 20)


def _chart_card(canvas: Canvas, heading: str) -> QRectF:
    """Gives the room for the chart."""
    box = QRectF(BODY.left(), BODY.top(), 780, BODY.height())
    canvas.card(box)
    canvas.text(QRectF(box.left() + 24, box.top() + 20, 730, 30), heading, 21, bold=True)
    return box.adjusted(24, 64, -24, -14)


def _side_cards(canvas: Canvas, count: int) -> list[QRectF]:
    """Gives the room inside each."""
    height = (BODY.height() - 14 * (count - 1)) / count
    tops = (BODY.top() + index * (height + 14) for index in range(count))
    boxes = [QRectF(BODY.left() + 794, top, BODY.width() - 794, height) for top in tops]
    for box in boxes:
        canvas.card(box)
    return [box.adjusted(24, 16, -24, -16) for box in boxes]
