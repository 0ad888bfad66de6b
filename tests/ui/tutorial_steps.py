"""What docs/tutorial.md tells its reader to do. Its test and its pictures both come from here."""

from PySide6.QtCore import QUrl

from salesdesk.ui.desk.save_dialog import SaveQuoteDialog
from salesdesk.ui.exchange.import_dialog import ImportDialog
from salesdesk.ui.quotes.answer_dialogs import OrderDialog
from salesdesk.ui.quotes.document_dialog import DocumentDialog
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog
from salesdesk.ui.setup.wizard import SetupWizard
from salesdesk.ui.shell.help import HelpDialog
from salesdesk.ui.shop.steps_editor import StepsDialog
from tests.ui.driving import (
    activate,
    at_rest,
    click,
    dialog,
    pick,
    press,
    shown_text,
    type_into,
    type_on,
    until,
)

# A computer that has not compiled the forecast yet takes this long at worst.
_SECONDS_TO_COMPILE = 180


def describe_the_machines(window):
    click(window, "Set up my own shop")
    wizard = dialog(SetupWizard)
    type_on("Ridge Machining\tUSD")
    type_into(wizard.week.days["mon"], "7am-3pm\t")
    click(wizard, "Next")
    type_on("Lathes\t2\t\t8\t50")
    click(wizard, "Add other machines")
    type_on("Mills\t3\t\t14\t100")
    pick(wizard.machines.sizes, "From half to double")
    return wizard


def describe_the_rest(wizard):
    click(wizard, "Next")
    click(wizard, "Next")
    type_on("3\t5\t2")
    click(wizard, "Add outside work")
    type_on("Anodising\t5\t7\t30")
    click(wizard, "Next")
    typed = {(0, 1): "4", (0, 7): "8", (0, 8): "13"}
    typed |= {(1, 1): "20", (1, 2): "3.5", (1, 7): "22", (1, 8): "30"}
    for cell, text in typed.items():
        wizard.classes.item(*cell).setText(text)
    click(wizard, "Next")
    click(wizard, "Next")


def open_the_sample_orders(window, wizard):
    click(wizard, "Make my desk")
    until(lambda: "Ridge Machining" in window.windowTitle() and window.workspace.isVisible())
    activate(window)
    press("F1")
    manual = dialog(HelpDialog)
    manual.page.anchorClicked.emit(QUrl("tutorial_orders.csv"))
    preview = dialog(ImportDialog)
    until(lambda: preview.plan)
    manual.close()
    return activate(preview)


def import_them(window, preview):
    click(preview, "Import")
    page = window.workspace.page("desk")
    until(lambda: page.session.state.book.orders and not page.session.writing)
    until(lambda: page.board.standing and not page.board.busy, _SECONDS_TO_COMPILE)
    activate(window)
    return page


def quote(page):
    press("Ctrl+N")
    type_on("Harlow Pumps")
    press("Alt+2", "Ctrl+Shift+H")
    type_on("40h\t5200\t3")
    pick(page.form.route, "Lathes + Mills + Anodising")
    at_rest(page)
    until(lambda: not page.board.plot.busy)


def negotiate():
    press("Ctrl+G")
    talk = dialog(NegotiationDialog)
    type_into(talk.deadline, "18")
    until(lambda: talk.terms and not talk.plot.busy)
    return talk


def book(page, talk):
    click(talk, "Book")
    until(lambda: page.session.state.book.find("1001"))
    activate(page.window())
    return at_rest(page).find("1001")


def type_quantity_breaks(page):
    press("Ctrl+N")
    type_on("Alder Hydraulics")
    press("Alt+2", "Ctrl+Shift+R")
    type_on("RFQ 5521")
    press("Ctrl+Shift+L")
    type_on("BH-2210 manifold\t10/50/250\t164\t\tMills\t2\t0.4\t")
    until(page.breaks.use_prices.isVisible)
    click(page, "Use them")
    until(lambda: page.breaks.isVisible() and not page.breaks.busy)


def send_the_quote(page):
    click(page, "Save quote")
    click(dialog(SaveQuoteDialog), "Save")
    until(lambda: "Saved quote" in shown_text(page))
    click(page, "Document")
    document = dialog(DocumentDialog)
    click(document, "Copy as text")
    until(lambda: "Copied" in shown_text(document))
    return document


def take_the_order(window):
    activate(window)
    press("Ctrl+2")
    quotes = window.workspace.page("quotes")
    type_into(quotes.text, "5521")
    until(lambda: quotes.answers["won"].isEnabled() and not quotes.model.runner.busy)
    click(quotes, "Won")
    order = dialog(OrderDialog)
    pick(order.quantities[0], "50 ·")
    type_into(order.their_order, "PO 88130")
    type_into(order.reference, "J-340")
    return order


def type_an_rfq(page, look=lambda steps: None):
    """In the sample machine shop: a plain part, one in two deliveries, and an assembly."""
    press("Ctrl+N")
    type_on("Harbour Ferries")
    press("Alt+2", "Ctrl+Shift+L")
    type_on("G-2210 guard\t40\t95\t\tmilled\t1\t0.15\t\t\t")
    type_on("C-771 cover\t60\t52\t\tanod\t45 min\t6 min\t\t20 by 17 Feb; 40 by 7 Apr\t")
    type_on("WF-90 winch\t4\t2400\t\tmilled\t3\t1.5\t")
    press("F4")
    steps = dialog(StepsDialog)
    steps.editor.branch_button.menu().actions()[1].trigger()
    type_on("Gearbox\t12\t1")
    click(steps, "Join them")
    pick(steps.editor.rows[-1].place, "Assembly")
    type_on("\t1\t2")
    look(steps)
    click(steps, "Use these steps")
    activate(page.window())
    at_rest(page)
