"""`springfem view`: what it refuses, what its scenes hold, and the files and window it draws."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

import springfem
from springfem.viewer import painter
from springfem.viewer.staging import stage

EXAMPLES = Path(__file__).parents[3] / "examples"
DISC = EXAMPLES / "disc.toml"
COARSE = "--set", "mesh.level=0", "--set", "load.points=4"
MARK = 224, 24, 156
KSI = 6.894757


@pytest.fixture
def no_solve(monkeypatch):
    monkeypatch.setattr("springfem.analysis.solve", lambda *_, **__: pytest.fail("It solved."))


@pytest.mark.parametrize(
    ("words", "way_out"),
    [
        (["--out", "a.jpg"], ".png"),
        (["--out", "a"], ".png"),
        (["--out", "a.png", "--point", "21"], "0 to 20"),
        (["--out", "a.gif", "--point", "2"], "Remove it"),
        (["--out", "a.png", "--field", "von_misses"], "Did you mean von_mises?"),
        (["--out", "a.png", "--field", "plastic_strain"], "hoop_stress"),
        (["--out", DISC / "a.png"], "is a file"),
    ],
)
def test_bad_input_is_refused_before_the_solve(words, way_out, command, no_solve):
    done = command("view", DISC, *words)
    assert done.returncode == 2 and way_out in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="others always have a screen")
def test_a_window_without_a_screen_is_refused_before_the_solve(command, no_solve, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    done = command("view", DISC)
    assert done.returncode == 2 and "DISPLAY" in done.stderr and "--out" in done.stderr


def test_a_stored_result_is_refused(command, tmp_path):
    springfem.formula(springfem.read_case(DISC)).save(tmp_path)
    for stored in tmp_path, tmp_path / "result.json":
        done = command("view", stored, "--out", tmp_path / "a.png")
        assert done.returncode == 2 and "case file" in done.stderr


@pytest.fixture
def dying_painter(tmp_path, monkeypatch):
    """In place of Python, a program that says these lines and is killed, as VTK's process is."""

    def install(said):
        program = tmp_path / "python"
        program.write_text(f"#!/bin/sh\nprintf '{said.decode()}'\nkill -9 $$\n")
        program.chmod(0o755)
        monkeypatch.setattr(sys, "executable", str(program))

    return install


def test_without_opengl_the_error_has_the_line_that_installs_it(
    command, dying_painter, no_solve, tmp_path
):
    dying_painter(painter.LOADED)
    done = command("view", DISC, "--out", tmp_path / "a.png")
    assert done.returncode == 2
    wanted = done.stderr.partition("sudo apt-get install ")[2].split()
    assert wanted and set(wanted) <= set((EXAMPLES.parent / "Makefile").read_text().split())


def test_a_drawing_that_dies_leaves_the_earlier_file(command, dying_painter, tmp_path):
    dying_painter(painter.LOADED + painter.READY)
    (tmp_path / "a.png").write_text("earlier")
    done = command("view", DISC, *COARSE, "--out", tmp_path / "a.png")
    assert done.returncode == 2 and "signal 9" in done.stderr
    assert [file.read_text() for file in tmp_path.glob("*.png")] == ["earlier"]


def test_solve_and_formula_load_no_vtk(tmp_path):
    script = f"""
import sys, springfem
case = springfem.read_case({str(EXAMPLES / "wet_clutch.toml")!r})
springfem.formula(case)
springfem.solve(case, level=0, points=2).save({str(tmp_path)!r})
print([name for name in ("gmsh", "pyvista", "vtkmodules", "cvxopt") if name in sys.modules])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == "['gmsh']", done.stderr


def test_the_colours_end_just_over_the_peak_and_not_at_the_spike_under_a_support(case):
    result = springfem.solve(case("disc_snap"), level=0, points=4, support_diameters=[60, 90])
    scale = stage(result, [1], 1, "von_mises", "inch").scales["von_mises"]
    peak = result.fem.peak_stress.value / KSI
    assert scale.unit == "ksi" and peak <= scale.high < peak + scale.high / scale.bands


def test_a_coil_has_one_note_more_than_a_single_turn_as_its_formula_governs():
    def notes(turns):
        changes = {"spring.turns": turns, "load.deflection": 0.5}
        case = springfem.read_case(EXAMPLES / "wave.toml").replace(changes)
        result = springfem.solve(case, level=0, points=2)
        return set(stage(result, [2], 2, "von_mises", "mm").notes)

    assert len(notes(2) - notes(1)) == 1


def test_the_supports_and_the_marker_move_with_the_stroke():
    from springfem.viewer.solid import Solid

    case = springfem.read_case(DISC).replace({"stack.series": 2, "load.deflection": 1.2})
    scene = stage(springfem.solve(case, level=0, points=2), [0, 1, 2], 2, "von_mises", "mm")
    solid = Solid(scene, is_part=False)
    for frame, height in zip(scene.frames, (3.15, 2.85, 2.55), strict=True):
        solid.move(frame, "von_mises")
        assert [each.center[2] for each in solid._supports] == pytest.approx([0, height], abs=1e-6)
        # A disc's peak is at its upper inner edge, and there is none without load.
        edge = pytest.approx([10.3, 0, height], abs=0.2)
        assert solid.peak == edge if frame.point else solid.peak is None


def has_colour(image, colour):
    return (np.abs(np.asarray(image.convert("RGB"), dtype=int) - colour).max(axis=2) < 16).any()


def test_a_gif_has_each_point_and_one_colour_bar(command, tmp_path):
    done = command("view", EXAMPLES / "wet_clutch.toml", *COARSE, "--out", tmp_path / "a.gif")
    assert done.returncode == 0, done.stderr
    with Image.open(tmp_path / "a.gif") as gif:
        frames = [frame.convert("RGB") for frame in ImageSequence.Iterator(gif)]
    assert [has_colour(frame, MARK) for frame in frames] == [False, True, True, True, True]
    assert len({frame.crop((680, 80, 800, 425)).tobytes() for frame in frames}) == 1
    assert len({frame.crop((0, 80, 680, 425)).tobytes() for frame in frames}) == 5
    assert [file.name for file in tmp_path.iterdir()] == ["a.gif"]


NAME = "</title><script>document.title = 'ran'</script> $x$"


def test_a_page_keeps_a_name_as_text_and_names_no_icon_to_fetch(command, tmp_path):
    words = "--set", f"name={NAME}", "--units", "inch", "--out", tmp_path / "a.html"
    done = command("view", DISC, *COARSE, *words)
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "a.html").read_text("utf-8")
    assert NAME not in page and "&lt;/title&gt;&lt;script&gt;" in page
    assert "favicon" not in page and "(ksi)" in page


@pytest.mark.full
@pytest.mark.parametrize("name", ["disc", "slotted", "wave", "diaphragm", "clover", "ring"])
def test_every_family_gets_a_picture_with_its_marker(name, command, tmp_path):
    done = command("view", EXAMPLES / f"{name}.toml", *COARSE, "--out", tmp_path / "a.png")
    assert done.returncode == 0, done.stderr
    with Image.open(tmp_path / "a.png") as image:
        assert has_colour(image.crop((0, 120, 1000, 630)), MARK)
        assert has_colour(image.crop((0, 640, 740, 900)), MARK)


@pytest.mark.full
def test_a_page_turns_in_a_browser_and_asks_for_nothing(command, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api", reason="needs springfem[browser]")
    file, asked = tmp_path / "a.html", []
    assert command("view", DISC, *COARSE, "--set", f"name={NAME}", "--out", file).returncode == 0
    with playwright.sync_playwright() as tools:
        flags = ["--enable-unsafe-swiftshader", "--disable-background-networking"]
        page = tools.chromium.launch(
            executable_path=shutil.which("chromium"), args=flags
        ).new_page()
        page.on("request", lambda request: asked.append(request.url))
        page.goto(file.as_uri())
        page.wait_for_function(
            "() => window.global?.renderWindow?.getRenderers().at(-1)?.getActors().length"
        )
        where = "() => global.renderWindow.getRenderers().at(-1).getActiveCamera().getPosition()"
        before = page.evaluate(where)
        page.mouse.move(500, 500)
        page.mouse.down()
        page.mouse.move(560, 300, steps=5)
        page.mouse.up()
        assert page.evaluate(where) != pytest.approx(before, abs=1)
        assert page.title() == NAME
    assert asked == [file.as_uri()]


@pytest.fixture
def screen():
    """The environment for a virtual screen of the test's own."""
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("needs Xvfb and xdotool")
    words = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1120x840x24"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        yield os.environ | {"DISPLAY": f":{server.stdout.readline().strip()}"}
        server.terminate()


@pytest.mark.full
def test_the_window_s_slider_and_buttons_change_the_picture(screen):
    from PIL import ImageGrab

    def do(words):
        subprocess.run(["xdotool", *words.split()], env=screen, check=True, timeout=120)

    def until(is_shown):
        for _ in range(120):
            if is_shown(image := ImageGrab.grab(xdisplay=screen["DISPLAY"])):
                return image
            do("sleep 0.5")
        pytest.fail("The window did not change.")

    bar, words = (960, 110, 1120, 590), [sys.executable, "-m", "springfem", "view", DISC, *COARSE]
    with subprocess.Popen(words, env=screen) as viewer:
        try:
            do("search --sync --name springfem")
            loaded = until(lambda image: has_colour(image, MARK))
            do("mousemove 875 553 mousedown 1 sleep 0.3 mousemove 200 553 sleep 0.3 mouseup 1")
            unloaded = until(lambda image: not has_colour(image, MARK))
            assert unloaded.crop(bar).tobytes() == loaded.crop(bar).tobytes()
            do("mousemove 26 548 click 1")
            until(lambda image: image.crop(bar).tobytes() != loaded.crop(bar).tobytes())
            do("key q")
            assert viewer.wait(60) == 0
        finally:
            viewer.kill()
