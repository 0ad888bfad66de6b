"""Connecting to a team's desk on PostgreSQL, or moving the open desk there."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from salesdesk.desk.store.lifecycle import copy_database, open_database
from salesdesk.desk.store.location import Location, ServerLocation, server_location
from salesdesk.model.checks import check_text
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import FormDialog, show_problem
from salesdesk.ui.common.fields import NumberField
from salesdesk.ui.common.widgets import form


class ConnectDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        last: ServerLocation | None,
        open_desk: Location | None,
        connected: Callable[[Location], object],
    ) -> None:
        super().__init__(parent, tr("Connect to a team's desk"), tr("Connect"))
        self._open_desk, self._connected, self._runner = open_desk, connected, Runner(self)
        url = (last or server_location("", 5432, "salesdesk", "", "")).url
        self.host, self.database = QLineEdit(url.host or ""), QLineEdit(url.database or "")
        self.port = NumberField(1, 65535, decimals=0)
        self.port.show_value(url.port or 5432)
        self.user = QLineEdit(url.username or "")
        self.password = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.password.setPlaceholderText(tr("empty to use the keyring or .pgpass"))
        self.remember = QCheckBox(tr("Keep the password in this computer's &keyring"))
        self.remember.setChecked(True)
        self.copy = QCheckBox(tr("The database is new: &copy the open desk into it"))
        self.copy.setEnabled(open_desk is not None)
        fields = form(
            (tr("PostgreSQL server"), self.host),
            (tr("Port"), self.port),
            (tr("Database"), self.database),
            (tr("User"), self.user),
            (tr("Password"), self.password),
        )
        self.lay_out(fields, self.remember, self.copy)

    def submit(self) -> None:
        host, database, user = (
            each.text().strip() for each in (self.host, self.database, self.user)
        )
        check_text(tr("PostgreSQL server"), host, required=True)
        check_text(tr("Database"), database, required=True)
        location = server_location(
            host, round(self.port.value()), database, user, self.password.text()
        )
        source = self._open_desk if self.copy.isChecked() else None
        remember = self.remember.isChecked() and location.password is not None

        def connect(progress: Progress) -> bool:
            if source:
                copy_database(source, location)
            open_database(location).close()
            return not remember or location.remember_password()

        def connected(kept: bool) -> None:
            self.accept()
            self._connected(location)
            if not kept:
                show_problem(
                    self.parentWidget(),
                    tr("Connected. This computer has no keyring, so the password was not kept."),
                )

        self.problem.say(tr("Connecting…"))
        self._runner.start(connect, connected, self.refuse)
