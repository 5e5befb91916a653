PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
NODE_BIN := .venv/node_modules/.bin
NODE_TOOLS := axe-core@4.11.4 @biomejs/biome@2.6.11 typescript@7.1.2 @mdn/browser-compat-data@8.1.9
# Node comes from PyPI with the other test tools, and they call it by name.
export PATH := $(CURDIR)/$(BIN):$(PATH)
PYTEST := -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-quick test-install test-lowest lint bench requirements browser

run: .venv/installed
	$(BIN)/python app.py $(ARGS)

test: browser
	$(BIN)/python $(PYTEST) $(ARGS)

test-quick: browser
	$(BIN)/python $(PYTEST) --ignore tests/browser $(ARGS)

test-install: browser
	$(BIN)/python -m pytest -m install tests/project/test_install.py tests/project/test_dockerfile.py

# The lower bounds of pyproject.toml. The test tools come second, so that they are new and the bounds stay.
test-lowest: browser
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct -r pyproject.toml --extra cluster --extra control -e .
	$(BIN)/uv pip install --quiet --python $(LOWEST) pytest pytest-xdist hypothesis ipykernel mpmath nbclient playwright zxing-cpp
	$(LOWEST)/bin/python $(PYTEST) $(ARGS)

lint: .venv/installed-dev .venv/installed-node
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(NODE_BIN)/biome ci --error-on-warnings --no-errors-on-unmatched
	$(BIN)/python .ci/check_javascript_types.py

bench: browser
	$(BIN)/python -m pip install --quiet -r requirements.txt -e '.[bench]'
	$(BIN)/python -m benchmarks.peers
	$(BIN)/python -m benchmarks.protocols
	$(BIN)/python -m benchmarks.long_work
	$(BIN)/python -m benchmarks.advice
	$(BIN)/python -m benchmarks.trials
	$(BIN)/python -m benchmarks.first_visit
	$(BIN)/python -m benchmarks.drag
	$(BIN)/python -m benchmarks.growth
	$(BIN)/python -m benchmarks.classroom
	$(BIN)/python -m benchmarks.study

requirements: .venv/installed-dev
	$(BIN)/uv pip compile pyproject.toml --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make requirements" --quiet --output-file requirements.txt

browser: .venv/installed-dev .venv/installed-node
	$(BIN)/python -m tests.support.chromium

# One command installs them all, because npm removes the packages that it is not asked for.
.venv/installed-node: Makefile | .venv/installed-dev
	$(BIN)/npm install --silent --no-save --no-package-lock --no-audit --prefix .venv $(NODE_TOOLS)
	touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Consensus Lab needs Python 3.11 or later. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@

.venv/installed-dev: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python -r requirements.txt -e '.[dev]'
	touch $@ .venv/installed
