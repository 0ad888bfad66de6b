"""Named variants, kept in the desk so that colleagues see them too."""

from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.desk.shop import keep_document, read_documents
from salesdesk.model.checks import LONGEST_TEXT, check_text
from salesdesk.simulation.variants import Variant
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import confirm
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import button, column, form, label, row
from salesdesk.ui.what_if.levers import Levers, describe

_FOLDER = "variants"


class SavedVariants(QWidget):
    def __init__(self, session: Session, levers: Levers) -> None:
        super().__init__()
        self._session, self._levers = session, levers
        self.variants: dict[str, Variant] = {}
        self._reader = Runner(self)
        self.choice: Choice[str] = Choice()
        self.choice.setAccessibleName(tr("Saved variants"))
        self.choice.activated.connect(self._open)
        self.save_button = button(tr("Save…"), self._save)
        self.delete_button = button(tr("Delete…"), self._delete)
        self.setLayout(column(self.choice, row(self.save_button, self.delete_button)))
        levers.changed.connect(self._show_name)
        self._list({})

    @property
    def name(self) -> str:
        """Of the variant that the sliders show. Empty if that has not been saved."""
        return self.choice.value if self.choice.currentIndex() >= 0 else ""

    def refresh(self) -> None:
        desk = self._session.desk
        self._reader.start(
            lambda progress: desk.read(read_documents, _FOLDER, Variant), self._list, self._unread
        )

    def _list(self, variants: dict[str, Variant]) -> None:
        if variants != self.variants:
            self.variants = variants
            self.choice.set_options([(name, name) for name in variants])
        self.choice.setEnabled(bool(variants))
        hint = tr("Open a saved variant") if variants else tr("No saved variants")
        self.choice.setPlaceholderText(hint)
        self._show_name()

    def _unread(self, error: SalesdeskError) -> None:
        self._session.said.emit(tr("The saved variants cannot be read: {cause}", cause=error))

    def _show_name(self) -> None:
        variant, names = self._levers.variant, list(self.variants)
        if self.variants.get(self.name) != variant:
            matches = (index for index, name in enumerate(names) if self.variants[name] == variant)
            self.choice.setCurrentIndex(next(matches, -1))
        self.delete_button.setEnabled(bool(self.name))

    def _open(self) -> None:
        self._levers.set_variant(self.variants[self.name])

    def _save(self) -> None:
        SaveDialog(self, self._session, self._levers.variant).open()

    def _delete(self) -> None:
        name = self.name
        if confirm(self, tr("Delete the variant “{name}”?", name=name), tr("Delete")):
            summary = tr("Deleted the variant “{name}”", name=name)
            self._session.act(lambda edit: keep_document(edit, _FOLDER, name, None, summary))


class SaveDialog(ActionDialog):
    def __init__(self, saved: SavedVariants, session: Session, variant: Variant) -> None:
        super().__init__(saved, session, tr("Save the variant"), tr("Save"))
        self._saved, self._variant = saved, variant
        self.name = QLineEdit(saved.name, maxLength=LONGEST_TEXT)
        self.lay_out(label(describe(variant), "muted", wrap=True), form((tr("Name"), self.name)))

    def submit(self) -> None:
        name, variant = " ".join(self.name.text().split()), self._variant
        check_text(tr("Name"), name, required=True)
        if self._saved.variants.get(name, variant) != variant:
            question = tr("There is a variant “{name}” already. Replace it?", name=name)
            if not confirm(self, question, tr("Replace")):
                self.submit_button.setEnabled(True)
                return
        summary = tr("Saved the variant “{name}”", name=name)
        self.act(lambda edit: keep_document(edit, _FOLDER, name, variant, summary), announce=False)
