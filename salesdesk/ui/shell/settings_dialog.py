"""The rep's name and formats, the letterhead of quote documents, and the desk's thresholds."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QBuffer, QLocale, QSize, Qt
from PySide6.QtGui import QImageReader, QPixmap
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from salesdesk.desk.shop import set_settings
from salesdesk.model.checks import LONGEST_TEXT, check_text
from salesdesk.support.i18n import tr
from salesdesk.ui.common import locales
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.dialogs import choose_file
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.preferences import preferences
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import button, form, holder, label, row, rule

# Sharp in print at the size that the document gives it, and small enough to keep in the desk.
_LOGO_PIXELS = QSize(640, 256)


class SettingsDialog(ActionDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, tr("Settings"), tr("Save"))
        settings = session.state.settings
        self.rep = QLineEdit(session.desk.rep, maxLength=LONGEST_TEXT)
        automatic = locales.example(locales.automatic_locale(session.scenario.calendar))
        self.formats = Choice(
            [("", tr("Automatic:   {example}", example=automatic)), *locales.locale_options()]
        )
        self.formats.show_value(locales.preferred_locale())
        self.address = QPlainTextEdit(settings.address, tabChangesFocus=True)
        self.terms = QPlainTextEdit(settings.terms, tabChangesFocus=True)
        for text in (self.address, self.terms):
            text.setMaximumHeight(5 * self.fontMetrics().height())
        self._preview = label(role="muted")
        self._show_logo(settings.logo)
        choose, remove = (
            button(tr("Choose…"), self._choose_logo),
            button(tr("Remove"), lambda: self._show_logo(b"")),
        )
        self.quote_days = NumberField(0, 365, suffix=tr("days"), decimals=0)
        self.quote_days.show_value(settings.quote_days)
        self.in_weeks = Choice([(False, tr("Working days")), (True, tr("Weeks"))])
        self.in_weeks.show_value(settings.lead_time_in_weeks)
        self.at_risk = NumberField(0, 100, suffix=tr("% on time"), decimals=0)
        self.at_risk.show_value(100 * settings.at_risk_below)
        self.corrects = Choice([(False, tr("Ask first")), (True, tr("Correct the desk by itself"))])
        self.corrects.show_value(settings.corrects_itself)
        self.lay_out(
            label(tr("On this computer"), "heading"),
            form(
                (tr("Your name, shown with your changes"), self.rep),
                (tr("Dates and numbers"), self.formats),
            ),
            rule(),
            label(tr("For everyone on this desk"), "heading"),
            form(
                (tr("Address on quotes"), self.address),
                (tr("Small print"), self.terms),
                (tr("Logo"), holder(row((self._preview, 1), choose, remove))),
                (tr("A quote is good for up to"), self.quote_days),
                (tr("Quotes state lead times in"), self.in_weeks),
                (tr("An order is at risk under"), self.at_risk),
                (tr("When the record shows other hours or delays"), self.corrects),
            ),
        )
        self.setMinimumWidth(640)

    def load_logo(self, path: Path) -> None:
        reader = QImageReader(str(path))
        reader.setAutoTransform(True)
        image = reader.read()
        if image.isNull():
            problem = tr(
                "{path}: cannot be read as a picture: {cause}",
                path=path,
                cause=reader.errorString(),
            )
            self.problem.say(problem, alarm=True)
            return
        fitted = image.scaled(
            _LOGO_PIXELS.boundedTo(image.size()),
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        buffer = QBuffer()
        QPixmap.fromImage(fitted).save(buffer, "PNG")
        self.problem.say(None)
        self._show_logo(bytes(buffer.data().data()))

    def submit(self) -> None:
        rep, before = self.rep.text().strip(), self.session.state.settings
        check_text(tr("Your name"), rep, required=True)
        settings = replace(
            before,
            address=self.address.toPlainText().strip(),
            terms=self.terms.toPlainText().strip(),
            logo=self._logo,
            quote_days=round(self.quote_days.value()),
            lead_time_in_weeks=self.in_weeks.value,
            corrects_itself=self.corrects.value,
            at_risk_below=self.at_risk.value() / 100,
        )
        preferences().setValue("rep", rep)
        self.session.desk.rep = rep
        if self.formats.value != locales.preferred_locale():
            locales.prefer_locale(self.formats.value, self.session.scenario.calendar)
            if parent := self.parentWidget():
                parent.window().setLocale(QLocale())
        if settings == before:
            self.accept()
        else:
            self.act(lambda edit: set_settings(edit, settings))

    def _choose_logo(self) -> None:
        if path := choose_file(
            self, tr("Choose a logo"), tr("Pictures (*.png *.jpg *.jpeg *.svg)")
        ):
            self.load_logo(path)

    def _show_logo(self, logo: bytes) -> None:
        self._logo, picture = logo, QPixmap()
        if logo and picture.loadFromData(logo):
            picture.setDevicePixelRatio(max(picture.width() / 160, picture.height() / 40))
            self._preview.setPixmap(picture)
        else:
            self._preview.setText(tr("None"))
