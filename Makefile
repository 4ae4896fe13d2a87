PYTHON ?= python3
BIN := .venv/bin
# Of the random designs.
SEED ?= 11

.PHONY: demo app test lint docs check-full check-lowest campaign benchmark system-libraries

demo: .venv/installed system-libraries
	$(BIN)/springfem solve examples/wet_clutch.toml --out out/demo

app: .venv/installed-app system-libraries
	$(BIN)/springfem app

test: .venv/installed-dev system-libraries
	$(BIN)/pytest -n auto --maxprocesses 4

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build
	@echo "Open out/site/index.html"

# About an hour and a half on two cores.
check-full: test lint docs check-lowest
	sh .ci/debian calculix-ccx libreoffice-calc slurmctld slurmd slurm-client git chromium xvfb xdotool
	$(BIN)/python -m pip install --quiet --editable ".[browser]"
	$(BIN)/pytest -m full -n auto --maxprocesses 4
	$(BIN)/springfem validate
	$(BIN)/python -m benchmarks.campaign --seed $(SEED) --families disc wave diaphragm clover ring
	$(BIN)/python -m benchmarks.campaign --seed $(SEED) --families gap_wave slotted --designs 100 --level 0
	$(BIN)/python -m benchmarks.plastic_campaign --level 0

# Every family at default settings. It takes hours, and split waves fall short: see docs/theory.md.
campaign: .venv/installed system-libraries
	$(BIN)/python -m benchmarks.campaign --seed $(SEED)

check-lowest: system-libraries
	sh .ci/lowest $(PYTHON)

benchmark: .venv/installed-dev system-libraries
	sh .ci/debian calculix-ccx
	$(BIN)/python -m pip install --quiet --editable ".[benchmark]"
	$(BIN)/python -m benchmarks.speed

# gmsh needs the first even with no screen, and the pictures of `view` the second.
system-libraries:
	@sh .ci/debian libglu1-mesa libgl1 libxcursor1 libxinerama1 libxft2 libxrender1 libgomp1
	@sh .ci/debian libegl1 libegl-mesa0 libgl1-mesa-dri

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[app]"
	touch $@ .venv/installed

.venv/installed-docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@ .venv/installed

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed .venv/installed-app
