"""The weekly report on one page. A list that is too long ends with how many more there are."""

from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QRectF

from salesdesk.desk.weekly_report import WeeklyReport
from salesdesk.fitting.promises import PromisesKept
from salesdesk.model.centres import Crew
from salesdesk.model.history import Quote
from salesdesk.quoting.order_list import part_text
from salesdesk.quoting.weekly_load import CentreLoad, WeekLoad
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.application import application
from salesdesk.ui.common.formats import Formats, number, percent, share_of, trimmed
from salesdesk.ui.common.theme import LIGHT, faded
from salesdesk.ui.drawing.canvas import RIGHT
from salesdesk.ui.drawing.pdf import PdfPage, pdf_document
from salesdesk.ui.orders import wording
from salesdesk.ui.orders.columns import ListColumn, order_columns
from salesdesk.ui.orders.paper import HEADING, PaperTable, draw_head, draw_heading

T = TypeVar("T")

_SIZE, _ROW, _CENTRE_ROW = 8, 13.5, 27
_MOST_CENTRES = 7
_FOOT = 24


def write_weekly_report(report: WeeklyReport, path: Path) -> None:
    """Needs no screen. Call it on the window's thread, if there is a window."""
    application(headless=True)
    shop, formats = report.scenario, Formats(report.scenario, report.now)
    with pdf_document(path, tr("Weekly report")) as page:
        when = Formats(shop).moment(report.now, long=True)
        y = draw_head(page, shop, report.settings.sample, when, tr("Weekly report"))
        if report.stale:
            page.one_line(QRectF(0, y, page.width, 12), wording.stale_book(), 9, LIGHT.risk)
            y += 14
        y = _loads(page, report.loads, formats, _headlines(page, report, y + 3))
        # Two lists with their headings and column heads, and then the promises kept.
        fixed = 3 * (HEADING + _ROW) + len(report.kept) * _ROW + _FOOT
        lines = int((page.height - y - fixed) // _ROW)
        for_quotes = min(len(report.quotes), max(lines // 3, lines - len(report.in_trouble)))
        y = _orders(page, report, formats, y, lines - for_quotes)
        y = _quotes(page, report, formats, y, for_quotes)
        y = draw_heading(page, y, tr("Promises kept"), tr("Orders finished, and by which date."))
        PaperTable(page, _kept_columns(report.kept), _SIZE, _ROW).draw(list(report.kept), y)
        if not report.later_orders_counted:
            foot = QRectF(0, page.height - 11, page.width, 11)
            page.one_line(foot, wording.only_booked_orders(), 7.5, LIGHT.muted)


def _headlines(page: PdfPage, report: WeeklyReport, y: float) -> float:
    month, late = report.kept[4], report.late_orders
    facts = [
        (number(report.open_orders), tr("open orders")),
        (number(late), tr("late")),
        (number(len(report.in_trouble) - late), tr("at risk")),
        (number(len(report.quotes)), tr("quotes waiting")),
        (share_of(month.on_time, month.finished), tr("on time, {n} weeks", n=4)),
    ]
    width = (page.width + 6) / len(facts)
    for index, (figure, caption) in enumerate(facts):
        box = QRectF(index * width, y, width - 6, 40)
        page.box(box, LIGHT.window, 5)
        page.one_line(box.adjusted(8, 3, -4, -17), figure, 15, bold=True)
        page.one_line(box.adjusted(8, 23, -4, -5), caption, _SIZE, LIGHT.muted)
    return y + 40


def _loads(page: PdfPage, loads: list[CentreLoad], formats: Formats, y: float) -> float:
    note = tr("Hours planned, of the capacity. Short: work due by then that cannot fit.")
    has_crews = isinstance(loads[-1].centre, Crew)
    y = draw_heading(
        page, y, tr("Load by centre and crew") if has_crews else tr("Load by work centre"), note
    )
    fullest = sorted(loads, key=lambda load: load.pressure, reverse=True)[:_MOST_CENTRES]
    weeks, left, later = loads[0].weeks, 80, 36
    width = (page.width - left - later) / len(weeks)
    for index, week in enumerate(weeks):
        box = QRectF(left + index * width, y, width - 4, _ROW)
        page.one_line(box, formats.day(week.monday), _SIZE, LIGHT.muted)
    page.one_line(QRectF(0, y, page.width, _ROW), tr("Later"), _SIZE, LIGHT.muted, align=RIGHT)
    y += _ROW
    for load in (each for each in loads if each in fullest):
        page.rule(y)
        page.one_line(QRectF(0, y + 2, left - 6, 12), load.centre.name, _SIZE, bold=True)
        page.one_line(QRectF(0, y + 13, left - 6, 11), wording.size_of(load.centre), 7, LIGHT.muted)
        for index, week in enumerate(load.weeks):
            _week(page, QRectF(left + index * width, y + 3, width - 4, 12), week)
        rest = QRectF(page.width - later, y + 3, later, 12)
        page.one_line(rest, number(load.later), _SIZE, align=RIGHT)
        y += _CENTRE_ROW
    page.rule(y)
    if others := len(loads) - len(fullest):
        return _remark(
            page, y, trn("and {n} less loaded centre", "and {n} less loaded centres", others)
        )
    return y


def _week(page: PdfPage, box: QRectF, week: WeekLoad) -> None:
    short = round(week.short)
    page.box(box, LIGHT.shade, 2)
    if week.share:
        bar = QRectF(box.left(), box.top(), box.width() * week.share, box.height())
        page.box(bar, faded(LIGHT.risk if short else LIGHT.accent, 0.25), 2)
    text = tr("{hours} of {capacity}", hours=number(week.planned), capacity=number(week.capacity))
    page.one_line(box.adjusted(3, 0, 0, 0), text if week.capacity else tr("closed"), 7.5)
    below = box.translated(0, 12).adjusted(3, 0, 0, -1)
    if short:
        page.one_line(below, tr("{hours} h short", hours=number(short)), 7, LIGHT.risk)
    elif week.share:
        page.one_line(below, percent(week.planned / week.capacity), 7, LIGHT.muted)


def _orders(page: PdfPage, report: WeeklyReport, formats: Formats, y: float, lines: int) -> float:
    limit = percent(report.settings.at_risk_below)
    note = tr("At risk is less than a {limit} chance of being on time.", limit=limit)
    y = draw_heading(page, y, tr("Orders late or at risk"), note)
    columns = [column for column in order_columns(formats) if not column.figure]
    return _list(page, columns, report.in_trouble, y, lines)


def _quotes(page: PdfPage, report: WeeklyReport, formats: Formats, y: float, lines: int) -> float:
    def good_through(quote: Quote) -> str:
        expires = quote.expires_at
        return formats.day(report.scenario.time.local(expires).date()) if expires else ""

    notes = [tr("{amount} of margin.", amount=formats.money(report.quoted_margin))]
    if count := report.expired_quotes:
        notes.append(trn("{n} more has expired.", "{n} more have expired.", count))
    y = draw_heading(page, y, tr("Quotes waiting"), " ".join(notes if report.quotes else notes[1:]))
    columns: list[ListColumn[Quote]] = [
        ListColumn(tr("Quote"), lambda quote: quote.number),
        ListColumn(tr("Customer"), lambda quote: quote.inquiry.customer, flexible=True),
        ListColumn(tr("Part"), lambda quote: part_text(quote.inquiry.lines), flexible=True),
        ListColumn(tr("Offered"), lambda quote: "".join(map(formats.term, quote.stated_terms[:1]))),
        ListColumn(tr("Good through"), good_through),
        ListColumn(
            tr("Margin"), lambda q: formats.money(q.inquiry.revenue + q.surcharge), figure=True
        ),
    ]
    return _list(page, columns, report.quotes, y, lines)


def _kept_columns(kept: dict[int, PromisesKept]) -> list[ListColumn[int]]:
    def count(part: int, weeks: int) -> str:
        return f"{number(part)} ({share_of(part, kept[weeks].finished)})" if part else number(0)

    def lateness(weeks: int) -> str:
        return "–" if (late := kept[weeks].mean_days_late) is None else trimmed(late, 1)

    return [
        ListColumn("", lambda weeks: trn("Last week", "Last {n} weeks", weeks), flexible=True),
        ListColumn(tr("Finished"), lambda weeks: number(kept[weeks].finished), figure=True),
        ListColumn(tr("By the first date"), lambda w: count(kept[w].on_time_first, w), figure=True),
        ListColumn(tr("By the last date"), lambda w: count(kept[w].on_time, w), figure=True),
        ListColumn(tr("Of those, put back"), lambda weeks: number(kept[weeks].moved), figure=True),
        ListColumn(tr("Working days late, if late"), lateness, figure=True),
    ]


def _list(
    page: PdfPage, columns: list[ListColumn[T]], rows: list[T], y: float, lines: int
) -> float:
    if not rows:
        return _remark(page, y, tr("None."))
    shown = rows if len(rows) <= lines else rows[: lines - 1]
    y = PaperTable(page, columns, _SIZE, _ROW).draw(shown, y)
    if more := len(rows) - len(shown):
        return _remark(page, y, tr("and {count} more", count=number(more)))
    return y


def _remark(page: PdfPage, y: float, text: str) -> float:
    page.one_line(QRectF(0, y, page.width, _ROW), text, _SIZE, LIGHT.muted)
    return y + _ROW
