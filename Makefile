PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --no-compile --disable-pip-version-check
NATIVE := $(wildcard native/*pp native/*/*pp)
CORE := $(filter-out native/bindings.cpp native/tests/%,$(filter %.cpp,$(NATIVE)))
SANITIZE := -std=c++17 -Inative -O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
# pip would byte-compile every file of every dependency, and most are never imported.
IMPORTED := click, dratify, networkx, numpy, ortools.sat.python.cp_model, pygraphviz, pysat.solvers
# Libraries whose objects the slow tests read. They, or their dependencies, pin an older Python,
# NumPy, SciPy, pandas or networkx than they need.
OVERPINNED := cai-causal-graph causalnex lingam psy pygam pywhy-graphs semopy

.PHONY: docs demo wheel test slow fuzz lint types sanitize benchmarks

demo: .venv/product
	@$(BIN)/posetdist demo

test: .venv/development
	$(BIN)/pytest -q -n auto --dist worksteal

slow: .venv/libraries
	$(BIN)/pytest -q -n auto --dist worksteal -m slow

# Fresh seeds on all cores. For example: make fuzz FUZZ="--seconds 3600"
fuzz: .venv/development
	PYTHONPATH=tests $(BIN)/python -m tester $(FUZZ)

lint: types .venv/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror $(NATIVE)

types: .venv/tools
	$(BIN)/mypy

sanitize: build/sanitize/selftest
	$<

# Beside an earlier commit: make benchmarks AGAINST=4335bca QUICK=1
# AGAINST_PYTHON names an interpreter that has the earlier build already.
benchmarks: .venv/development
	$(BIN)/python -m benchmarks $(PARTS) $(if $(QUICK),--quick) \
		$(if $(AGAINST),--against "$(AGAINST)") $(if $(AGAINST_PYTHON),--python "$(AGAINST_PYTHON)")

# The wheel is built from the sdist, which shows that the sdist is complete. auditwheel gives it
# the oldest manylinux tag that its symbols allow.
wheel:
	rm -rf build/packaging build/unaudited
	$(PYTHON) -m venv build/packaging
	build/packaging/bin/pip install --quiet --no-compile "auditwheel>=6.4" build patchelf
	build/packaging/bin/python -m build --outdir build/unaudited
	PATH="$(CURDIR)/build/packaging/bin:$$PATH" auditwheel repair --wheel-dir dist build/unaudited/*.whl
	cp build/unaudited/*.tar.gz dist/

docs: .venv/documentation
	$(BIN)/mkdocs build --strict

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# Only this rule compiles the core. The others install packages and leave posetdist alone.
.venv/core: pyproject.toml CMakeLists.txt $(NATIVE) | $(BIN)/pip
	@echo "Compiling the native core. This takes about a minute."
	$(INSTALL) --no-deps --editable .
	@touch $@

.venv/dependencies: pyproject.toml | $(BIN)/pip
	@echo "Installing the dependencies."
	$(BIN)/python .ci/requirements.py > $@.txt
	$(INSTALL) --requirement $@.txt
	@touch $@

.venv/product: .venv/dependencies .venv/core
	@echo "Byte-compiling the modules that posetdist imports."
	@PYTHONDONTWRITEBYTECODE= $(BIN)/python -c "import $(IMPORTED)"
	@touch $@

# In two halves that share no package, so that `make --jobs` can run them side by side.
.venv/development: .venv/tools .venv/core
	@touch $@ .venv/product

.venv/tools: pyproject.toml | $(BIN)/pip
	@echo "Installing the dependencies and the development tools. This takes a minute or two."
	$(BIN)/python .ci/requirements.py dev > $@.txt
	$(INSTALL) --requirement $@.txt
	@touch $@ .venv/dependencies

# For the slow tests.
.venv/libraries: pyproject.toml | .venv/development
	$(BIN)/python .ci/requirements.py slow > $@.txt
	$(INSTALL) --requirement $@.txt
	$(INSTALL) --no-deps --ignore-requires-python $(OVERPINNED)
	@touch $@

.venv/documentation: pyproject.toml | .venv/product
	@echo "Installing the tools that build the site."
	$(BIN)/python .ci/requirements.py docs > $@.txt
	$(INSTALL) --requirement $@.txt
	@touch $@

# One translation unit, so that each header is read and each template compiled only once.
build/sanitize/selftest: $(NATIVE)
	@mkdir -p $(@D)
	$(CXX) $(SANITIZE) $(addprefix -include ,$(CORE)) native/tests/selftest.cpp -o $@
