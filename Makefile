# Each target sets up what it needs in .venv. Python 3.11 or later is the only prerequisite.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile
# Modules are compiled when first imported, which is far quicker than compiling them all on install.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo browser test lint bench faults nights nights-undone lock

demo: .venv/.demo
	$(BIN)/python -m bot demo

browser: .venv/.run
	$(BIN)/hinan demo --browser

test: .venv/.test
	$(BIN)/pytest -q --numprocesses 2 --dist loadfile

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

bench: .venv/.bench
	$(BIN)/python -m bench

faults: .venv/.bench
	$(BIN)/python -m bench.faults

nights: .venv/.run
	$(BIN)/python -m tests.nights

nights-undone: .venv/.run
	$(BIN)/python -m tests.nights --undo all

# The versions that the Dockerfile and the systemd install use, on any platform and Python 3.11 or later.
lock: .venv/.lock
	$(BIN)/uv pip compile pyproject.toml --extra pager --universal --python-version 3.11 --upgrade --quiet \
		--no-annotate --custom-compile-command "make lock" --output-file requirements.lock

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# The terminal demo draws no charts and makes no pack, and the libraries for those are most of the download.
.venv/.demo: pyproject.toml | $(BIN)/pip
	@$(BIN)/python -c "import tomllib; print(*tomllib.load(open('$<', 'rb'))['project']['dependencies'], sep='\n')" > $@.all
	@grep -Ev '^(matplotlib|shapely|openpyxl|lxml|fugashi|ipadic|pyshp)' $@.all > $@.txt
	$(INSTALL) --requirement $@.txt
	@touch $@

.venv/.run: pyproject.toml | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

.venv/.%: pyproject.toml | $(BIN)/pip
	$(INSTALL) --editable ".[$*]"
	@touch $@
