"""A part of the page that changes with every input."""

import json

from nicegui import ui


class Region(ui.element):
    """Its content goes straight into the document.

    A change to any other element makes NiceGUI render the whole form again, which takes the
    browser as long as a disc's solve, and there would be three of them for each input.
    """

    def __init__(self, classes: str, tag: str = "div") -> None:
        super().__init__(tag)
        self.classes(classes)
        self._sent: dict[str, str] = {}

    def show_html(self, html: str) -> None:
        """NiceGUI's `setHTML` also takes out any script."""
        self._send("content", f"setHTML({json.dumps(html)})")

    def show_text(self, text: str) -> None:
        self._send("content", f"textContent = {json.dumps(text)}")

    def set_state(self, state: str, holds: bool) -> None:
        """Set or clear the attribute `data-STATE`, for the style sheet."""
        self._send(state, f"toggleAttribute('data-{state}', {json.dumps(holds)})")

    def _send(self, what: str, code: str) -> None:
        if self._sent.get(what) != code:
            self._sent[what] = code
            self.client.run_javascript(f"void (getHtmlElement({self.id}).{code})")
