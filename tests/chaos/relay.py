"""A TCP relay on loopback that can cut its connections and answer 503 in the server's place."""

import socket
import threading
import time
from contextlib import suppress

from harness.processes import LOOPBACK

BODY = b"<Error><Code>SlowDown</Code></Error>"
BUSY = (
    b"HTTP/1.1 503 Slow Down\r\nConnection: close\r\nContent-Length: %d\r\n\r\n" % len(BODY) + BODY
)


class Relay:
    def __init__(self, server_port):
        self._server = (LOOPBACK, server_port)
        self._listener = socket.create_server((LOOPBACK, 0))
        self.port = self._listener.getsockname()[1]
        self._clients = set()
        self._busy_until = 0.0
        self._lose_reply_to = None
        self._struck = threading.Event()
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """Cuts every connection, and says whether there was one."""
        clients = list(self._clients)
        for client in clients:
            _hang_up(client)
        return bool(clients)

    def refuse(self, seconds):
        """Answers 503 for a while, and says whether anybody asked."""
        self._struck.clear()
        self._busy_until = time.monotonic() + seconds
        return self._struck.wait(seconds)

    def lose_reply(self, text, seconds):
        """The server gets the next request with this text, and its client never hears back."""
        self._struck.clear()
        self._lose_reply_to = text
        struck = self._struck.wait(seconds)
        self._lose_reply_to = None
        return struck

    def _accept(self):
        while True:
            client, _ = self._listener.accept()
            threading.Thread(target=self._carry, args=(client,), daemon=True).start()

    def _carry(self, client):
        self._clients.add(client)
        muted = threading.Event()
        with client, suppress(OSError), socket.create_connection(self._server) as server:
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=_reply, args=(server, client, muted), daemon=True).start()
            try:
                self._forward(client, server, muted)
            finally:
                _hang_up(server)
        self._clients.discard(client)

    def _forward(self, client, server, muted):
        while request := client.recv(1 << 16):
            if time.monotonic() < self._busy_until and request.startswith(
                (b"GET", b"PUT", b"HEAD")
            ):
                self._struck.set()
                client.sendall(BUSY)
                return
            text = self._lose_reply_to
            if text and text in request:
                self._lose_reply_to = None
                muted.set()
                self._struck.set()
            server.sendall(request)


def _reply(server, client, muted):
    with suppress(OSError):
        while (reply := server.recv(1 << 16)) and not muted.is_set():
            client.sendall(reply)
    _hang_up(client)


def _hang_up(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
