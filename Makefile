# Every target sets up what it needs: the compiler, a virtual environment and the package.

PYTHON ?= python3
VENV ?= .venv
WERROR ?= false
# How many processes run the tests: a number, or `logical` for one on each processor.
JOBS ?= logical
# Where the compilers of `make test-compilers` are kept.
COMPILERS ?= build/compilers

BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)
PIP := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check
# The 64-bit libraries would double the build, and `nag-compat` makes them when they are wanted.
BUILD := $(PIP) --no-build-isolation --no-deps -Csetup-args=-Dwerror=$(WERROR) \
    -Csetup-args=-Dbundle_ilp64=false
DEBUG := -Csetup-args=-Dbuildtype=debug
SANITIZERS := address,undefined
# Tests differ widely in length, so they are handed out one at a time.
PYTEST := "$(BIN)/pytest" --numprocesses=$(JOBS) --maxprocesses=8 --maxschedchunk=1

# The package is up to date if neither of these checksums has changed since it was installed. They
# go by names and contents, since a date shows no deleted file. Any new folder counts as a source.
NOT_SOURCES := ./.* ./$(VENV) ./build ./dist ./benchmarks ./docs ./tests
SOURCES_SUM := find . \( $(NOT_SOURCES:%=-path '%' -o) -name __pycache__ \) -prune \
    -o -type f -exec cksum {} + | sort | cksum
# make has a default of its own for FC, which meson never sees.
COMPILER := $(if $(filter default,$(origin FC)),gfortran,$(FC))
COMPILER_SUM := { echo "$(COMPILER)"; $(COMPILER) --version 2>&1; } | cksum | cut -d' ' -f1
INSTALLED_SUM := cat "$(VENV)"/lib/*/site-packages/nag_compat-*/RECORD 2>/dev/null | cksum

.PHONY: demo test test-install test-compilers digests lint sanitize coverage bench cross dist \
    install tools compilers clean

demo: install
	"$(BIN)/nag-compat" examples --fortran

# Two markers divide the tests among these three targets, so each test is in exactly one.
test: install tools
	$(PYTEST) -m "not builds_library and not other_compilers"

test-install: install tools
	$(PYTEST) -m builds_library

# Then `make test` is repeated with the newest gfortran in the place of the system's.
test-compilers: install tools
	scripts/compilers "$(COMPILERS)"
	PATH="$(abspath $(COMPILERS))/bin:$$PATH" $(PYTEST) -m other_compilers
	PATH="$(abspath $(COMPILERS))/newest:$$PATH" $(MAKE) test VENV=build/newest-venv

# For a change that is meant to alter the iterates.
digests: install tools
	"$(BIN)/python" tests/digests.py
	"$(BIN)/nag-compat" conformance --save nag_compat/_cli/conformance/report.txt

lint: install tools
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	"$(BIN)/fortitude" check

# The tests again, on an unoptimised library with run-time checks. Python itself leaks at exit,
# so only the tests' Fortran and C programs are checked for leaks.
sanitize: install tools
	$(BUILD) --upgrade --target build/sanitize/site -Cbuild-dir=build/sanitize/meson \
	    $(DEBUG) -Csetup-args=-Db_sanitize=$(SANITIZERS) \
	    -Csetup-args=-Db_lundef=false -Csetup-args=-Dfortran_args=-fcheck=all .
	PYTHONPATH="$(abspath build/sanitize/site)" NAG_COMPAT_TEST_FLAGS=-fsanitize=$(SANITIZERS) \
	    LD_PRELOAD="$$(gfortran -print-file-name=libasan.so) $$(gfortran -print-file-name=libstdc++.so)" \
	    ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 UBSAN_OPTIONS=halt_on_error=1 \
	    $(PYTEST) --capture=sys -m "not plain_build and not other_compilers"

# Each process adds its counts to gcov's files under a lock.
coverage: install tools
	rm -rf build/coverage
	$(BUILD) --target build/coverage/site -Cbuild-dir=build/coverage/meson \
	    $(DEBUG) -Csetup-args=-Db_coverage=true .
	PYTHONPATH="$(abspath build/coverage/site)" NAG_COMPAT_TEST_FLAGS=--coverage \
	    $(PYTEST) -m "not plain_build and not other_compilers"
	"$(BIN)/gcovr" --root . --filter fortran/ --filter recorder/ --gcov-ignore-parse-errors all \
	    --merge-mode-functions merge-use-line-min build/coverage/meson

bench: install tools $(VENV)/bench-tools.stamp
	"$(BIN)/python" benchmarks/run.py
	"$(BIN)/python" benchmarks/recorder_speed.py

cross: install tools
	scripts/cross

dist: $(VENV)/build-tools.stamp
	@scripts/require git
	$(PIP) auditwheel build patchelf
	scripts/dist

# meson cannot change the compiler of a build, so each has a folder.
install: $(VENV)/build-tools.stamp
	@compiler=$$($(COMPILER_SUM)); stamp="$(VENV)/package.stamp"; \
	sources="$(WERROR) $$compiler $$($(SOURCES_SUM))"; \
	if [ "$$sources $$($(INSTALLED_SUM))" != "$$(cat "$$stamp" 2>/dev/null)" ]; then \
	    echo "Building nag_compat and installing it in $(VENV)"; \
	    $(BUILD) -Cbuild-dir=build/python-$$compiler . && \
	    echo "$$sources $$($(INSTALLED_SUM))" >"$$stamp"; \
	fi

tools: $(VENV)/dev-tools.stamp
	@PYTHON="$(PYTHON)" scripts/require nlopt pkg-config git c++ cminpack lapack lapack64 mpi \
	    mold tcsh

compilers:
	@PYTHON="$(PYTHON)" scripts/require $(filter gfortran,$(COMPILER)) cc venv python-headers

$(VENV)/build-tools.stamp: Makefile | compilers
	@test -x "$(BIN)/pip" || $(PYTHON) -m venv "$(VENV)"
	$(PIP) "pip>=23.1" "meson<1.13" "meson-python>=0.16" ninja "numpy>=2.0"
	@touch "$@"

$(VENV)/dev-tools.stamp: requirements-dev.txt | install
	$(PIP) -r requirements-dev.txt
	@touch "$@"

$(VENV)/bench-tools.stamp: benchmarks/requirements.txt | $(VENV)/dev-tools.stamp
	$(PIP) -r $<
	@touch "$@"

clean:
	rm -rf build dist
