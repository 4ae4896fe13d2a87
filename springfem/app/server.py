"""The server of the page, on loopback alone."""

import asyncio
import signal
import socket
import tempfile
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import replace
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import ui

from springfem.app.draft import Draft
from springfem.app.files import Uploads
from springfem.app.guard import LOOPBACK, Guard
from springfem.app.page import Page, Work
from springfem.app.solver import SolverProcess
from springfem.report.chart import FEM_COLOUR

_RECONNECT = 30.0  # s: a closed tab's solve is dropped after this
_ASSETS = Path(__file__).parent / "templates"
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path fill="none" '
    f'stroke-width="2" stroke="{FEM_COLOUR}" d="M1 7 6 3M15 7 10 3M1 9 6 13M15 9 10 13"/></svg>'
)


def serve(draft: Draft, listener: socket.socket, open_browser: bool) -> None:
    """Until Ctrl-C."""
    port = listener.getsockname()[1]
    application = _application(Work(draft), f"http://{LOOPBACK}:{port}/", open_browser)
    config = uvicorn.Config(
        Guard(application, port),
        log_level="warning",
        proxy_headers=False,
        timeout_graceful_shutdown=2,
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it too tidies up
    asyncio.run(uvicorn.Server(config).serve([listener]))


def _application(work: Work, address: str, open_browser: bool) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        solver = SolverProcess()
        try:
            with tempfile.TemporaryDirectory(prefix="springfem-") as folder:
                _add_page(work, solver, Uploads(Path(folder)))
                print(f"springfem is at {address}  Stop it with Ctrl-C.", flush=True)
                if open_browser:  # some browsers do not return until they are closed
                    threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
                yield
        finally:
            solver.close()

    application = FastAPI(lifespan=lifespan, openapi_url=None)
    ui.run_with(
        application,
        title="springfem",
        favicon=_ICON,
        language="en-US",
        tailwind=False,
        binding_refresh_interval=None,
        reconnect_timeout=_RECONNECT,
        message_history_length=50,
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    return application


def _add_page(work: Work, solver: SolverProcess, uploads: Uploads) -> None:
    @ui.page("/")
    def index() -> None:
        nonlocal work
        work = replace(work)  # a new tab goes on from the last one, and leaves that as it is
        ui.colors(primary=FEM_COLOUR)
        ui.add_head_html((_ASSETS / "head.html").read_text("utf-8"))
        Page(work, solver, uploads)
