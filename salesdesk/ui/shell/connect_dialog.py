"""Connecting to a team's desk on PostgreSQL, or moving the open desk there."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from salesdesk.desk.store.lifecycle import copy_database, open_database
from salesdesk.desk.store.location import Location, ServerLocation, server_location
from salesdesk.model.checks import check_text
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import FormDialog, choose_file, show_problem
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.widgets import button, form, holder, row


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
        url = (last or server_location("", 5432, "salesdesk", "", {})).url
        self._options = dict(url.query)
        """Those that the dialog has no field for are kept."""
        self.host, self.database = QLineEdit(url.host or ""), QLineEdit(url.database or "")
        self.port = NumberField(1, 65535, decimals=0)
        self.port.show_value(url.port or 5432)
        self.user = QLineEdit(url.username or "")
        self.password = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.password.setPlaceholderText(tr("empty to use the keyring or .pgpass"))
        self._make_tls_fields()
        self.remember = QCheckBox(tr("Keep the password in this computer's &keyring"))
        self.remember.setChecked(True)
        self.copy = QCheckBox(tr("The database is new: &copy the open desk into it"))
        self.copy.setEnabled(open_desk is not None)
        self._fields = form(
            (tr("PostgreSQL server"), self.host),
            (tr("Port"), self.port),
            (tr("Database"), self.database),
            (tr("User"), self.user),
            (tr("Password"), self.password),
            (tr("Encryption (TLS)"), self.tls),
            (tr("Trusted certificate"), self._certificate_row),
            (tr("Password of your key"), self.key_password),
        )
        self._fields.setRowVisible(self.key_password, bool({"sslcert", "sslkey"} & {*url.query}))
        self._show_certificate()
        self.lay_out(self._fields, self.remember, self.copy)
        self.resize(620, 0)

    def _make_tls_fields(self) -> None:
        modes = {
            "": tr("If the server offers it"),
            "require": tr("Required"),
            "verify-ca": tr("Required, with a trusted certificate"),
            "verify-full": tr("Required, with a trusted certificate for this server"),
            "disable": tr("Off"),
        }
        mode = str(self._options.get("sslmode", ""))
        modes.setdefault(mode, mode)
        self.tls = Choice(list(modes.items()))
        self.tls.show_value(mode)
        self.tls.activated.connect(self._show_certificate)
        self.certificate = QLineEdit(str(self._options.get("sslrootcert", "")))
        self.certificate.setPlaceholderText(tr("empty to use PostgreSQL's root.crt"))
        self.certificate.setAccessibleName(tr("Trusted certificate"))
        choose = button(tr("Choose…"), self._choose_certificate)
        self._certificate_row = holder(row((self.certificate, 1), choose))
        self.key_password = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.key_password.setPlaceholderText(tr("empty to use the keyring"))

    def _show_certificate(self) -> None:
        self._certificate_row.setEnabled(self.tls.value.startswith("verify"))

    def _choose_certificate(self) -> None:
        file_types = tr("Certificates (*.crt *.pem *.cer);;All files (*)")
        if path := choose_file(self, tr("Choose the trusted certificate"), file_types):
            self.certificate.setText(str(path))

    def _location(self) -> ServerLocation:
        host, database, user = (
            each.text().strip() for each in (self.host, self.database, self.user)
        )
        check_text(tr("PostgreSQL server"), host, required="host" not in self._options)
        check_text(tr("Database"), database, required=True)
        options = self._options | {
            "password": self.password.text(),
            "sslmode": self.tls.value,
            "sslrootcert": self.certificate.text().strip(),
            "sslpassword": self.key_password.text(),
        }
        return server_location(host, round(self.port.value()), database, user, options)

    def submit(self) -> None:
        location = self._location()
        source = self._open_desk if self.copy.isChecked() else None
        remember = self.remember.isChecked() and bool(location.secrets)

        def connect(progress: Progress) -> bool:
            if source:
                copy_database(source, location)
            open_database(location).close()
            return not remember or location.remember_secrets()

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
