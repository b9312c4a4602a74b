# Everything is installed into .venv. The core is built in place, so that `import allsat_wild`
# works from this folder too. `make V=1` shows the commands that run.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
CPP := $(shell find cpp -name '*.cpp' -o -name '*.hpp')
# CMake writes a file for each unit, which includes its sources.
UNITS := $$(grep '"file":' build/release/compile_commands.json | cut -d '"' -f 4 | grep -v nanobind)
CONFIGURE := cmake -S . -G Ninja -DPython_EXECUTABLE=$(BIN)/python --log-level=WARNING \
  -DCMAKE_CXX_COMPILER_LAUNCHER=$(shell command -v ccache) >/dev/null
# Most of what pip would byte-compile is never imported. The rest is compiled at its first import,
# and must be kept, since the tests start many interpreters.
unexport PYTHONDONTWRITEBYTECODE
PIP_FLAGS := -q --no-compile --disable-pip-version-check
INSTALL := $(BIN)/python -m pip install $(PIP_FLAGS)
LINK := $(INSTALL) --no-build-isolation \
  -C wheel.cmake=false -C wheel.py-api=py3 -C editable.mode=inplace -e
JOBS := $(shell getconf _NPROCESSORS_ONLN)
export NINJA_STATUS := [%f/%t, %e s] $()

.PHONY: demo build test lint sanitized-core sanitize docs wheel bench clean
ifndef V
.SILENT:
endif

# Prints a remark and a command, and runs the command.
show = printf '\n\# %s\n$$ %s\n' '$(1)' '$(2)' && $(2)

demo: build
	$(call show,The 11 independent sets of a pentagon; README.md explains the rows,allsat-wild rows cycle:5)
	$(call show,The perfect matchings of the molecule C60,allsat-wild count c60 --of perfect-matchings)
	$(call show,The independent sets of C60 by size from 0 up,allsat-wild poly c60)
	$(call show,The independent sets of the 20 x 20 grid,allsat-wild count grid:20)

build: .venv/installed-base
	$(CONFIGURE) -B build/release -DCMAKE_BUILD_TYPE=Release
	ls allsat_wild/*.so >/dev/null 2>&1 || echo 'Compiling the C++ core, which takes some minutes'
	cmake --build build/release --parallel $(JOBS)
	cmake --install build/release --prefix . >/dev/null
	python -m compileall -q allsat_wild

test: build .venv/installed-test
	python -m pytest -q -n 2 --dist worksteal

lint: .venv/installed-lint .venv/installed-test
	ruff check .
	ruff format --check .
	mypy
	clang-format --dry-run --Werror $(CPP)
	$(CONFIGURE) -B build/release -DCMAKE_BUILD_TYPE=Release
	echo $(UNITS) | xargs -n 1 -P $(JOBS) clang-tidy -p build/release --quiet

# The tests of the core, on a copy of the package that is built with Clang, libc++, assertions and
# the sanitizers.
CLANG ?= clang++-19
sanitized-core: .venv/installed-base
	$(CONFIGURE) -B build/sanitize -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_COMPILER=$(CLANG) -DWILD_SANITIZE=ON
	cmake --build build/sanitize --parallel $(JOBS)

sanitize: sanitized-core .venv/installed-test
	rm -rf build/checked && mkdir build/checked
	cp -r allsat_wild tests pyproject.toml build/checked
	rm -f build/checked/allsat_wild/*.so
	cmake --install build/sanitize --prefix build/checked
	$(CHECKED) -c 'from allsat_wild import _core; assert "/build/checked/" in _core.__file__'
	$(CHECKED) -m pytest -p xdist.plugin -q -n 2 --dist worksteal -m 'not large' \
	  $(addprefix tests/,$(CORE_TESTS)) --ignore tests/problems/test_published.py
# It takes the interpreter that .venv was made from, since the link in .venv would lead every
# import back to this folder.
CHECKED = cd build/checked && ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 CHAINS=56 \
  LD_PRELOAD="$$($(CLANG) -print-file-name=libclang_rt.asan-$$(uname -m).so) $$(c++ -print-file-name=libstdc++.so)" \
  PYTHONPATH="$$PWD:$$(python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')" \
  PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 $(realpath $(BIN)/python)
CORE_TESTS := base/test_limits.py core engines family/test_questions.py family/test_rows.py \
  family/test_samples_and_floats.py io/test_mutated_files.py problems reductions symmetry

# The manual as a site. A broken link or a page that the menu lacks is an error.
docs: .venv/installed-docs
	rm -rf build/pages && mkdir -p build/pages
	cp -R README.md CHANGELOG.md CONTRIBUTING.md CITATION.cff LICENSE docs encodings build/pages
	NO_MKDOCS_2_WARNING=1 mkdocs build
	echo 'The manual is build/site/index.html. For its search, run this and open the address it prints:'
	echo '  python3 -m http.server --bind 127.0.0.1 --directory build/site'

# The source archive, and a Linux wheel that is built from it, both in dist. The tools get an
# environment of their own, so that `make wheel PYTHON=python3.12` works beside any .venv. From
# Python 3.12 on, the wheel keeps to the stable ABI and serves every later Python too.
WHEEL := $(CURDIR)/build/wheel
wheel:
	rm -rf dist $(WHEEL)
	$(PYTHON) -m venv $(WHEEL)/tools
	$(WHEEL)/tools/bin/pip install $(PIP_FLAGS) build 'auditwheel>=6.4' patchelf abi3audit
	$(WHEEL)/tools/bin/python -m build --outdir $(WHEEL)
	PATH="$(WHEEL)/tools/bin:$$PATH" auditwheel repair --wheel-dir dist $(WHEEL)/*.whl
	$(WHEEL)/tools/bin/auditwheel show dist/*.whl
	if $(WHEEL)/tools/bin/python -c 'import sys; sys.exit(sys.version_info < (3, 12))'; then \
	  $(WHEEL)/tools/bin/abi3audit --strict --summary dist/*-abi3-*.whl; \
	fi
	cp $(WHEEL)/*.tar.gz dist
	ls dist

bench: build .venv/installed-bench
	python -m benchmarks count polynomial maximum maximal cnf

clean:
	rm -rf .venv build dist allsat_wild/*.so

# The link to this folder and the command, without a build: the target `build` makes the core.
.venv/installed-base: pyproject.toml
	echo 'Installing the build tools and the dependencies into .venv'
	$(PYTHON) -m venv .venv
	$(INSTALL) scikit-build-core nanobind cmake ninja
	$(LINK) .
	touch $@

.venv/installed-%: .venv/installed-base
	echo 'Installing the extra "$*" into .venv'
	$(LINK) '.[$*]'
	touch $@
