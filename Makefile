# Every target installs what it needs. docs/development.md says what they are for.

CARGO_TARGET_DIR ?= $(CURDIR)/target
export CARGO_TARGET_DIR
RUST := scripts/with-rust
CARGO := $(RUST) cargo

.PHONY: run demo programs build package watch test tools lint test-rust test-browser test-schema test-install fuzz bench screenshots
.NOTPARALLEL:

run: build programs
	dist/ethos serve

demo: build programs
	dist/ethos demo

programs:
	bash -c 'source scripts/install.sh && need_programs'

# Building with --workspace gives the benchmark the same features, and so the same built libraries.
build:
	$(CARGO) build --locked --release --workspace --bin ethos
	mkdir -p dist
	install $(CARGO_TARGET_DIR)/release/ethos dist/ethos

package: build
	scripts/package

# cargo-leptos adds flags of its own, so a shared target folder would be rebuilt each time.
watch: programs
	CARGO_TARGET_DIR=$(CARGO_TARGET_DIR)/watch $(RUST) scripts/watch

test: lint test-rust test-browser

tools:
	$(RUST) scripts/install-test-tools

lint: tools
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(CARGO) clippy --locked -p ethos-frontend --target wasm32-unknown-unknown -- -D warnings
	shellcheck -x scripts/* .ci/run deploy/debian/* end2end/support/chromium
	npm --prefix end2end run lint

# The tests of the program mostly wait, so more of them run at once than there may be cores.
test-rust: tools
	scripts/with-postgres $(CARGO) test --locked --workspace -- --test-threads 6

# Building the tests also builds the program, with the libraries that test-rust has used.
test-browser: tools
	$(CARGO) test --locked --workspace --no-run
	ETHOS=$(CARGO_TARGET_DIR)/debug/ethos npm --prefix end2end test

test-schema: tools build
	scripts/test-schema dist/ethos

test-install: tools package
	$(RUST) scripts/test-install

fuzz:
	$(RUST) scripts/fuzz $(or $(SECONDS_EACH),60)

bench: build programs
	$(CARGO) build --locked --release --workspace --bin ethos-bench
	FSYNC=on scripts/with-postgres $(CARGO_TARGET_DIR)/release/ethos-bench dist/ethos \
		$(if $(BASELINE),--baseline "$(BASELINE)") $(PARTS)

screenshots: tools build
	ETHOS=$(CURDIR)/dist/ethos npm --prefix end2end run screenshots
