"""Connecting to a team's desk on PostgreSQL, or moving the open desk there."""

import re
from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from salesdesk.desk.store.lifecycle import copy_database, open_database
from salesdesk.desk.store.location import Location, ServerLocation, server_location
from salesdesk.model.checks import check_text, refuse
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import FormDialog, choose_file, show_problem
from salesdesk.ui.common.fields import Choice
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
        self._options = options = last.options if last else {"dbname": "salesdesk"}
        """Those that the dialog has no field for are kept."""
        self.host, self.database, self.user = (
            QLineEdit(options.get(name, "")) for name in ("host", "dbname", "user")
        )
        self.port = QLineEdit(options.get("port", "5432"))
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
        self._fields.setRowVisible(self.key_password, bool({"sslcert", "sslkey"} & {*options}))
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
        mode = self._options.get("sslmode", "")
        if mode == "require" and "sslrootcert" in self._options:
            # That is what libpq makes of it.
            mode = "verify-ca"
        modes.setdefault(mode, mode)
        self.tls = Choice(list(modes.items()))
        self.tls.show_value(mode)
        self.tls.activated.connect(self._show_certificate)
        self.certificate = QLineEdit(self._options.get("sslrootcert", ""))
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
        fields = {"host": self.host, "port": self.port, "dbname": self.database, "user": self.user}
        typed = {name: field.text().strip() for name, field in fields.items()}
        is_named = self._options.keys() & {"service", "hostaddr"}
        check_text(tr("PostgreSQL server"), typed["host"], required=not is_named)
        check_text(tr("Database"), typed["dbname"], required=True)
        if not re.fullmatch(r"[0-9,]*", typed["port"]):
            raise refuse(tr("Port"), tr("must be a number, such as 5432"))
        # libpq checks any certificate that it is given, and may then go on unencrypted.
        is_checked = self.tls.value.startswith("verify")
        options = (
            self._options
            | typed
            | {
                "password": self.password.text(),
                "sslmode": self.tls.value,
                "sslrootcert": self.certificate.text().strip() if is_checked else "",
                "sslpassword": self.key_password.text(),
            }
        )
        return server_location(options)

    def submit(self) -> None:
        location = self._location()
        source = self._open_desk if self.copy.isChecked() else None
        remember = self.remember.isChecked() and bool(location.secrets)

        def connect(progress: Progress) -> str | None:
            if source:
                copy_database(source, location)
            open_database(location).close()
            return location.remember_secrets() if remember else None

        def connected(why_not_kept: str | None) -> None:
            self.accept()
            self._connected(location)
            if why_not_kept:
                text = tr("Connected. {why}, so the password was not kept.", why=why_not_kept)
                show_problem(self.parentWidget(), text)

        self.problem.say(tr("Connecting…"))
        self._runner.start(connect, connected, self.refuse)
