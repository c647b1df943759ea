"""The server behind `calltide learn`: one index and six notebooks, for this computer only."""

import os
import socket
import threading
import webbrowser
from contextlib import suppress
from importlib.resources import files

import marimo
import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.responses import HTMLResponse
from starlette.routing import Mount, Route

from ... import lessons
from ...analytic.formulas.comparison import compare
from ...analytic.solver import solve
from ...model import values
from ...model.demo import demo_day
from ...model.errors import InputError
from ...planning.staff import staff
from ...validation.agreement.validate import validate
from ..console import say
from .lesson_pages import index_page

_LOOPBACK = "127.0.0.1"


def serve(port: int | None, browser: bool) -> None:
    """Serve the lessons until Ctrl-C."""
    with _listen(port) as listener:
        say("Preparing the lessons ...", error=True)
        _compile_kernels()
        server = uvicorn.Server(uvicorn.Config(_site(), log_level="warning"))
        address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/"
        print(f"The lessons are at {address}  Press Ctrl-C to stop.", flush=True)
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


def _compile_kernels() -> None:
    """Notebooks run in threads of this process, so none of them will wait for the compiler."""
    day = demo_day()
    compare(day).summary  # noqa: B018
    validate(day, replications=2, engine="compiled").summary  # noqa: B018
    solve(day, 0.01, "burak").probabilities  # noqa: B018
    staff(day)


def _site() -> Starlette:
    notebooks = marimo.create_asgi_app(quiet=True)
    for lesson in lessons.LESSONS:
        source = files(lessons).joinpath(f"{lesson.name}.py")
        notebooks = notebooks.with_app(path=f"/{lesson.name}", root=str(source))
    index = index_page("{}/")
    return Starlette(
        routes=[Route("/", lambda _: HTMLResponse(index)), Mount("", notebooks.build())],
        # Refuses a web page that points its own host name at this computer.
        middleware=[Middleware(TrustedHostMiddleware, allowed_hosts=[_LOOPBACK, "localhost"])],
    )
