"""The two pages for management."""

from datetime import date
from pathlib import Path

from PySide6.QtCore import QRectF

from salesdesk.demonstration.comparison import Comparison
from salesdesk.support.i18n import tr
from salesdesk.ui.common.application import application
from salesdesk.ui.common.formats import long_day, percent, trimmed
from salesdesk.ui.common.theme import LIGHT
from salesdesk.ui.drawing.canvas import LEFT, RIGHT
from salesdesk.ui.drawing.pdf import PdfPage, pdf_document
from salesdesk.ui.presentation import figures
from salesdesk.ui.presentation.assumptions import assumptions
from salesdesk.ui.presentation.story import Story, shop_title

_MOST_CLASSES = 6


def write_report(comparison: Comparison, path: Path, today: date, *, made_up: bool) -> None:
    """Needs no screen. Call it on the window's thread, if there is a window."""
    application(headless=True)
    story = Story(comparison)
    with pdf_document(path, tr("What is a promise worth?")) as page:
        for number, draw in enumerate((_result, _grounds), 1):
            if number > 1:
                page.new_page()
            head = QRectF(0, 0, 0.6 * page.width, 14)
            page.text(head, shop_title(comparison.shop, made_up), 9, LIGHT.accent, bold=True)
            when = long_day(today, year=True)
            page.text(QRectF(0, 0, page.width, 14), when, 9, LIGHT.muted, align=RIGHT)
            draw(page, story)
            foot = QRectF(0, page.height - 11, page.width, 11)
            note = tr("Simulated from the shop's figures, and rounded. These are not real results.")
            page.text(foot, note, 7.5, LIGHT.muted)
            page.text(foot, f"{number} / 2", 7.5, LIGHT.muted, align=RIGHT)


def _result(page: PdfPage, story: Story) -> None:
    width, detail = page.width, f"{story.verdict_detail} {story.why_baseline}"
    y = page.text(QRectF(0, 28, width, 32), story.verdict, 19, bold=True)
    y = page.paragraph(detail, 0, y + 4, width, 10, colour=LIGHT.muted)
    idea = tr(
        "The desk gives each inquiry the date that earns most. It weighs the chance of winning "
        "the order against the risk of being late, the delay to other orders, and what the shop's "
        "time could earn from later inquiries."
    )
    y = page.paragraph(idea, 0, y + 12, width, 10) + 18
    height = 24 + 28 * len(story.comparison.rules)
    figures.results_table(page, QRectF(0, y, width, height), story, 9.2)
    y += height + 10
    for index, (figure, caption) in enumerate(story.cross_checks):
        box = QRectF(index * (width + 10) / 2, y, (width - 10) / 2, 82)
        page.box(box, LIGHT.window, 5)
        page.text(box.adjusted(12, 10, -12, -48), figure, 16, bold=True)
        page.text(box.adjusted(12, 34, -12, -4), caption, 9)
    y = page.paragraph(tr("One year, with the same customers"), 0, y + 104, width, 13, bold=True)
    y = page.paragraph(
        f"{tr('Margin so far.')} {story.race_detail}", 0, y + 3, width, 9, colour=LIGHT.muted
    )
    figures.race_chart(page, QRectF(0, y + 10, width, page.height - y - 40), story, 8.5)


def _grounds(page: PdfPage, story: Story) -> None:
    width = page.width
    y = page.text(QRectF(0, 28, width, 20), story.problem, 13, bold=True)
    curves = tr("The curves show how many customers order at each lead time.")
    caption = " ".join(filter(None, [story.problem_note, story.problem_detail, curves]))
    y = page.paragraph(caption, 0, y + 3, width, 9, colour=LIGHT.muted) + 10
    figures.patience_chart(page, QRectF(0, y, 0.7 * width, 205), story, 8.5)
    for index, (figure, caption) in enumerate(story.problem_facts):
        box = QRectF(0.73 * width, y + 10 + 66 * index, 0.27 * width, 56)
        page.text(box, figure, 16, bold=True)
        page.text(box.adjusted(0, 21, 0, 0), caption, 8.5)
    y = page.paragraph(tr("Who orders"), 0, y + 219, width, 13, bold=True)
    y = _classes(page, story, y + 6)
    y = page.paragraph(tr("What these figures assume"), 0, y + 18, width, 13, bold=True) + 8
    height = min((page.height - 20 - y) / 3, 72)
    for index, (heading, text) in enumerate(assumptions(story.comparison)):
        line, side = divmod(index, 2)
        box = QRectF(side * (width + 16) / 2, y + line * height, (width - 16) / 2, height - 4)
        page.text(box, heading, 9, LIGHT.accent, bold=True)
        page.text(box.adjusted(0, 14, 0, 0), text, 9)


def _classes(page: PdfPage, story: Story, y: float) -> float:
    found, money = story.comparison, story.formats.money
    shown = figures.largest_classes(found.shop, _MOST_CLASSES)
    headings = [tr("Class of customer"), tr("Inquiries a day"), tr("Mean margin")]
    lines = [[*headings, tr("A late day costs"), tr("Won by the rival"), tr("Won by the desk")]]
    for each in shown:
        amounts = (money(each.mean_size * amount) for amount in (each.revenue, each.late_cost))
        won = (percent(rule.classes[each.name].win_rate) for rule in (found.baseline, found.desk))
        lines.append([each.name, trimmed(each.arrival_rate), *amounts, *won])
    if rest := len(found.shop.classes) - len(shown):
        lines.append([tr("{n} more", n=rest)])
    width = page.width / len(lines[0])
    for index, cells in enumerate(lines):
        for place, text in enumerate(cells):
            box, ink = QRectF(place * width, y + 3, width, 13), "" if index else LIGHT.muted
            page.text(box, text, 8.5, ink, align=RIGHT if place else LEFT)
        y += 17
        page.rule(y)
    return y
