"""The answers to an owner's three questions on paper. Long tables run on to further pages."""

from collections.abc import Sequence
from operator import itemgetter
from pathlib import Path

from PySide6.QtCore import QRectF

from salesdesk.fitting.backtest import Backtest
from salesdesk.fitting.insights import Insights
from salesdesk.fitting.last_year import Replay
from salesdesk.support.i18n import tr
from salesdesk.ui.common import replay_wording
from salesdesk.ui.common.formats import Formats, percent
from salesdesk.ui.common.theme import LIGHT
from salesdesk.ui.drawing.chart import Chart
from salesdesk.ui.drawing.pdf import PdfPage, pdf_document
from salesdesk.ui.insights import wording
from salesdesk.ui.orders.columns import ListColumn
from salesdesk.ui.orders.paper import PaperTable, draw_head, draw_heading

_SIZE, _ROW, _SMALL = 7.5, 11, 7
_CHART_WIDTH, _CHART_HEIGHT = 215, 128
_REPLAY_HEIGHT = 150


def write_record(
    found: Insights, test: Backtest, replay: Replay, path: Path, *, made_up: bool
) -> None:
    formats, (trust, paying, worked) = Formats(found.scenario), wording.questions()
    (first, last), today = found.period, found.scenario.time.local(found.history.now).date()
    when = tr(
        "From {first} to {last}",
        first=formats.day(first) if first else tr("the start"),
        last=formats.day(min(last or today, today)),
    )
    with pdf_document(path, tr("The shop's record")) as page:
        y = draw_head(page, found.scenario, made_up, when, tr("The shop's record"))
        y = _trust(page, found, test, draw_heading(page, y - 10, trust))
        y = _paying(page, found, formats, draw_heading(page, y - 4, paying))
        y = draw_heading(page, page.with_room(y - 4, _REPLAY_HEIGHT), worked)
        headline, detail = wording.replay_texts(replay)
        y = _text(page, detail, _text(page, headline, y, bold=True))
        y = _table(page, replay_wording.table_headings(), replay_wording.table_rows(replay), y)
        _note(page, " ".join(replay_wording.caveats(replay)), y)


def _trust(page: PdfPage, found: Insights, test: Backtest, top: float) -> float:
    series = wording.chance_series(found, test, LIGHT)
    width = page.width - (_CHART_WIDTH + 12 if series else 0)
    y = page.paragraph(wording.trust_headline(found), 0, top, width, 9, bold=True) + 2
    for caption, figure, detail in wording.promise_figures(found):
        y = page.paragraph(f"{caption}: {figure} ({detail})", 0, y, width, _SIZE) + 1
    y = page.paragraph(wording.backtest_text(test), 0, y + 4, width, _SIZE) + 4
    if not series:
        return y
    box = QRectF(page.width - _CHART_WIDTH, top - 16, _CHART_WIDTH, _CHART_HEIGHT + 16)
    chart = Chart(
        page, box, 100, [1.0], percent, _SMALL, axis=tr("Share met against chance shown, %")
    )
    chart.line([0, 100], [0, 1], LIGHT.muted, 0.4)
    for shares, colour, sign, caption in series:
        xs, ys = [chart.x(100 * at) for at in shares.at], list(map(chart.y, shares.share))
        if sign != "●":
            page.line(xs, ys, colour, 1, dashed=sign != "━")
        for place in zip(xs, ys, strict=True):
            page.dot(*place, 2, colour)
        y = page.paragraph(f"{sign} {caption}", 0, y, width, _SMALL, colour=colour, right=True)
    return max(y, box.bottom())


def _paying(page: PdfPage, found: Insights, formats: Formats, y: float) -> float:
    earnings = found.earnings
    y = _text(page, wording.paying_headline(earnings, formats), y, bold=True)
    rows = wording.comparison_rows(earnings, formats)
    rows.append(wording.earnings_row(tr("The whole period"), earnings.total, formats))
    for title, group in zip(
        wording.groupings(), wording.grouped_rows(earnings, formats), strict=True
    ):
        rows += [[title], *([f"    {name}", *cells] for name, *cells in group)] if group else []
    y = _table(page, wording.earnings_headings(), rows, y)
    return _note(page, wording.paying_basis(earnings.total), y)


def _table(
    page: PdfPage, headings: Sequence[str], rows: Sequence[Sequence[str]], y: float
) -> float:
    columns: list[ListColumn[Sequence[str]]] = [
        ListColumn(heading, itemgetter(index), figure=index > 0, flexible=not index)
        for index, heading in enumerate(headings)
    ]
    filled: list[Sequence[str]] = [[*cells, *[""] * len(headings)] for cells in rows]
    table = PaperTable(page, columns, _SIZE, _ROW)
    while filled:
        y = page.with_room(y, 2 * _ROW)
        fitting = int((page.height - y) // _ROW) - 1
        y, filled = table.draw(filled[:fitting], y), filled[fitting:]
    return y + 3


def _text(page: PdfPage, text: str, y: float, *, bold: bool = False) -> float:
    return page.paragraph(text, 0, y, page.width, 9 if bold else _SIZE, bold=bold) + 2


def _note(page: PdfPage, text: str, y: float) -> float:
    lines = page.width_of(text, _SMALL) // (0.9 * page.width) + 1
    y = page.with_room(y, lines * page.line_height(_SMALL))
    return page.paragraph(text, 0, y, page.width, _SMALL, colour=LIGHT.muted)
