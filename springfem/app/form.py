"""The form: a row for each field, with its error under it."""

import re
from collections.abc import Callable

from nicegui import ui
from nicegui.events import UploadEventArguments, ValueChangeEventArguments

from springfem.app.draft import Draft, field_at_fault
from springfem.app.fields import FormField, form_fields, with_labels
from springfem.app.guard import LARGEST_UPLOAD
from springfem.core.amounts import System
from springfem.core.data import Keys
from springfem.core.files import MEGABYTE
from springfem.core.messages import sentence_case

BOX = "dense outlined hide-bottom-space"
_ALWAYS_OPEN = ("spring", "load")
_NAME = FormField("name", "name", "text", explanation="For the report and the files.")


def upload_button(words: str, suffixes: str, take: Callable[[str, bytes], object]) -> ui.button:
    """`take` gets the file's name and content. The guard holds the same limit on the server."""

    async def uploaded(event: UploadEventArguments) -> None:
        content = await event.file.read()
        picker.reset()
        take(event.file.name, content)

    limit = f"That file is empty, or over the limit of {LARGEST_UPLOAD / MEGABYTE:g} MB."
    picker = ui.upload(
        auto_upload=True,
        max_file_size=LARGEST_UPLOAD,
        on_upload=uploaded,
        on_rejected=lambda: ui.notify(f"{limit} Or it is not {suffixes}.", type="negative"),
    ).style("display: none")
    picker.props["accept"] = suffixes
    # A browser opens its file dialog only within the click, so the server cannot do it.
    pick = f"() => getHtmlElement({picker.id}).querySelector('input').click()"
    return ui.button(words, color=None).props("flat dense no-caps").on("click", js_handler=pick)


class FormRow:
    def __init__(self, field: FormField, form: "Form") -> None:
        self.field, self.form, self.is_shown_anew = field, form, False
        with ui.element().classes(f"field {field.shape}") as self.row:
            self.row.props["data-field"] = field.key
            words = ui.label(field.words).classes("words")
            if field.explanation:
                words.props["title"] = field.explanation
            self.box = self._box()
            self.box.props(BOX).props["aria-label"] = field.key
            self.box.on_value_change(self._edited)
            self.unit = ui.label().classes("unit")
            if field.shape == "file":
                upload_button("Load a DXF", ".dxf", lambda *file: form.on_file(field.key, *file))
            self.error = ui.label().classes("error").props("role=alert")

    def _box(self) -> ui.input | ui.select:
        if self.field.shape == "tables":
            return ui.textarea().props("autogrow")
        if self.field.shape in ("choice", "name"):
            box = ui.select(list(self.field.choices), with_input=self.field.shape == "name")
            return box.props("options-dense clearable")
        return ui.input().props("autocomplete=off spellcheck=false")

    def _edited(self, event: ValueChangeEventArguments) -> None:
        self._show_unit()
        if not self.is_shown_anew:
            self.form.on_edit(self.field.key, self.field.value(event.value or "", self.form.system))

    def show(self, value: object) -> None:
        text, self.is_shown_anew = self.field.text(value, self.form.system), True
        if isinstance(self.box, ui.select):
            others = [text] if text and text not in self.field.choices else []
            self.box.set_options([*self.field.choices, *others], value=text or None)
        else:
            self.box.value = text
        self.is_shown_anew = False
        self._show_unit()

    def _show_unit(self) -> None:
        """Unless the text has its own, as "75%" and "0.1 in" do."""
        has_own = re.search(r"\d\s*[a-df-zA-DF-Z%°\"]", self.box.value or "")
        self.unit.text = "" if has_own else self.field.unit(self.form.system)

    def show_default(self, value: object) -> None:
        """In grey: what is in effect while the field is empty."""
        text, prop = self.field.text(value, self.form.system), "placeholder"
        if self.field.shape == "tables":
            text = self.field.explanation
        if self.field.shape == "choice":
            text, prop = self.box.value or text, "display-value"
        if self.box.props.get(prop, "") != text:
            self.box.props[prop] = text


class Form:
    """`on_edit` takes a key and its value for the case file; `on_file` a key, name and content."""

    def __init__(
        self,
        on_edit: Callable[[str, object], None],
        on_file: Callable[[str, str, bytes], None],
    ) -> None:
        self.on_edit, self.on_file = on_edit, on_file
        self.system: System = "mm"
        self.rows: dict[str, FormRow] = {}
        self.groups: dict[str, ui.expansion] = {}
        self.element = ui.element()

    def build(self, draft: Draft, system: System) -> None:
        self.element.clear()
        self.groups, usual = {}, Draft.new(draft.spring_type).tables
        with self.element:
            self.rows = {_NAME.key: FormRow(_NAME, self)}
            for title, fields in form_fields(draft.tables).items():
                is_unusual = draft.value(title) not in (None, usual.get(title))
                is_open = title in _ALWAYS_OPEN or is_unusual
                words = sentence_case(title.replace("_", " "))
                with ui.expansion(words, value=is_open).props("dense") as self.groups[title]:
                    self.rows |= {field.key: FormRow(field, self) for field in fields}
        self.show(draft, system)

    def show(self, draft: Draft, system: System) -> None:
        self.system = system
        for key, row in self.rows.items():
            row.show(draft.value(key))

    def follow(self, before: Draft, after: Draft, edited: str) -> None:
        """Show what an edit did to the other fields. The one being typed in is left alone."""
        for key, row in self.rows.items():
            if key != edited and before.value(key) != after.value(key):
                row.show(after.value(key))

    def show_defaults(self, tables: Keys) -> None:
        filled = Draft(tables)
        for key, row in self.rows.items():
            is_empty = not row.box.value and row.field.shape != "file"
            row.show_default(filled.value(key) if is_empty else None)
        for title, group in self.groups.items():
            summary = "" if title in _ALWAYS_OPEN else self._summary(title)
            if group.props.get("caption", "") != summary:
                group.props["caption"] = summary

    def _summary(self, title: str) -> str:
        """What is given in a table, to show while it is folded."""
        return ", ".join(
            str(row.box.value) if key == f"{title}.name" else f"{row.field.words} {row.box.value}"
            for key, row in self.rows.items()
            if key.startswith(f"{title}.") and row.box.value
        )

    def show_error(
        self, message: str, edited: str | None = None, tidy: Callable[[str], str] = str
    ) -> str:
        """Beside its field, if it has one. Returns it in the page's units, after `tidy`."""
        at_fault = field_at_fault(message, self.rows, edited) if message else None
        fields = [row.field for row in self.rows.values()]
        if at_fault:
            text = tidy(self.rows[at_fault].field.worded(message, self.system, fields))
            if group := self.groups.get(at_fault.partition(".")[0]):
                group.open()
        else:
            text = tidy(with_labels(message, fields, self.system))
        for key, row in self.rows.items():
            row.error.text = text if key == at_fault else ""
        return text
