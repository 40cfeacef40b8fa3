PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e
PYTEST := HALE_TEST_BUILT=_build $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

.PHONY: book pdf test test-slow bench

book: .venv/installed
	$(BIN)/hale build

pdf: .venv/installed-pdf
	$(BIN)/hale build --pdf

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hale build
	$(PYTEST) -m "not slow"

# Every page in a browser, the PDF, the released book, and an installation from a wheel.
test-slow: .venv/installed-dev
	$(BIN)/hale build --pdf
	$(PYTEST) -m slow
	PYTHON=$(PYTHON) .ci/install wheel

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "hale needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@echo "Installing into .venv. The first time takes a few minutes."
	$(INSTALL) .
	touch $@

# An extra of pyproject.toml, on top of what the book needs.
.venv/installed-%: .venv/installed
	$(INSTALL) ".[$*]"
	touch $@
