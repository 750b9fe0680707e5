# Every target sets up what it needs: the compiler, a virtual environment and the package.

PYTHON ?= python3
VENV ?= .venv
WERROR ?= false

BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)
PIP := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check
BUILD := $(PIP) --no-build-isolation --no-deps -Csetup-args=-Dwerror=$(WERROR)
SANITIZERS := address,undefined

.PHONY: demo test lint sanitize coverage bench install tools clean

demo: install
	"$(BIN)/nag-compat" examples --fortran

test: install tools
	"$(BIN)/pytest"

lint: install tools
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	"$(BIN)/fortitude" check

# The tests again, on an unoptimised library with run-time checks. Python itself leaks at exit,
# so only the tests' Fortran and C programs are checked for leaks.
sanitize: install tools
	$(BUILD) --upgrade --target build/sanitize/site -Cbuild-dir=build/sanitize/meson \
	    -Csetup-args=-Dbuildtype=debug -Csetup-args=-Db_sanitize=$(SANITIZERS) \
	    -Csetup-args=-Db_lundef=false -Csetup-args=-Dfortran_args=-fcheck=all .
	PYTHONPATH="$(abspath build/sanitize/site)" NAG_COMPAT_TEST_FLAGS=-fsanitize=$(SANITIZERS) \
	    LD_PRELOAD="$$(gfortran -print-file-name=libasan.so) $$(gfortran -print-file-name=libstdc++.so)" \
	    ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 UBSAN_OPTIONS=halt_on_error=1 \
	    "$(BIN)/pytest" --capture=sys -m "not plain_build"

coverage: install tools
	rm -rf build/coverage
	$(BUILD) --target build/coverage/site -Cbuild-dir=build/coverage/meson \
	    -Csetup-args=-Dbuildtype=debug -Csetup-args=-Db_coverage=true .
	PYTHONPATH="$(abspath build/coverage/site)" NAG_COMPAT_TEST_FLAGS=--coverage \
	    "$(BIN)/pytest" -m "not plain_build"
	"$(BIN)/gcovr" --root . --filter fortran/ --gcov-ignore-parse-errors all \
	    --merge-mode-functions merge-use-line-min build/coverage/meson

bench: install tools
	"$(BIN)/python" benchmarks/run.py

install:
	@PYTHON="$(PYTHON)" scripts/require gfortran cc venv python-headers
	@test -x "$(BIN)/pip" || $(PYTHON) -m venv "$(VENV)"
	$(PIP) "pip>=23.1" "meson-python>=0.16" ninja "numpy>=2.0"
	$(BUILD) -Cbuild-dir=build/python .

tools: install
	@PYTHON="$(PYTHON)" scripts/require nlopt pkg-config git
	$(PIP) -r requirements-dev.txt

clean:
	rm -rf build dist
