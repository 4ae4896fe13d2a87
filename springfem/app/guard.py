"""Keeps other web sites from using the app, and the app from using them."""

import os
import socket
from collections.abc import Awaitable, Callable, MutableMapping
from typing import Any

from springfem.core.errors import InputError
from springfem.core.files import MEGABYTE

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8093
LARGEST_UPLOAD = 20 * MEGABYTE
_FORM_OVERHEAD = 10_000  # bytes, round the file in a request
# Vue compiles its templates in the browser, which needs the two "unsafe" sources.
_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; "
    "connect-src 'self' ws://{host}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
Message = MutableMapping[str, Any]
Send = Callable[[Message], Awaitable[None]]


def listening(port: int | None) -> socket.socket:
    """On loopback alone. Without a port, it takes the usual one, or else any that is free."""
    try:
        listener = socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listening(0)
        raise InputError(
            f"--port {port} cannot be used: {os.strerror(error.errno or 0)}. Choose another, or "
            "leave it out."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # else an answer can wait 40 ms
    return listener


class Guard:
    """An ASGI application round another: every request and websocket passes through it."""

    def __init__(self, inner: Callable[..., Awaitable[None]], port: int) -> None:
        self.inner = inner
        self.hosts = [f"{name}:{port}" for name in (LOOPBACK, "localhost")]
        if port == 80:
            self.hosts += [LOOPBACK, "localhost"]

    async def __call__(
        self, scope: Message, receive: Callable[[], Awaitable[Message]], send: Send
    ) -> None:
        if scope["type"] == "lifespan":
            return await self.inner(scope, receive, send)
        headers: dict[str, str] = {}
        for pair in scope["headers"]:
            name, value = (each.decode("latin-1") for each in pair)
            headers[name] = f"{headers[name]}, {value}" if name in headers else value
        if refusal := self._refusal(headers):
            return await _refuse(scope, send, *refusal)

        async def with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [
                    *message.get("headers", ()),
                    (b"content-security-policy", _POLICY.format(host=headers["host"]).encode()),
                    (b"x-content-type-options", b"nosniff"),
                ]
            await send(message)

        return await self.inner(scope, receive, with_policy)

    def _refusal(self, headers: dict[str, str]) -> tuple[int, str] | None:
        host = headers.get("host", "").lower()
        if host not in self.hosts:  # another site's name may be made to lead to this address
            return 403, f"This app answers only as http://{self.hosts[0]}/."
        embedded = headers.get("sec-fetch-dest") != "document"  # an image has no Origin header
        foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site") and embedded
        if foreign or headers.get("origin", f"http://{host}").lower() != f"http://{host}":
            return 403, "This app answers only its own page."
        if "transfer-encoding" in headers:
            return 411, "An upload must state its length."
        if int(headers.get("content-length", "0").split(",")[0]) > LARGEST_UPLOAD + _FORM_OVERHEAD:
            return 413, f"An upload is limited to {LARGEST_UPLOAD / MEGABYTE:g} MB."
        return None


async def _refuse(scope: Message, send: Send, status: int, reason: str) -> None:
    if scope["type"] == "websocket":
        await send({"type": "websocket.close"})  # before it is accepted, this is a 403
        return
    headers = [(b"content-type", b"text/plain"), (b"connection", b"close")]
    await send({"type": "http.response.start", "status": status, "headers": headers})
    await send({"type": "http.response.body", "body": reason.encode()})
