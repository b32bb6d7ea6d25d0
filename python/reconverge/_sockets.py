"""Real TCP for the sessions that a live run has handed over. Nothing here ever blocks."""

import os
import selectors
import socket
import struct
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from reconverge import _core
from reconverge._core import InputError

Endpoint = tuple[str, int]
Channel = tuple[int, int]
"""A session end, and one of its two connections."""

_READ_SIZE = 1 << 16  # At a time, so that one peer's flood leaves room for the others.
_LINGER_S = 2
_SEND_HOLD_WITHOUT_HOLD_TIME_S = 480  # RFC 9687
_TCP_MD5SIG = 14


@dataclass(frozen=True)
class Peering:
    end: int
    local: Endpoint
    remote: Endpoint
    hold_time_s: float
    md5_key: str = field(repr=False)


@dataclass(eq=False)
class _Connection:
    socket: socket.socket
    peering: Peering
    channel: Channel | None
    """None once the speaker has let go, while its last words are delivered."""
    connecting: bool = False
    unsent: bytearray = field(default_factory=bytearray)
    deadline: float | None = None


class Sockets:
    def __init__(
        self, core: _core.Live, peerings: list[Peering], warn: Callable[[str], None]
    ) -> None:
        self._warn = warn
        self._core = core
        self._peerings = {each.end: each for each in peerings}
        self._selector = selectors.DefaultSelector()
        self._connections: list[_Connection] = []
        self._listeners: dict[Endpoint, socket.socket] = {}

    def listen(self) -> None:
        for peering in self._peerings.values():
            try:
                self._listen_for(peering)
            except OSError as error:
                address, port = peering.local
                raise InputError(f"cannot listen on {address}:{port}: {error.strerror}") from None

    def wait(self, timeout_s: float) -> list[tuple[selectors.SelectorKey, int]]:
        return self._selector.select(timeout_s)

    def serve(self, ready: list[tuple[selectors.SelectorKey, int]]) -> None:
        """Tells the speakers what the sockets have for them, and does what they ask."""
        self._carry_out_requests()
        for key, events in ready:
            if not isinstance(key.data, _Connection):
                self._accept(key.data)
            elif key.data in self._connections:
                self._attend(key.data, events)
            self._carry_out_requests()
        for connection in list(self._connections):
            if connection.deadline is not None and time.monotonic() > connection.deadline:
                self._drop(connection, "it has stopped taking data")

    def close(self) -> None:
        for listener in self._listeners.values():
            with suppress(KeyError):
                self._selector.unregister(listener)
            listener.close()
        self.serve([])
        while self._connections:
            self.serve(self.wait(0.1))
        self._selector.close()

    def _listen_for(self, peering: Peering) -> None:
        if peering.local not in self._listeners:
            listener = self._listeners[peering.local] = _new_socket()
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            listener.bind(peering.local)
            listener.listen()
            self._selector.register(listener, selectors.EVENT_READ, peering.local)
        _sign(self._listeners[peering.local], peering)

    def _accept(self, local: Endpoint) -> None:
        try:
            accepted, (address, _) = self._listeners[local].accept()
        except OSError:
            return  # It was reset before we came to it.
        for peering in self._peerings.values():
            if (peering.local, peering.remote[0]) != (local, address):
                continue
            if (slot := self._core.accept(peering.end)) is not None:
                _prepare(accepted)
                self._add(_Connection(accepted, peering, (peering.end, slot)))
                self._core.connected((peering.end, slot))
                return
        if all(peering.remote[0] != address for peering in self._peerings.values()):
            self._warn(f"{address} has connected, and is no peer's address")
        accepted.close()

    def _connect(self, channel: Channel) -> None:
        peering = self._peerings[channel[0]]
        connection = _Connection(_new_socket(), peering, channel, connecting=True)
        self._add(connection)
        try:
            _sign(connection.socket, peering)
            connection.socket.bind((peering.local[0], 0))
            connection.socket.connect(peering.remote)
        except BlockingIOError:
            pass
        except OSError as error:
            self._drop(connection, error.strerror)

    def _carry_out_requests(self) -> None:
        while requests := self._core.take_requests():
            for kind, channel, data in requests:
                held = next((each for each in self._connections if each.channel == channel), None)
                if kind == "connect":
                    self._connect(channel)
                elif held and kind == "send":
                    self._queue(held, data)
                elif held:
                    self._let_go(held)

    def _queue(self, connection: _Connection, data: bytes) -> None:
        if not connection.unsent:
            connection.deadline = _send_deadline(connection.peering)
            self._watch(connection, writing=True)
        connection.unsent += data

    def _let_go(self, connection: _Connection) -> None:
        connection.channel = None
        connection.deadline = time.monotonic() + _LINGER_S
        if connection.connecting:
            self._drop(connection)
        else:
            self._watch(connection, writing=True)

    def _attend(self, connection: _Connection, events: int) -> None:
        try:
            if connection.connecting:
                self._finish_connecting(connection)
                return
            if events & selectors.EVENT_WRITE:
                self._write(connection)
            if events & selectors.EVENT_READ:
                self._read(connection)
        except BlockingIOError:
            pass
        except OSError as error:
            self._drop(connection, error.strerror)

    def _finish_connecting(self, connection: _Connection) -> None:
        if code := connection.socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
            raise OSError(code, os.strerror(code))
        connection.connecting = False
        self._watch(connection, writing=False)
        if connection.channel:
            self._core.connected(connection.channel)

    def _write(self, connection: _Connection) -> None:
        count = connection.socket.send(connection.unsent)
        del connection.unsent[:count]
        if connection.channel:
            connection.deadline = _send_deadline(connection.peering) if connection.unsent else None
            self._core.drained(connection.channel, count)
        if not connection.unsent:
            self._watch(connection, writing=False)
            if not connection.channel:
                # Not close: with unread input that sends a reset, which can undo a NOTIFICATION.
                connection.socket.shutdown(socket.SHUT_WR)

    def _read(self, connection: _Connection) -> None:
        data = connection.socket.recv(_READ_SIZE)
        if not data:
            self._drop(connection)
        elif connection.channel:
            self._core.received(connection.channel, data)

    def _add(self, connection: _Connection) -> None:
        self._connections.append(connection)
        self._selector.register(connection.socket, selectors.EVENT_READ, connection)
        self._watch(connection, writing=connection.connecting)

    def _watch(self, connection: _Connection, *, writing: bool) -> None:
        events = selectors.EVENT_READ | (selectors.EVENT_WRITE if writing else 0)
        self._selector.modify(connection.socket, events, connection)

    def _drop(self, connection: _Connection, reason: str | None = None) -> None:
        self._connections.remove(connection)
        self._selector.unregister(connection.socket)
        connection.socket.close()
        if connection.channel:
            self._core.failed(connection.channel)
            if reason:
                address, port = connection.peering.remote
                self._warn(f"{address}:{port}: {reason}")


def _new_socket() -> socket.socket:
    return _prepare(socket.socket())


def _prepare(opened: socket.socket) -> socket.socket:
    opened.setblocking(False)
    opened.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # A small buffer, so that a slow peer makes changes wait and merge in the Adj-RIB-Out.
    opened.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _READ_SIZE)
    return opened


def _send_deadline(peering: Peering) -> float:
    """A peer that takes nothing for that long has stalled, even if it sends keepalives."""
    return time.monotonic() + (2 * peering.hold_time_s or _SEND_HOLD_WITHOUT_HOLD_TIME_S)


def _sign(opened: socket.socket, peering: Peering) -> None:
    """RFC 2385, by Linux's struct tcp_md5sig."""
    if key := peering.md5_key.encode():
        address = socket.inet_aton(peering.remote[0])
        option = struct.pack("=H2x4s120x2xH4x80s", socket.AF_INET, address, len(key), key)
        try:
            opened.setsockopt(socket.IPPROTO_TCP, _TCP_MD5SIG, option)
        except OSError as error:
            raise InputError(f"md5_key: this system cannot sign TCP: {error.strerror}") from None
