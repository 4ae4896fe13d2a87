"""One browser tab: what its user does, and the answers that follow."""

import asyncio
import inspect
import re
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Literal

from nicegui import background_tasks, ui
from nicegui.events import ValueChangeEventArguments

from springfem.analysis import formula, solve
from springfem.analysis.result import Result
from springfem.app import files, views
from springfem.app.draft import Draft
from springfem.app.form import BOX, Form, upload_button
from springfem.app.region import Region
from springfem.app.solver import SolverFailed, SolverProcess
from springfem.case import Case
from springfem.comparison.measured import MeasuredCurve, read_measured
from springfem.comparison.result import Comparison
from springfem.comparison.run import compare
from springfem.core.amounts import System
from springfem.core.data import Keys
from springfem.core.errors import InputError, reason
from springfem.core.messages import Reader
from springfem.core.progress import quiet
from springfem.springs import families

_TYPING = 0.35  # s: a number that is half typed gets no error, and no picture
_READING_OPTIONS = list(inspect.signature(read_measured).parameters)[1:]
_UNITS = {"mm": "mm, N", "inch": "in, lbf"}


@dataclass
class Work:
    """What the user has entered. It outlasts a reload of the page."""

    draft: Draft
    system: System = "mm"
    others: dict[str, Draft] = field(default_factory=dict)  # as each family was left
    replaced: Draft | None = None  # by the last case or kept design that was opened
    kept: list[views.KeptDesign] = field(default_factory=list)
    measured_file: Path | None = None
    reading: dict[str, str] = field(default_factory=dict)  # options for that file


class Page:
    def __init__(self, work: Work, solver: SolverProcess, uploads: files.Uploads) -> None:
        self.work, self.solver, self.uploads = work, solver, uploads
        self.result: Result | None = None  # always of the present input
        self.measured: MeasuredCurve | None = None
        self.comparison: Comparison | None = None
        self.task: asyncio.Task[None] | None = None
        self.solving: asyncio.Task[Result] | None = None  # outlasts a change of units
        self._lay_out()
        ui.context.client.on_delete(self._cancel)
        self.open(work.draft)
        self._show_kept()

    def _lay_out(self) -> None:
        with ui.element("header").classes("bar"):
            self._lay_out_bar()
        with ui.element("aside").classes("form"):
            titles = {kind: family.title for kind, family in families().items()}
            self.family = ui.select(titles, value=self.work.draft.spring_type).classes("family")
            self.family.props(f"{BOX} options-dense").on_value_change(self._choose_family)
            self.form = Form(self._edit, self._load_drawing)
        with Region("answer", "section") as self.answer:
            self.problem = ui.label().classes("problem")
            self.unread = ui.label().classes("problem unread")
            self.verdict = Region("of-input heading")
            with ui.element().classes("pair of-input top"):
                self.sketch = Region("sketch")
                self.curve = Region("curve")
            self.points = Region("of-input")
            self._lay_out_measurement()
            self.kept = ui.element().classes("pair kept")
            self.checks = Region("of-input checks")
            self.details = Region("of-input details")

    def _lay_out_bar(self) -> None:
        ui.label("springfem").classes("brand")
        units = ui.toggle(_UNITS, value=self.work.system, on_change=self._choose_units)
        units.props("dense no-caps unelevated toggle-color=white toggle-text-color=primary")
        self.status = Region("status").props("role=status")
        self.undo = ui.button("Undo open", on_click=self._undo_open, color=None)
        self.undo.props("flat dense no-caps").visible = self.work.replaced is not None
        upload_button("Open a case", ".toml,.txt", self._load_case)
        upload_button("Load a measured curve", "", self._load_measured)
        ui.button("Keep for comparison", on_click=self._keep, color=None).props(
            "flat dense no-caps"
        )
        with ui.dropdown_button("Save", auto_close=True, color=None).props("flat dense no-caps"):
            items: dict[str, Callable[[], object]] = {
                "Case (.toml)": self._save_case,
                "Report (.html)": partial(self._save_result, "report.html"),
                "Curve (.csv)": partial(self._save_result, "curve.csv"),
            }
            items |= {f"{w} ({s})": partial(self._export, s) for s, w in files.EXPORTS.items()}
            for words, action in items.items():
                ui.item(words, on_click=action).props("dense")

    def _lay_out_measurement(self) -> None:
        with ui.element().classes("measurement") as self.measurement:
            ui.html("Measured curve", tag="h2")
            self.errors = Region("of-input")
            self.reading = ui.expansion("How to read the file").props("dense").classes("reading")
            ui.button("Save this comparison", on_click=self._save_comparison).props("flat no-caps")
            ui.button("Remove the curve", on_click=lambda: self._measure(None)).props(
                "flat no-caps"
            )
        self.measurement.visible = self.work.measured_file is not None
        self._show_reading_options()

    def _show_reading_options(self) -> None:
        def edit(option: str, event: ValueChangeEventArguments) -> None:
            self.work.reading = self.work.reading | {option: event.value.strip()}
            self.measured = self.comparison = None
            self._answer()

        with self.reading.clear():
            for option in _READING_OPTIONS:
                box = ui.input(option.replace("_", " "), value=self.work.reading.get(option, ""))
                box.props(f"{BOX} debounce=400").on_value_change(partial(edit, option))

    # What the user does

    def open(self, draft: Draft) -> None:
        self.work.others = self.work.others | {self.work.draft.spring_type: self.work.draft}
        self.work.draft, self.family.value = draft, draft.spring_type
        self.form.build(draft, self.work.system)
        self.details.show_html("")
        self._changed()

    def _open_instead(self, draft: Draft) -> None:
        """What was typed is put aside, so that a slip of the mouse loses nothing."""
        if draft != self.work.draft:
            self.work.replaced, self.undo.visible = self.work.draft, True
        self.open(draft)

    def _undo_open(self) -> None:
        if self.work.replaced:
            self._open_instead(self.work.replaced)

    def _choose_family(self, event: ValueChangeEventArguments) -> None:
        if event.value != self.work.draft.spring_type:
            self.open(self.work.others.get(event.value) or Draft.new(event.value))

    def _choose_units(self, event: ValueChangeEventArguments) -> None:
        self.work.system = event.value
        self.form.show(self.work.draft, event.value)
        self._show_kept()
        self._answer()

    def _edit(self, key: str, value: object) -> None:
        before, self.work.draft = self.work.draft, self.work.draft.with_value(key, value)
        self.form.follow(before, self.work.draft, key)
        self._changed(key)

    def _load_case(self, name: str, content: bytes) -> None:
        try:
            self._open_instead(self.work.draft.opened(self.uploads.store(name, content)))
        except InputError as error:
            self._notify(f"{name} was not opened. {error}", "negative")

    def _load_drawing(self, key: str, name: str, content: bytes) -> None:
        self.work.draft = self.work.draft.with_file(key, self.uploads.store(name, content), name)
        self.form.show(self.work.draft, self.work.system)
        self._changed(key)

    def _load_measured(self, name: str, content: bytes) -> None:
        self._measure(self.uploads.store(name, content))

    def _measure(self, file: Path | None) -> None:
        self.work.measured_file, self.work.reading = file, {}
        self.measurement.visible, self.unread.text = file is not None, ""
        self.measured = self.comparison = None
        self._show_reading_options()
        self._answer()

    async def _keep(self) -> None:
        result, kept = await self._present_result(), self.work.kept
        colours = [c for c in views.KEPT_COLOURS if all(design.colour != c for design in kept)]
        if not colours:
            self._notify(f"{len(kept)} designs are kept, which is the limit. Remove one.")
        elif result:
            name = f"{views.KEPT_COLOURS.index(colours[0]) + 1}: {result.case.heading[:30]}"
            if result.fem is None:
                name += " (formula)"
            self._set_kept([*kept, views.KeptDesign(name, colours[0], self.work.draft, result)])

    def _set_kept(self, kept: list[views.KeptDesign]) -> None:
        self.work.kept = kept
        self._show_kept()
        self._show_curve()

    def _save_case(self) -> None:
        ui.download.content(self.work.draft.as_toml(), f"{self._stem}.toml")

    async def _save_result(self, member: str) -> None:
        if self.solving and not self.solving.done():
            self._notify("It will be saved when finite elements have answered.")
        if result := await self._present_result(solved=True):
            arguments = result, member, self._stem, self.work.system
            await self._download(asyncio.to_thread(files.saved, *arguments))

    async def _save_comparison(self) -> None:
        if not self.comparison:
            return self._notify("There is no comparison to save yet.")
        arguments = self.comparison, "report.html", f"{self._stem} comparison", self.work.system
        return await self._download(asyncio.to_thread(files.saved, *arguments))

    async def _export(self, suffix: str) -> None:
        if result := await self._present_result():
            when = "" if result.fem else ", after the solve"
            self._notify(f"Writing the {suffix} file{when}")
            arguments = result.case, self._stem + suffix, self.work.system
            await self._download(self.solver.run(files.exported, *arguments, progress=quiet))

    async def _download(self, making: Awaitable[files.Download]) -> None:
        try:
            name, content, notes = await making
        except (InputError, SolverFailed) as error:
            return self._notify(str(error), "negative")
        ui.download.content(content, name)
        return self._notify(" ".join(notes)) if notes else None

    @property
    def _stem(self) -> str:
        return files.safe_name(str(self.work.draft.value("name") or self.work.draft.spring_type))

    async def _present_result(self, solved: bool = False) -> Result | None:
        """It waits for the formula, or for finite elements if it is to be `solved`."""
        draft, result = self.work.draft, self.result
        while self.task and not self.task.done() and not (result and (result.fem or not solved)):
            await asyncio.sleep(0.05)
            if self.work.draft is not draft:
                self._notify("The input changed before its answer came. Ask again.")
                return None
            result = self.result
        if not result:
            self._notify("There is no answer to this input. Correct it first.", "negative")
        return result

    def _notify(self, text: str, kind: Literal["negative"] | None = None) -> None:
        text, lasts = self.uploads.without_folders(text), 3000 + 50 * len(text)  # ms, to read it
        with self.answer:  # the control that asked may be gone by now
            ui.notify(text, type=kind, multi_line=True, timeout=lasts)

    # The answers

    def _changed(self, edited: str | None = None) -> None:
        self._cancel()
        self.result = self.comparison = self.solving = None
        self.answer.set_state("stale", True)
        self._answer(edited)

    def _cancel(self) -> None:
        for task in filter(None, (self.task, self.solving)):
            if not task.cancel() and not task.cancelled():
                task.exception()  # else asyncio would log an error that nobody waited for

    def _answer(self, edited: str | None = None) -> None:
        if self.task:
            self.task.cancel()
        self._tell("Finite elements are running")
        self.task = background_tasks.create(self._answer_in_turn(edited))

    async def _answer_in_turn(self, edited: str | None) -> None:
        """The formula, then finite elements, then the comparison. What is known is not redone."""
        try:
            case = (
                self.result.case if self.result else await asyncio.to_thread(self.work.draft.case)
            )
            await self._solve(case)
            self._tell("Drawing the stress")
            await asyncio.sleep(_TYPING)
            await self._show_details()
            await self._compare(case)
            self._tell("Finite elements are done", busy=False)
        except (InputError, SolverFailed) as error:
            await self._refuse(reason(error), edited)
        except Exception as error:  # the last answer must not stand as if it were this one's
            await self._refuse(f"springfem failed: {type(error).__name__}: {error}", None)
            raise

    async def _solve(self, case: Case) -> None:
        if not self.solving:
            self.solving = asyncio.create_task(self.solver.run(solve, case, progress=self._tell))
        self.form.show_defaults(case.to_dict())
        await self._read_measured()
        if not (self.result and self.result.fem):
            with suppress(InputError):  # finite elements may reach a force that the formula cannot
                self._show(self.result or await asyncio.to_thread(formula, case))
        self._show(await asyncio.shield(self.solving))

    async def _refuse(self, message: str, edited: str | None) -> None:
        if self.result:
            self._tell("The formula alone has answered", busy=False)
            await self._show_details()
        else:
            self.form.show_defaults(self.work.draft.named_values())
            self._tell("No answer to this input", busy=False)
            await asyncio.sleep(_TYPING if edited else 0)
        self.problem.text = self.form.show_error(message, edited, self.uploads.without_folders)

    async def _read_measured(self) -> None:
        file = self.work.measured_file
        self.unread.text = ""
        if file and not self.measured:
            options: Keys = {
                option: int(text) if option == "specimen" and text.isdecimal() else text
                for option, text in self.work.reading.items()
                if text
            }
            try:
                curve = await asyncio.to_thread(read_measured, file, **options)
                self.measured = replace(curve, source=file.name)
            except InputError as error:
                self._show_unread(error)
                self.reading.open()

    async def _compare(self, case: Case) -> None:
        if self.measured and not self.comparison:
            self._tell("Comparing with the measured curve")
            try:
                job = self.solver.run(compare, case, self.measured, progress=self._tell)
                self.comparison = await job
            except (InputError, SolverFailed) as error:
                self._show_unread(error)
            self._show_errors()

    def _show_unread(self, error: Exception) -> None:
        """The command's options are fields here."""
        text = Reader(self.work.system).say(reason(error))
        text = re.sub(r"--([a-z-]+)", lambda flag: f"“{flag[1].replace('-', ' ')}”", text)
        self.unread.text = f"Measured curve: {self.uploads.without_folders(text)}"

    def _tell(self, text: str, busy: bool = True) -> None:
        self.status.show_text(Reader(self.work.system).say(text))
        self.status.set_state("busy", busy)

    def _show(self, result: Result) -> None:
        self.result, system, plain = result, self.work.system, self.uploads.without_folders
        self.problem.text = self.form.show_error("")
        self.verdict.show_html(views.verdict(result, system))
        self.sketch.show_html(views.sketch(result, system))
        self.points.show_html(plain(views.working_points(result, system)))
        self.checks.show_html(plain(views.checks(result, system)))
        self._show_curve()
        self._show_errors()
        self.details.set_state("stale", True)
        self.answer.set_state("stale", False)

    async def _show_details(self) -> None:
        if self.result:
            html = await asyncio.to_thread(views.details, self.result, self.work.system)
            self.details.show_html(html)
            self.details.set_state("stale", False)

    def _show_curve(self) -> None:
        if self.result:
            work = self.work
            self.curve.show_html(
                views.force_curve(self.result, work.system, work.kept, self.measured)
            )

    def _show_errors(self) -> None:
        measured, system = self.measured, self.work.system
        html = views.measurement(measured, self.comparison, system) if measured else ""
        self.errors.show_html(self.uploads.without_folders(html))

    def _show_kept(self) -> None:
        with self.kept.clear():
            for design in self.work.kept:
                others = [each for each in self.work.kept if each is not design]
                with ui.element().classes("design"):
                    ui.html(views.kept_design(design, self.work.system))
                    for words, action in (
                        ("Open", partial(self._open_instead, design.draft)),
                        ("Remove", partial(self._set_kept, others)),
                    ):
                        ui.button(words, on_click=action).props("flat dense no-caps")
