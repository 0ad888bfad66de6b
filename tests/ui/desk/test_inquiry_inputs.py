from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from salesdesk.ui.desk.class_picker import ClassPicker
from salesdesk.ui.desk.inquiry_form import InquiryForm
from tests.ui.driving import activate, type_into, until


def test_tab_accepts_the_suggested_customer_with_its_class(qtbot, session):
    form, known = InquiryForm(session), session.state.book.orders[1].inquiry
    qtbot.addWidget(form)
    form.show()
    activate(form)
    type_into(form.customer, known.customer[:5].lower())
    popup = form.customer.completer().popup()
    until(popup.isVisible)
    QTest.keyClick(popup, Qt.Key.Key_Tab)
    assert (form.customer.text(), form.classes.name) == (known.customer, known.class_name)
    assert not popup.isVisible()
    assert form.focusWidget() in form.classes.buttons


def test_class_names_are_whole_and_stand_alone(qtbot):
    picker = ClassPicker()
    qtbot.addWidget(picker)
    picker.set_classes(["OEM", "Rush repair and breakdown", "Job shop"], ["#000000"] * 3)
    picker.resize(360, 120)
    picker.show()
    shown = [each for each in picker.buttons if each.isVisible()]
    assert [each.text() for each in shown][:2] == ["OEM", "Rush repair and breakdown"]
    until(lambda: all(each.width() >= each.sizeHint().width() for each in shown), 2)
