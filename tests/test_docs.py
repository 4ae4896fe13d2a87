"""Every command and snippet of the manual runs, and every link in it leads somewhere.

A tutorial is followed block by block, as a reader would:

- a `toml` block is saved under the name in its first line, `# name.toml`;
- an `sh` or `python` block is run. It must succeed, unless it ends in `# exit status 1`;
- each line of a `text` block must be in what the last block printed.
"""

import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from springfem.core.toml_file import read_toml

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIALS = [page for page in PAGES if page.stem.startswith("tutorial-")]
QUICK = ("README", "disc", "python", "ring", "stacks", "wave")
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?"
MESH_TOLERANCE = 0.005  # the default: a better mesh may move a quoted figure by this fraction
OURS = f'springfem() {{ "{sys.executable}" -m springfem "$@"; }}\n'


def blocks(page, language):
    return [text for kind, text in BLOCK.findall(page.read_text("utf-8")) if kind == language]


def run(language, text, folder):
    words = ["bash", "-ec", OURS + text] if language == "sh" else [sys.executable, "-c", text]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "MPLBACKEND": "agg"}
    return subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)


def is_printed(line, output):
    """The same words, and the same figures to within the mesh tolerance. A ± is not compared."""
    line, output = (" ".join(re.sub(f"± {NUMBER}", "±", t).split()) for t in (line, output))
    pattern = f"({NUMBER})".join(map(re.escape, re.split(NUMBER, line.removesuffix(" ..."))))

    def values(figures):
        return [float(figure.replace(",", "")) for figure in figures]

    quoted = pytest.approx(values(re.findall(NUMBER, line)), rel=MESH_TOLERANCE)
    return any(values(found.groups()) == quoted for found in re.finditer(pattern, output))


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.stem, marks=() if page.stem in QUICK else pytest.mark.full)
        for page in PAGES
        if page not in TUTORIALS
    ],
)
def test_the_commands_and_snippets_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").split("\n")
    commands = [line for line in lines if line.startswith("springfem ")]
    for language, parts in ("sh", commands), ("python", blocks(page, "python")):
        done = run(language, "\n".join(parts), tmp_path)
        assert done.returncode == 0, done.stderr
    for text in blocks(page, "toml"):
        (tmp_path / "block.toml").write_text(text, "utf-8")
        assert read_toml(tmp_path / "block.toml")


@pytest.mark.full
@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_a_tutorial_runs_and_prints_what_it_quotes(page, tmp_path):
    output, missing = "", []
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        if language == "toml":
            (tmp_path / re.match(r"# (\S+\.toml)\n", text)[1]).write_text(text, "utf-8")
        elif language == "text":
            missing += [line for line in text.splitlines() if not is_printed(line, output)]
        else:
            done = run(language, text, tmp_path)
            output = done.stdout
            print(output)
            assert done.returncode == text.endswith("# exit status 1\n"), done.stderr
    assert missing == []


def test_a_quoted_line_must_match_in_words_and_figures():
    output = "preload    13.00   9,978 ± 4\nworking load  18.00  12,937 ± 4"
    assert is_printed("preload  13.00  9,990 ± 7", output)
    assert not is_printed("preload  13.00  10,100 ± 4", output)
    assert not is_printed("preload  18.00  12,937 ± 4", output)
    assert not is_printed("preload  -13.00  9,978 ± 4", output)


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_a_tutorials_bold_figures_are_those_of_its_output(page):
    bold = re.findall(r"\*\*(.*?)\*\*", BLOCK.sub("", page.read_text("utf-8")), re.DOTALL)
    figures = set(re.findall(NUMBER, " ".join(bold)))
    assert figures and figures <= set(re.findall(NUMBER, "".join(blocks(page, "text"))))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


@pytest.mark.full
def test_the_site_builds_with_no_warning_and_has_every_public_name(tmp_path):
    pytest.importorskip("mkdocs", reason="needs springfem[docs]")
    done = run("sh", f'"{sys.executable}" -m mkdocs build --strict -d "{tmp_path}"', ROOT)
    assert done.returncode == 0, done.stderr
    reference = (tmp_path / "reference.html").read_text("utf-8")
    for package in "springfem", "fem":
        for name in importlib.import_module(package).__all__:
            assert f'id="{package}.{name}"' in reference
