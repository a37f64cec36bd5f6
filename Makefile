# Every target sets up what it needs in .venv, and first rebuilds the package from the sources.
PYTHON ?= python3
VENV ?= .venv
TESTS ?= tests --pyargs prefixcode
BIN := $(abspath $(VENV))/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile $(if $(PINS),-c $(PINS))
export PATH := $(BIN):$(PATH)
# Compiling only what is imported, once, is much quicker than having pip compile everything.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test pytest lint format bench fuzz fuzz-blocks fuzz-readers docs dist check-dist
.PHONY: test-lowest test-zarr2 test-torch test-standard test-arm test-windows types-on-windows
.PHONY: install compile clean

demo: install
	$(BIN)/prefixcode compare examples/languages.csv --combine worst
	$(BIN)/prefixcode build examples/letters.csv --objective campbell:0.5
	mkdir -p build/demo
	$(BIN)/prefixcode train examples/messages.txt --table-bytes 1024 --packet 12 -f -o build/demo/radio.json
	head -3 examples/messages.txt | $(BIN)/prefixcode encode build/demo/radio.json | tee build/demo/packets
	$(BIN)/prefixcode decode build/demo/radio.json build/demo/packets
	$(BIN)/prefixcode export build/demo/radio.json --name radio -f -o build/demo/radio.h

# The C++ is compiled while the tools download, and the linters run beside the tests.
test: $(VENV)/.build
	$(MAKE) -j2 $(VENV)/.test compile
	$(MAKE) -j2 lint pytest

pytest: $(VENV)/.test install
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal $(TESTS)

lint: $(VENV)/.test install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror cpp/*.hpp cpp/*/*pp fuzz/*.cpp tests/core/*.cpp
	$(BIN)/mypy
	PYTHONPATH=src $(BIN)/lint-imports --no-cache

format: $(VENV)/.test
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i cpp/*.hpp cpp/*/*pp fuzz/*.cpp tests/core/*.cpp

# CORPUS is a folder of files to compress, and WORDS a table of 50,000 words and their counts.
# CATALOGUES is a folder with the files that benchmarks/firmware.py names. PARTS picks some of:
# building bounded digit-costs coding lookup compressing models arrays checkpoints differences
# seeking messages firmware commands. The part "seeking" needs 3 GB of temporary disk.
# The charts are written to build/bench.
bench: $(VENV)/.bench install
	$(BIN)/python benchmarks/main.py $(if $(CORPUS),--corpus "$(CORPUS)") \
		$(if $(WORDS),--words "$(WORDS)") $(if $(CATALOGUES),--catalogues "$(CATALOGUES)") $(PARTS)

# For SECONDS, under the sanitizers. Needs GCC on Linux. SEED repeats a run.
SECONDS ?= 600
fuzz: install
	$(INSTALL) --no-build-isolation --no-deps --upgrade --target "$(VENV)/sanitized" \
		-Cbuild-dir="$(VENV)/build-sanitized" -Ccmake.build-type=RelWithDebInfo \
		-Ccmake.define.PREFIXCODE_SANITIZE=ON .
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:max_allocation_size_mb=2000 \
		PYTHONMALLOC=malloc PYTHONPATH="$(VENV)/sanitized" \
		$(BIN)/python fuzz/run.py --seconds $(SECONDS) $(if $(SEED),--seed $(SEED))

# For SECONDS, with libFuzzer and the sanitizers, and then the coverage. Needs Clang and LLVM.
BLOCKS := build/fuzz-blocks
fuzz-blocks: install
	$(BIN)/python fuzz/block_seeds.py $(BLOCKS)/cases
	clang++ -std=c++17 -O2 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
		-fno-sanitize-coverage=trace-cmp fuzz/blocks.cpp -o $(BLOCKS)/fuzz
	cd $(BLOCKS) && ./fuzz cases -max_total_time=$(SECONDS) -max_len=8192 -entropic_scale_per_exec_time=1
	clang++ -std=c++17 -O2 -fsanitize=fuzzer -fprofile-instr-generate -fcoverage-mapping \
		-fno-sanitize-coverage=trace-cmp fuzz/blocks.cpp -o $(BLOCKS)/count
	cd $(BLOCKS) && ./count cases -runs=0 && llvm-profdata merge default.profraw -o profile
	llvm-cov report $(BLOCKS)/count -instr-profile=$(BLOCKS)/profile cpp/container

# For SECONDS, guided by coverage. READERS picks some of:
# tables encodings codes codebooks workbooks messages lines.
fuzz-readers: install
	$(INSTALL) --group fuzz
	$(BIN)/python fuzz/readers.py $(READERS) -max_total_time=$(SECONDS) $(if $(SEED),-seed=$(SEED))

# A searchable site in build/site. A broken link, anchor or image fails it.
docs: install
	$(INSTALL) --group docs
	rm -rf build/site build/site-source
	$(BIN)/python docs/site/gather.py build/site-source/pages
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs/site \
		--doctree-dir build/site-source/doctrees build/site-source/pages build/site

# On Linux, auditwheel checks what the wheel links to, and gives it a manylinux tag.
dist: $(VENV)/.build
	$(INSTALL) --group dist
	rm -rf dist
	$(BIN)/python -m build
ifeq ($(shell uname),Linux)
	$(BIN)/auditwheel repair --wheel-dir dist dist/*-linux_*.whl
	rm dist/*-linux_*.whl
	$(BIN)/auditwheel show dist/*.whl
endif

# Checks the settings for other systems. Then installs the sdist, the wheel and this git
# repository, each into a clean environment.
check-dist: dist
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	for system in linux macos windows; do \
		$(BIN)/cibuildwheel --platform $$system --archs all --print-build-identifiers >/dev/null || exit; \
	done
	$(BIN)/python tools/check_dist.py

# The tests with the oldest dependencies that pyproject.toml allows.
test-lowest: $(VENV)/.build
	$(BIN)/python tools/lowest.py > $(VENV)/lowest.txt
	$(MAKE) pytest VENV=$(VENV)/lowest PINS=$(abspath $(VENV))/lowest.txt

# The tests of Zarr's format 2, with the oldest Zarr and numcodecs that pyproject.toml allows.
test-zarr2: $(VENV)/.build
	$(BIN)/python tools/lowest.py zarr2 > $(VENV)/zarr2.txt
	$(MAKE) pytest VENV=$(VENV)/zarr2 PINS=$(abspath $(VENV))/zarr2.txt TESTS=tests/test_zarr_format2.py

# The tests that need PyTorch, in an environment of their own. One downloads a model of 270 MB.
test-torch:
	$(MAKE) $(VENV)/torch/.torch pytest VENV=$(VENV)/torch TESTS=tests/tensors

# The tests with no extension of the compiler, as MSVC builds the core.
test-standard:
	SKBUILD_CMAKE_DEFINE=PREFIXCODE_STANDARD=ON $(MAKE) pytest VENV=$(VENV)/standard

test-windows: types-on-windows
types-on-windows: $(VENV)/.test install
	$(BIN)/mypy --platform win32 src

# The tests under QEMU or Wine. TESTS picks some. STANDARD=1 builds as test-standard does.
test-arm test-windows: test-%: $(VENV)/.build
	$(BIN)/python tools/emulate/emulate.py $* $(if $(STANDARD),--standard) \
		-n auto --dist worksteal $(TESTS)

# Never skipped, so no test meets a stale binary. Only changed C++ is compiled again.
install: $(VENV)/.build
	$(INSTALL) --no-build-isolation -Cbuild-dir="$(VENV)/build" ".[plot,zarr]"

compile: $(VENV)/.build
	MAKEFLAGS= $(BIN)/python -m pip wheel --quiet --disable-pip-version-check --no-deps --no-build-isolation \
		-Cbuild-dir="$(VENV)/build" --wheel-dir "$(VENV)/wheel" .

$(VENV)/.build: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) "pip>=25.1"
	$(INSTALL) --group build
	touch $@

$(VENV)/.test: $(VENV)/.build
	$(INSTALL) --group test --group lint
	touch $@

$(VENV)/.torch: $(VENV)/.build
	$(INSTALL) --group torch
	touch $@

$(VENV)/.bench: $(VENV)/.build
	$(INSTALL) --group bench
	touch $@

clean:
	rm -rf $(VENV) build dist
