# Each target installs the Python packages that it needs, under .venv/ or build/. docs/architecture.md lists them.
PYTHON ?= python3
TESTS ?= tests
BIN := $(CURDIR)/.venv/bin
TOOLS := $(CURDIR)/build/tools/bin
NATIVE := $(wildcard csrc/*.[ch] csrc/*/*.[ch] hug/_core/*.pyx hug/_core/*.pxd)
# Byte-compiling every module of every dependency would take longer than the rest of the installation.
INSTALL := pip install --quiet --no-compile
PYTEST := pytest --numprocesses auto --maxprocesses 4 --dist loadfile
# Tests start many processes, each of which would otherwise compile all that it imports.
unexport PYTHONDONTWRITEBYTECODE
SANITIZERS := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all

.PHONY: app demo install test lint sdist wheel test-wheel test-git test-oldest test-windows sanitize cross-check clean

demo: install
	.venv/bin/hug demo

app: .venv/has-extra-app
	.venv/bin/hug app

install: .venv/has-hug

test: .venv/has-extra-test
	.venv/bin/$(PYTEST) $(TESTS)

# cython-lint looks for pycodestyle on the PATH.
lint: .venv/has-extra-lint
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	PATH="$(BIN):$$PATH" cython-lint $(filter hug/%,$(NATIVE))
	.venv/bin/mypy

sdist: build/tools/ready
	rm -rf dist *.egg-info
	build/tools/bin/python -m build --quiet --sdist

# Built from the sdist, to prove that complete. LDSHARED keeps this Python's library folder out of the wheel.
wheel: sdist
	rm -rf wheelhouse
	LDSHARED="$(CC) -shared" build/tools/bin/pip wheel --no-deps --no-cache-dir --wheel-dir dist dist/*.tar.gz
	PATH="$(TOOLS):$$PATH" auditwheel repair --strip --wheel-dir wheelhouse dist/*.whl
	rm dist/*.whl
	build/tools/bin/abi3audit --strict --summary wheelhouse/*.whl

# Runs the commands $(1), which install Hug, in a new environment outside the checkout, and checks the result there.
define check-install
set -e; away=$$(mktemp -d); trap 'rm -rf "$$away"' EXIT; \
$(PYTHON) -m venv "$$away"; cp scripts/check_install.py "$$away"; cd "$$away"; \
$(1); \
PATH="$$away/bin" python check_install.py
endef

# With nothing but the new environment on the PATH, there is no compiler to fall back on.
test-wheel:
	$(call check-install,PATH="$$away/bin" $(INSTALL) --only-binary :all: "$(CURDIR)"/wheelhouse/*.whl)

# Takes the last commit, so a file that was never added shows as missing.
test-git:
	$(call check-install,bin/$(INSTALL) "git+file://$(CURDIR)@$$(git -C "$(CURDIR)" rev-parse HEAD)")

# Builds and tests with every ">=" of pyproject.toml read as "==". The newest pyparsing warns of that Matplotlib.
test-oldest: sdist
	$(PYTHON) -m venv --clear build/oldest
	grep -oE '[A-Za-z0-9-]+>=[0-9.]+' pyproject.toml | tr '>' '=' > build/oldest/versions.txt
	build/oldest/bin/$(INSTALL) --requirement build/oldest/versions.txt 'pyparsing<3.3'
	build/oldest/bin/$(INSTALL) --no-build-isolation --no-cache-dir --constraint build/oldest/versions.txt \
		"$$(echo dist/*.tar.gz)[test]"
	cd build/oldest && bin/$(PYTEST) $(addprefix ../../,$(TESTS))

test-windows:
	PYTHON=$(PYTHON) bash scripts/windows/test.sh $(TESTS)

# Python itself is not instrumented, so the runtime is preloaded, with libstdc++ for libraries that throw.
# Chromium does not start that way. Leaks are not sought: Python keeps much of its memory until it exits.
sanitize: .venv/has-extra-test sdist
	rm -rf build/sanitize
	HUG_BOUNDS_CHECKS=1 CC=gcc CFLAGS="$(SANITIZERS) -fno-omit-frame-pointer" LDFLAGS="$(SANITIZERS)" \
		.venv/bin/$(INSTALL) --no-deps --no-cache-dir --target build/sanitize dist/*.tar.gz
	cd build/sanitize && PYTHONPATH="$$PWD" ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 \
		LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so.6)" \
		"$(BIN)"/$(PYTEST) --capture sys --ignore-glob '*/test_browser.py' $(addprefix ../../,$(TESTS))

cross-check:
	sh tests/core/cross_check.sh

clean:
	rm -rf .venv build dist wheelhouse *.egg-info hug/_core/*.so

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Hug needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/has-hug: pyproject.toml setup.py $(NATIVE) | .venv/bin/pip
	@echo "Installing Hug and compiling its engine. This takes a minute or two."
	.venv/bin/$(INSTALL) --editable .
	@touch $@

# Asked for by name, the installed Hug gains the extra's packages without being compiled again.
.venv/has-extra-%: pyproject.toml | .venv/has-hug
	.venv/bin/$(INSTALL) 'hug-sources[$*]'
	@touch $@

build/tools/ready:
	$(PYTHON) -m venv build/tools
	build/tools/bin/$(INSTALL) abi3audit auditwheel build patchelf
	@touch $@
