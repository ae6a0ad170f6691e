PYTHON ?= python3
VENV ?= .venv
INPUT ?= sample_data/friendships.tsv
BIN := $(VENV)/bin
LAYERS := cli pipelines jobs mappers reducers
KERNELS := $(wildcard $(addprefix src/mrsocial/kernels/*/*.,pyx pxd h))

.PHONY: demo test lint sanitize fuzz bench dist setup kernels test-spark test-hadoop test-cluster hadoop-start hadoop-stop clean

demo: kernels
	$(BIN)/mrsocial stats "$(INPUT)"
	$(BIN)/mrsocial friends -k 2 --count "$(INPUT)" | head -n 5
	$(BIN)/mrsocial cliques --count "$(INPUT)"
	mkdir -p build
	$(BIN)/mrsocial report "$(INPUT)" -o build/report.html

test: setup
	$(BIN)/pytest -q -n auto $(ARGS)

# mypy and import-linter read folders, so they get the package as it is laid out once installed.
lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(BIN):$$PATH" $(BIN)/cython-lint src/mrsocial/kernels/*/*.pyx src/mrsocial/kernels/*/*.pxd
	rm -rf build/layout && mkdir -p build/layout
	cp -Rp src/mrsocial build/layout/ && cp -Rp $(LAYERS) build/layout/mrsocial/
	MYPYPATH=build/layout $(BIN)/mypy -p mrsocial
	PYTHONPATH=build/layout $(BIN)/lint-imports --no-cache

# A sanitizer writes its report straight to the descriptor, which pytest must therefore leave alone.
sanitize: setup
	MRSOCIAL_DATA= tools/sanitized $(BIN)/python -m pytest -q -n auto --capture=sys -m "hypothesis or kernels" $(ARGS)

fuzz: setup
	tools/sanitized $(BIN)/python -m tests.fuzz $(ARGS)

bench: kernels $(VENV)/with-bench $(if $(filter spark,$(ARGS)),$(VENV)/with-spark)
	$(BIN)/python -m benchmarks $(ARGS)

dist: setup
	$(BIN)/python -m build

test-spark: setup $(VENV)/with-spark
	$(BIN)/pytest -q -m "spark and not hadoop" -n 2 --dist loadfile $(ARGS)

# Three at a time, since a job spends much of its life waiting.
test-hadoop: setup
	NODES=1 tools/hadoop/run $(BIN)/pytest -q -m "hadoop and not slow" -n 3 --dist worksteal $(ARGS)

test-cluster: setup $(VENV)/with-spark
	NODES=3 tools/hadoop/run $(BIN)/pytest -q -m "hadoop and slow" -n 3 --dist worksteal $(ARGS)

hadoop-start:
	tools/hadoop/start

hadoop-stop:
	tools/hadoop/stop

clean:
	rm -rf build/cython build/layout build/lib* build/sanitized build/temp* dist $(VENV)/compiled
	find src -name '*.so' -delete

setup: kernels $(VENV)/with-dev

kernels: $(VENV)/compiled

$(VENV)/compiled: $(VENV)/installed $(KERNELS) setup.py
	$(BIN)/python setup.py -q build_ext --inplace
	touch $@

# Without isolation pip builds in place, with the tools that recompile a changed kernel later.
$(VENV)/installed: setup.cfg
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q "setuptools>=70.1" "cython>=3.1.2"
	$(BIN)/python -m pip install -qq --no-build-isolation -e .
	touch $@ $(VENV)/compiled

$(VENV)/with-%: $(VENV)/installed
	$(BIN)/python tools/requirements.py $* > $@.txt
	$(BIN)/python -m pip install -q -r $@.txt
	touch $@
