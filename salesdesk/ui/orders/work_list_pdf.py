"""The work lists on paper. Each centre starts a page, so that it can hang at its machines."""

from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QRectF

from salesdesk.model.scenario import Scenario
from salesdesk.quoting.work_list import WorkLists
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched
from salesdesk.ui.common.application import application
from salesdesk.ui.common.formats import Formats
from salesdesk.ui.common.theme import LIGHT
from salesdesk.ui.drawing.canvas import RIGHT
from salesdesk.ui.drawing.pdf import pdf_document
from salesdesk.ui.orders import wording
from salesdesk.ui.orders.columns import task_columns
from salesdesk.ui.orders.paper import PaperTable, draw_head

_ROW_HEIGHT = 17
_HEAD_AND_FOOT = 83


def write_work_lists(
    lists: WorkLists,
    shop: Scenario,
    now: datetime,
    path: Path,
    *,
    made_up: bool,
    progress: Progress = unwatched,
) -> None:
    """Needs no screen. Call it on the window's thread, if there is a window."""
    application(headless=True)
    when, columns = Formats(shop).moment(now, long=True), task_columns(Formats(shop, now))
    today = shop.time.local(now).date()
    shifts = {c.name: wording.extra_shifts(c, Formats(shop, now), today) for c, _ in lists}
    with pdf_document(path, tr("Work lists")) as page:
        table = PaperTable(page, columns, 8, _ROW_HEIGHT)
        sheets = [
            (centre, tasks, draw, f"{number} / {len(parts)}")
            for centre, tasks in lists
            for room in [page.height - _HEAD_AND_FOOT - 13 * len(shifts[centre.name])]
            for parts in [table.pages(tasks, room)]
            for number, draw in enumerate(parts, 1)
        ]
        for done, (centre, tasks, draw, count) in enumerate(sheets):
            progress(done / len(sheets))
            if done:
                page.new_page()
            title = tr("Work list: {centre}", centre=centre.name)
            y = draw_head(page, shop, made_up, when, title)
            summary = wording.work_summary(centre, tasks)
            page.one_line(QRectF(0, y, page.width, 13), summary, 9, LIGHT.muted)
            for line in shifts[centre.name]:
                y += 13
                page.one_line(QRectF(0, y, page.width, 13), line, 9, bold=True)
            if tasks:
                draw(y + 20)
            foot = QRectF(0, page.height - 11, page.width, 11)
            page.one_line(foot, wording.top_down(), 7.5, LIGHT.muted)
            page.one_line(foot, count, 7.5, LIGHT.muted, align=RIGHT)
