"""A server's passwords in the system's keyring."""

import os
from collections.abc import Mapping

import sqlalchemy as sa

from salesdesk.support.i18n import tr

_SERVICE = "salesdesk"
_locked_out: set[str] = set()


def keep(options: Mapping[str, str], name: str, secret: str) -> str | None:
    """Gives the reason if it was not kept."""
    import keyring

    try:
        keyring.set_password(_SERVICE, _account(options, name), secret)
    except keyring.errors.NoKeyringError:
        return tr("This computer has no keyring")
    except keyring.errors.KeyringLocked:
        return tr("This computer's keyring is locked")
    except Exception:  # Backends raise their own errors, such as pywintypes.error.
        return tr("This computer's keyring could not be used")
    # A keyring that is disabled takes anything, and keeps nothing.
    return None if recall(options, name) == secret else tr("This computer's keyring is turned off")


def recall(options: Mapping[str, str], name: str) -> str | None:
    import keyring

    _locked_out.discard(account := _account(options, name))
    try:
        return keyring.get_password(_SERVICE, account)
    except keyring.errors.KeyringLocked:
        _locked_out.add(account)
    except Exception:  # As above.
        pass
    return None


def was_locked_out(options: Mapping[str, str]) -> bool:
    return _account(options, "password") in _locked_out


def _account(options: Mapping[str, str], name: str) -> str:
    """The same whether or not the usual port is named, and whatever the TLS options."""
    place = {key: options[key] for key in ("host", "port", "hostaddr", "service") if key in options}
    host = None if {*"/,"} & {*place.get("host", "/")} else place.pop("host")
    port = (host and place.pop("port", "")) or os.environ.get("PGPORT", "")
    number = int(port) if port.isdecimal() else 5432
    user, database = options.get("user"), options.get("dbname")
    account = sa.URL.create("postgresql", user, None, host, number, database, place)
    return account.render_as_string() + ("" if name == "password" else f"#{name}")
