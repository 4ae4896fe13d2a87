"""How soon the warm app shows a disc's finite-element curve, against the `solve` command.

Run `python -m benchmarks.app`. It needs chromium on PATH and the extras `app` and `browser`.
The tests of the app start their server and browser with the functions here.
"""

import os
import re
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
CASE = ROOT / "examples/disc.toml"
THICKNESSES = (2.1, 2.15, 2.2, 2.3, 2.35, 2.4, 2.45)  # each is new to the app
_OFFLINE = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
# In the browser: from the input event to the frame that has a new finite-element curve.
_TIMED_EDIT = """text => new Promise(done => {
    const box = document.querySelector('[data-field="spring.thickness"] input');
    const curve = document.querySelector('.curve'), before = curve.innerHTML;
    const start = performance.now();
    const watch = new MutationObserver(() => {
        if (curve.innerHTML === before || !curve.textContent.includes('finite elements')) return;
        watch.disconnect();
        requestAnimationFrame(() => done((performance.now() - start) / 1000));
    });
    watch.observe(curve, {childList: true, subtree: true});
    box.value = text;
    box.dispatchEvent(new Event('input'));
})"""


@contextmanager
def running_app(*words: Any) -> Iterator[str]:
    """The address of `springfem app` on a free port."""
    command = [sys.executable, "-m", "springfem", "app", *words, "--port", "0", "--no-browser"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            found = re.search(r"http://\S+", server.stdout.readline())
            if not found:
                raise RuntimeError("The app did not start.")
            yield found[0]
        finally:
            server.terminate()


@contextmanager
def laptop_page() -> Iterator[Any]:
    """A Playwright page in the machine's own chromium."""
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium")):
        raise RuntimeError("chromium is not on PATH. On Debian: apt-get install chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=_OFFLINE)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(240_000)  # the first solve may have to compile
        yield page
        browser.close()


def wait_until_done(page: Any) -> None:
    page.get_by_text("Finite elements are done").wait_for()


def main() -> None:
    from benchmarks.measure import run, table

    times = []
    with running_app(CASE) as address, laptop_page() as page:
        page.goto(address)
        wait_until_done(page)
        for thickness in THICKNESSES:
            shown = page.evaluate(_TIMED_EDIT, str(thickness))
            wait_until_done(page)
            setting = f"spring.thickness={thickness}"
            command = run(
                [sys.executable, "-m", "springfem", "solve", CASE, "--set", setting], ROOT
            )
            times.append((shown, command.seconds, shown / command.seconds))
    rows = [
        [name, *(f"{figure(column):.2f}" for column in zip(*times, strict=True))]
        for name, figure in (("median", statistics.median), ("least", min), ("most", max))
    ]
    print(table(["", "curve in the app (s)", "`solve` (s)", "ratio"], rows))


if __name__ == "__main__":
    main()
