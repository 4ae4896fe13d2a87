"""What the site adds to the plain pages: the reference, and the files that they link to."""

import importlib
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
LINK_OUT_OF_DOCS = re.compile(r"\]\(\.\./([^)#]+)")
DOCSTRINGS_OF = re.compile(r"<!-- docstrings of (\w+) -->")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Copy each linked file of the repository, such as an example, to the site's files/."""
    pages = files.documentation_pages()
    for path in {path for page in pages for path in LINK_OUT_OF_DOCS.findall(page.content_string)}:
        files.append(File.generated(config, f"files/{path}", abs_src_path=str(ROOT / path)))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    return DOCSTRINGS_OF.sub(_public_names, LINK_OUT_OF_DOCS.sub(r"](files/\1", markdown))


def _public_names(marker: re.Match[str]) -> str:
    """A mkdocstrings directive for each name in the package's `__all__`, functions first."""
    names = sorted(importlib.import_module(marker[1]).__all__, key=lambda n: (n[0].isupper(), n))
    return "\n\n".join(f"::: {marker[1]}.{name}" for name in names)
