site_name: springfem
site_description: Finite elements for springs, with the handbook formula beside them
site_dir: out/site
use_directory_urls: false # so that the pages open from a folder, with no server
strict: true
validation:
  links:
    anchors: warn
    unrecognized_links: warn
exclude_docs: |
  /mkdocs_hooks.py
  /drawings/*.py
  __pycache__/
hooks: [docs/mkdocs_hooks.py]

theme:
  name: material
  font: false # the site loads nothing from outside
  palette: { primary: blue grey, accent: blue }
  features: [content.code.copy, navigation.footer, navigation.sections]

extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_options:
              warn_unknown_params: false # a table takes its fields as keywords, with no signature
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            separate_signature: true
            inherited_members: [to_dict]
            filters: # the public methods; a class's docstring lists its attributes
              - ^(from_dict|to_dict|replace|save|plot|plot_map|to_pyvista|to_skfem|rows|column|result)$
              - ^(advance|peek|release|from_table|respond)$

nav:
  - Start: index.md
  - Tutorials:
      - tutorial-drawbar.md
      - tutorial-clutch.md
      - tutorial-bearing.md
      - gallery.md
  - Springs:
      - which-number.md
      - disc.md
      - stacks.md
      - slotted.md
      - wave.md
      - diaphragm.md
      - clover.md
      - ring.md
  - Input:
      - case-file.md
      - materials.md
      - presetting.md
  - Tasks:
      - app.md
      - report.md
      - view.md
      - checks.md
      - duties.md
      - tolerances.md
      - design.md
      - compare.md
      - export.md
      - workbook.md
      - sweeps.md
      - clusters.md
  - Reference:
      - commands.md
      - python.md
      - reference.md
      - glossary.md
  - Method:
      - theory.md
      - validation.md
      - performance.md
  - Developers:
      - architecture.md
      - fem.md
