"""How a solver process begins. It imports little, so that this holds from its first moments."""

import os
import signal
import threading
import time
from contextlib import suppress

import psutil


def belong_to(parent: int) -> None:
    """Leave Ctrl-C and the standard output to the parent, and end when it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a console sends it to every process
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # what a library prints must not get into --json
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()


def _end_with(parent: int) -> None:
    """This polls: on Windows, a thread that waits on stdin can deadlock SciPy's import."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and os.getppid() == parent:
            time.sleep(0.25)
    os._exit(0)
