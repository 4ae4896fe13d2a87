"""The app in Debian's chromium, on loopback."""

import json
import re
from pathlib import Path

import ezdxf
import numpy as np
import pytest

import springfem
from benchmarks.app import laptop_page, running_app, wait_until_done
from springfem.app.guard import LARGEST_UPLOAD

pytestmark = pytest.mark.full
EXAMPLES = Path(__file__).parents[3] / "examples"
MARKUP = "</script><script>window.ran=1</script><img src=x onerror=window.ran=1>`${window.ran=1}`"
CUT_OFF = """[...document.querySelectorAll('.scroll')]
    .filter(table => table.scrollWidth > table.clientWidth + 1).map(table => table.innerText)"""


@pytest.fixture
def page():
    """After each test: nothing was asked of another site, and no script failed."""
    asked, failures = [], []
    with running_app() as address, laptop_page() as page:
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: failures.append(error))
        page.on("console", lambda line: line.type == "error" and failures.append(line.text))
        page.goto(address)
        wait_until_done(page)
        page.set_default_timeout(90_000)
        yield page
    assert [url for url in asked if not url.startswith((address, "data:", "blob:"))] == []
    assert failures == []


def box(page, key):
    return page.locator(f'[data-field="{key}"] input').first


def shown(page, selector, text):
    page.locator(selector, has_text=text).first.wait_for()


def load(page, button, file):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name=button).click()
    chooser.value.set_files(file)


def save(page, item, folder):
    page.locator(".bar").get_by_text("Save", exact=True).click()
    with page.expect_download() as download:
        page.get_by_text(item).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    page.get_by_text(item).wait_for(state="detached")
    return path


def forces(page):
    """By finite elements and by the formula."""
    cells = page.locator(".both tr", has_text="force (").locator("td").all_inner_texts()
    return [float(cell.replace(",", "")) for cell in cells[1:3]]


def test_from_a_standard_size_to_a_saved_case_that_solve_answers_alike(page, tmp_path, command):
    box(page, "spring.size").fill("B50")
    page.get_by_role("option", name="B50").click()
    shown(page, ".curve", "at 1.05 mm")
    wait_until_done(page)
    assert forces(page)[1] == pytest.approx(4762, abs=1)  # EN 16983

    box(page, "spring.thickness").fill("1.8")
    shown(page, ".sketch", "thickness 1.8 mm")
    wait_until_done(page)
    by_elements, by_formula = forces(page)
    assert 0.9 * by_formula < by_elements < by_formula < 4500
    assert page.locator(".details img").count() == 2  # the stress, from above and below

    box(page, "spring.thickness").fill("-1")
    shown(page, '[data-field="spring.thickness"] .error', "is out of range")
    assert page.locator(".answer[data-stale]").count() == 1
    box(page, "spring.thickness").fill("1.8")
    wait_until_done(page)
    assert page.locator(".error:visible").count() == 0

    # A made-up test, 10 % over the formula: the largest error is then 1 / 1.1 - 1.
    disc = springfem.Disc(size="B50", thickness=1.8)
    curve = springfem.formula(disc, deflection="75%").formula
    rows = np.column_stack([curve.deflection, 1.1 * curve.force])
    np.savetxt(tmp_path / "test.csv", rows, "%.6f", ";", header="s (mm);F (N)", comments="")
    load(page, "Load a measured curve", tmp_path / "test.csv")
    shown(page, ".curve", "measured")
    shown(page, ".measurement tr:has-text('largest')", "-9.1 %")

    box(page, "name").fill(MARKUP)
    shown(page, ".heading h1", MARKUP)
    wait_until_done(page)
    page.get_by_role("button", name="Keep for comparison").click()
    shown(page, ".design", MARKUP[:30])
    shown(page, ".curve", MARKUP[:30])
    page.reload()
    shown(page, ".heading h1", MARKUP)
    wait_until_done(page)
    assert box(page, "name").input_value() == MARKUP
    assert page.evaluate("window.ran") is None

    done = command("solve", save(page, "Case (.toml)", tmp_path), "--json")
    answer = json.loads(done.stdout)
    assert answer["case"]["name"] == MARKUP
    assert answer["fem"]["force_N"][-1] == pytest.approx(by_elements, abs=0.5)
    assert answer["formula"]["force_N"][-1] == pytest.approx(by_formula, abs=0.5)
    report = save(page, "Report (.html)", tmp_path).read_text("utf-8")
    assert f"{by_elements:,.0f}" in report and "<script" not in report
    assert len(ezdxf.readfile(save(page, "Drawing (.dxf)", tmp_path)).modelspace())

    page.get_by_role("button", name="in, lbf").click()
    shown(page, ".both", "force (lbf)")
    assert float(box(page, "spring.thickness").input_value()) == pytest.approx(1.8 / 25.4)
    assert forces(page)[0] == pytest.approx(by_elements / 4.44822, rel=1e-3)


def test_an_opened_case_waits_for_its_drawing_and_a_newer_input_cancels_the_solve(page, tmp_path):
    (large := tmp_path / "large.csv").write_bytes(bytes(LARGEST_UPLOAD + 1))
    load(page, "Load a measured curve", large)
    shown(page, ".q-notification", "limit of 20 MB")

    text = (EXAMPLES / "clover_outline.toml").read_text().replace("points = 10", "points = 2000")
    text = text.replace("clover_outline.dxf", (EXAMPLES / "clover_outline.dxf").as_posix())
    (tmp_path / "slow.toml").write_text(text + "[mesh]\nlevel = 2\n")  # it would take an hour
    load(page, "Open a case", tmp_path / "slow.toml")
    shown(page, '[data-field="spring.outline"] .error', "has not been loaded")
    load(page, "Load a DXF", EXAMPLES / "clover_outline.dxf")
    shown(page, ".answer:not([data-stale]) .verdict", "by the formula")
    page.locator(".status", has_text=re.compile("level")).wait_for(timeout=240_000)

    page.locator(".family").click()
    page.get_by_role("option", name="Disc spring", exact=True).click()
    shown(page, ".heading", "Disc spring")
    wait_until_done(page)
    assert forces(page)[1] == 6500  # A40, in EN 16983


def test_no_column_is_cut_off_and_opening_a_design_can_be_undone(page, tmp_path):
    stack = {"stack.parallel": 2, "stack.series": 5, "load.force": 12_000, "load.friction": 0.06}
    case = springfem.read_case(EXAMPLES / "disc.toml").replace(stack)
    case.replace({"service.preload_force": 5000, "name": "Brake"}).save(tmp_path / "stack.toml")
    load(page, "Open a case", tmp_path / "stack.toml")
    shown(page, ".working", "preload, unloading")
    wait_until_done(page)
    page.get_by_role("button", name="Keep for comparison").click()
    shown(page, ".design", "Brake")
    page.get_by_role("button", name="in, lbf").click()
    shown(page, ".design", "force (lbf)")
    assert page.evaluate(CUT_OFF) == []

    box(page, "name").fill("Typed since")
    shown(page, ".heading h1", "Typed since")
    page.get_by_role("button", name="Open", exact=True).click()
    shown(page, ".heading h1", "Brake")
    page.get_by_role("button", name="Undo open").click()
    shown(page, ".heading h1", "Typed since")

    page.set_content(save(page, "Report (.html)", tmp_path).read_text("utf-8"))
    for width in 800, 1000, 1100, 1366:
        page.set_viewport_size({"width": width, "height": 768})
        assert page.evaluate(CUT_OFF) == []
