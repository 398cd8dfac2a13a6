# `make figures ARGS="experiments/figure3-recency.toml --svg"` passes arguments to `needodds run`.

CARGO ?= cargo
# One profile for all targets, so that polars is built once.
FLAGS := --release --locked

ifneq ($(wildcard ../shared/data),)
NEEDODDS_MIRROR ?= $(abspath ../shared/data)
NEEDODDS_OFFLINE ?= 1
NEEDODDS_REFERENCE ?= $(abspath ../shared/reference)
endif
NEEDODDS_CACHE ?= $(CURDIR)/data
export NEEDODDS_MIRROR NEEDODDS_OFFLINE NEEDODDS_CACHE NEEDODDS_REFERENCE

DATA_SETS = $$($(CARGO) run $(FLAGS) --quiet -- data files --format csv | sed 1d | cut -d, -f1 | uniq)

# Python is used only to run libCacheSim in the benchmark.
VENV := target/venv

.PHONY: figures test test-data test-slurm bench bench-peer lint

figures:
	$(CARGO) run $(FLAGS) -- run $(ARGS)

# Needs neither network nor data.
test:
	$(CARGO) test $(FLAGS) --workspace

# The tests that `make test` reports as ignored. They read the data sets from the cache. A few need files
# that the project may not distribute, and run only if NEEDODDS_REFERENCE names a folder of them.
test-data:
	for name in $(DATA_SETS); do $(CARGO) run $(FLAGS) --quiet -- data fetch $$name || exit; done
	$(CARGO) test $(FLAGS) --workspace --test cli --test policy -- --ignored --skip real_slurm \
		$(if $(NEEDODDS_REFERENCE),,--skip undistributed::)

# Installs and starts a Slurm of its own, as root.
test-slurm:
	$(CARGO) test $(FLAGS) --workspace --test cli --no-run
	.ci/slurm $(CARGO) test $(FLAGS) --workspace --test cli -- --ignored real_slurm

bench: bench-peer
	$(CARGO) bench --locked --workspace --bench '*'

bench-peer: $(VENV)
	$(CARGO) build $(FLAGS)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check libcachesim==0.3.5
	$(VENV)/bin/python -uB bench/compare.py target/release/needodds target

lint: $(VENV)
	diff -r experiments crates/experiments/shipped
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --locked --workspace --no-deps --document-private-items
	$(VENV)/bin/pip install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0
	$(VENV)/bin/ruff check --no-cache bench
	$(VENV)/bin/ruff format --no-cache --check bench
	$(VENV)/bin/mypy --strict --ignore-missing-imports --cache-dir target/mypy bench

$(VENV):
	python3 -m venv $@
