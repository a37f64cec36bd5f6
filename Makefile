# Every target sets up what it needs in .venv, and first rebuilds the package from the sources.
PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
export PATH := $(BIN):$(PATH)

.PHONY: demo test lint format bench fuzz install clean

demo: install
	$(BIN)/prefixcode compare examples/letters.csv
	$(BIN)/prefixcode build examples/letters.csv --objective campbell:0.5

test: $(VENV)/.test install lint
	$(BIN)/pytest -q tests --pyargs prefixcode

lint: $(VENV)/.test install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror cpp/*.hpp cpp/*/*pp
	$(BIN)/mypy

format: $(VENV)/.test
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i cpp/*.hpp cpp/*/*pp

# CORPUS is a folder of files to compress. PARTS picks some of: building coding commands.
bench: $(VENV)/.bench install
	$(BIN)/python benchmarks/main.py $(if $(CORPUS),--corpus "$(CORPUS)") $(PARTS)

# For SECONDS, under the sanitizers. Needs GCC on Linux. SEED repeats a run.
SECONDS ?= 600
fuzz: install
	$(PIP) install --no-build-isolation --no-deps --upgrade --target "$(VENV)/sanitized" \
		-Cbuild-dir="$(VENV)/build-sanitized" -Ccmake.build-type=RelWithDebInfo \
		-Ccmake.define.PREFIXCODE_SANITIZE=ON .
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:max_allocation_size_mb=2000 \
		PYTHONMALLOC=malloc PYTHONPATH="$(VENV)/sanitized" \
		$(BIN)/python fuzz/run.py --seconds $(SECONDS) $(if $(SEED),--seed $(SEED))

# Never skipped, so no test meets a stale binary. Only changed C++ is compiled again.
install: $(VENV)/.build
	$(PIP) install --no-build-isolation -Cbuild-dir="$(VENV)/build" ".[plot,zarr]"

$(VENV)/.build: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(PIP) install "pip>=25.1"
	$(PIP) install --group build
	touch $@

$(VENV)/.test: $(VENV)/.build
	$(PIP) install --group test --group lint
	touch $@

$(VENV)/.bench: $(VENV)/.build
	$(PIP) install --group bench
	touch $@

clean:
	rm -rf $(VENV) build dist
