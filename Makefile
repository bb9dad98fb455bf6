PYTHON ?= python3
BIN := .venv/bin
NATIVE := CMakeLists.txt $(wildcard native/*pp native/*/*pp)
SANITIZED := $(patsubst native/%,build/sanitize/%.o,$(filter-out native/bindings.cpp,$(wildcard native/*.cpp native/*/*.cpp native/*/*.cc)))
SANITIZE := -std=c++17 -Inative -O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: demo test slow lint sanitize benchmarks

demo: .venv/product
	@$(BIN)/posetdist demo

test: .venv/development
	$(BIN)/pytest -q -n auto --dist worksteal

slow: .venv/development
	$(BIN)/pytest -q -n auto -m slow

lint: .venv/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror native/*pp native/*/*

sanitize: build/sanitize/selftest
	$<

benchmarks: .venv/development
	$(BIN)/python -m benchmarks $(PARTS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml $(NATIVE) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/development: pyproject.toml $(NATIVE) | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	@touch $@ .venv/product

build/sanitize/%.o: native/% $(wildcard native/*.hpp native/*/*.hpp)
	@mkdir -p $(@D)
	$(CXX) $(SANITIZE) -c $< -o $@

build/sanitize/selftest: $(SANITIZED)
	$(CXX) $(SANITIZE) $^ -o $@
