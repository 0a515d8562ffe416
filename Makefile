# Every target sets up its own environment in $(VENV) on first use.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: example install test lint verify docs pictures site benchmark fuzz check-exports clean

example: $(VENV)/installed  ## 44 real records to fragility curves, damage and risk
	$(BIN)/seisfrag run studies/p695_risk.yaml

install: $(VENV)/installed

test: $(VENV)/developing
	$(BIN)/pytest -q -n auto --dist loadfile

lint: $(VENV)/developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

verify: $(VENV)/installed  ## every shipped study against its expected values
	$(BIN)/seisfrag verify studies/*.yaml

docs: $(VENV)/installed  ## the pages that are generated from the code
	$(BIN)/python tools/write_reference.py

pictures: $(VENV)/installed  ## the manual's, from the shipped studies
	$(BIN)/python tools/draw_manual.py
	$(BIN)/python tools/draw_loops.py

site: $(VENV)/developing  ## the manual with search, in site/
	$(BIN)/mkdocs build --strict

# OpenSeesPy also needs Debian's libblas3, liblapack3 and libgfortran5.
benchmark: $(VENV)/benchmarking
	$(BIN)/python benchmarks/run_all.py

fuzz: $(VENV)/developing
	$(BIN)/python tools/fuzz.py --seconds 60

# OpenQuake's engine pins GDAL, which needs a system build and plays no part in reading fragility.
check-exports: $(VENV)/installed  ## the exports, loaded by the real OpenQuake and pelicun
	$(PYTHON) -m venv $(VENV)/peers
	$(VENV)/peers/bin/pip install --quiet pelicun==3.10.0 alpha_shapes decorator docutils fiona \
		geopandas h3 h5py numba psutil pyproj pyzmq requests shapely toml
	$(VENV)/peers/bin/pip install --quiet --no-deps openquake.engine==3.26.2
	$(VENV)/peers/bin/python tools/check_exports.py $(BIN)/seisfrag

clean:
	rm -rf $(VENV) results site

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/developing: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ $(VENV)/installed

$(VENV)/benchmarking: benchmarks/requirements.txt $(VENV)/developing
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

# The peer of the tests that run exported scripts. They skip without it.
$(VENV)/opensees: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check openseespy==3.7.1.2 \
		'openseespylinux==3.7.1.2; sys_platform == "linux"'
	touch $@
