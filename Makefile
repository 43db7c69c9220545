PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
OSRM_VENV := .venv-osrm
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --quiet

.PHONY: help install run test lint osrm fuzz snapshot dump bench bench-service paper constraints

help:
	@echo 'make run          serve on 127.0.0.1:8000; ARGS="--port 8080" goes to harvest serve'
	@echo 'make test         run the tests; ARGS="tests/solver" goes to pytest'
	@echo 'make fuzz         run the fuzzing tests with ten times the cases'
	@echo 'make snapshot     store the OpenAPI description that later versions must honour'
	@echo 'make dump         store a database of this version, which later versions must open and finish'
	@echo 'make lint         run ruff, mypy (for Windows too), import-linter and hadolint'
	@echo 'make osrm         install the OSRM server that the tests of roads need into $(OSRM_VENV)'
	@echo 'make bench        measure against the peers, into docs/benchmarks.md; ARGS=--help lists the choices'
	@echo 'make bench-service  measure the running service, into docs/service-benchmarks.md; ARGS=--help likewise'
	@echo 'make paper        repeat the experiments of the paper, into docs/paper.md; ARGS=--help likewise'
	@echo 'make install      only install what run and test need into $(VENV)'
	@echo 'make constraints  pin new dependencies; ARGS=--upgrade moves every pin'

install: $(VENV)/installed-test

run: $(VENV)/installed-runtime
	@exec $(BIN)/harvest serve $(ARGS)

test: $(VENV)/installed-test
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile $(ARGS)

fuzz: $(VENV)/installed-test
	HARVEST_TEST_BOTH_DATABASES=1 HARVEST_TEST_FUZZ=$${HARVEST_TEST_FUZZ:-10} $(MAKE) test ARGS="tests/fuzzing $(ARGS)"

snapshot: $(VENV)/installed-test
	$(BIN)/python -m tests.upgrades.snapshot

dump: $(VENV)/installed-test
	$(BIN)/python -m tests.upgrades.dump

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32 app solver migrations
	$(BIN)/lint-imports
	$(BIN)/hadolint Dockerfile

osrm: $(OSRM_VENV)/installed

bench: $(VENV)/installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

bench-service: $(VENV)/installed-test
	$(BIN)/python -m benchmarks.service $(ARGS)

paper: $(VENV)/installed-bench
	$(BIN)/python -m benchmarks.paper $(ARGS)

constraints: | $(BIN)/pip
	$(INSTALL) uv
	$(BIN)/uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
		--no-annotate --custom-compile-command 'make constraints' --output-file constraints.txt $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or newer is needed. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(OSRM_VENV)/installed: .ci/install-osrm | $(BIN)/pip
	@echo 'Installing OSRM into $(OSRM_VENV) ...'
	@.ci/install-osrm $(OSRM_VENV) $(BIN)/python
	@touch $@

# Every set of packages includes the first, and dev includes test. An empty file records when it was installed.
$(VENV)/installed-runtime: pyproject.toml constraints.txt | $(BIN)/pip
	@echo 'Installing the service into $(VENV) ...'
	@$(INSTALL) --constraint constraints.txt --editable .
	@touch $@

$(VENV)/installed-test: pyproject.toml constraints.txt | $(BIN)/pip
	@echo 'Installing the service and its test tools into $(VENV) ...'
	@$(INSTALL) --constraint constraints.txt --editable '.[test]'
	@touch $(VENV)/installed-runtime $@

$(VENV)/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo 'Installing the service, its test tools and the linters into $(VENV) ...'
	@$(INSTALL) --constraint constraints.txt --editable '.[dev]'
	@touch $(VENV)/installed-runtime $(VENV)/installed-test $@

$(VENV)/installed-bench: pyproject.toml constraints.txt | $(BIN)/pip
	@echo 'Installing the service, its peers and the plotting tools into $(VENV) ...'
	@$(INSTALL) --constraint constraints.txt --editable '.[bench]'
	@touch $(VENV)/installed-runtime $@
