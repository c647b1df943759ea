"""Serves marimo notebooks, to this computer only."""

import os
import socket
import threading
import webbrowser
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib.resources.abc import Traversable

import marimo
import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.responses import HTMLResponse, PlainTextResponse
from starlette.routing import BaseRoute, Mount, Route
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from ...model import values
from ...model.errors import InputError
from ..console import say

_LOOPBACK = "127.0.0.1"


def serve(
    notebooks: Mapping[str, Traversable],
    port: int | None,
    browser: bool,
    *,
    prepare: Callable[[], object],
    index: str | None = None,
) -> None:
    """Serve each notebook at its path until Ctrl-C, with `index` as the first page.

    Notebooks run in threads of this process, so after `prepare` none waits for the compiler.
    """
    with _listen(port) as listener:
        say("Preparing ...", error=True)
        prepare()
        server = uvicorn.Server(uvicorn.Config(_site(notebooks, index), log_level="warning"))
        address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/"
        say(f"The page is at {address}  Press Ctrl-C to stop.")
        if browser:
            # A browser in the terminal would not return before it has been served.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        # Started in the background, Python ignores the interrupt, and the server just returns.
        with suppress(KeyboardInterrupt):
            server.run([listener])
        say("Stopped.", error=True)
        os._exit(130)  # open notebooks keep threads that Python would wait for without end


def _listen(port: int | None) -> socket.socket:
    number = 0 if port is None else values.whole("port", port, 65535)
    try:
        return socket.create_server((_LOOPBACK, number))
    except OSError as error:
        raise InputError(
            f"port {number} cannot be used: {os.strerror(error.errno or 0)}. "
            "Give another, or leave out --port to get a free one."
        ) from None


def _site(notebooks: Mapping[str, Traversable], index: str | None) -> Starlette:
    builder = marimo.create_asgi_app(quiet=True)
    for path, source in notebooks.items():
        builder = builder.with_app(path=path, root=str(source))
    routes: list[BaseRoute] = [Route("/", lambda _: HTMLResponse(index))] if index else []
    return Starlette(
        routes=[*routes, Mount("", builder.build())],
        middleware=[
            # Refuses a web page that points its own host name at this computer.
            Middleware(TrustedHostMiddleware, allowed_hosts=[_LOOPBACK, "localhost"]),
            Middleware(_own_pages_only),
        ],
    )


def _own_pages_only(app: ASGIApp) -> ASGIApp:
    """A browser lets any site open a WebSocket to this computer, but says which site it is."""

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(raw=scope.get("headers", []))
        if headers.get("origin") in (None, f"http://{headers.get('host')}"):
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await PlainTextResponse("Only calltide's own pages may ask.", 403)(scope, receive, send)

    return guarded
