"""A relay on the loopback interface, in front of the test server, that can play frozen."""

import socket
import threading
from contextlib import suppress

import sqlalchemy as sa

from salesdesk.desk.store import time_limits


def shorten_time_limits(monkeypatch):
    for name, seconds in {"SILENCE": 1, "STATUS_INTERVAL": 0.1, "CONNECT": 2}.items():
        monkeypatch.setattr(time_limits, name, seconds)


class Proxy:
    """While frozen it keeps every connection open and passes nothing on, like a stopped server."""

    def __init__(self, server_url):
        self._server = sa.make_url(server_url)
        self._listener = socket.create_server(("127.0.0.1", 0))
        relayed = self._server.set(host="127.0.0.1", port=self._listener.getsockname()[1])
        # Unencrypted, so that a commit can be recognised.
        self.url = relayed.update_query_dict({"sslmode": "disable"}).render_as_string(False)
        self._flowing, self._sockets = threading.Event(), [self._listener]
        self._freeze_at = None
        self.thaw()
        threading.Thread(target=self._accept, daemon=True).start()

    def freeze(self):
        self._flowing.clear()

    def freeze_at_commit(self, *, delivered):
        """The next commit reaches the server or is lost. Either way no answer comes."""
        self._freeze_at = delivered

    def thaw(self):
        self._flowing.set()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.thaw()
        for each in self._sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                server = socket.create_connection((self._server.host, self._server.port or 5432))
                self._sockets += [client, server]
                for ends in ((client, server), (server, client)):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._relay, args=ends, daemon=True).start()

    def _relay(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                if self._freeze_at is not None and b"COMMIT\0" in data:
                    delivered, self._freeze_at = self._freeze_at, None
                    self.freeze()
                    target.sendall(data if delivered else b"")
                    continue
                self._flowing.wait()
                target.sendall(data)
            self._flowing.wait()
            target.shutdown(socket.SHUT_WR)
