CARGO ?= cargo

.PHONY: demo test lint packages bench

# Prints a sample with lp, through a private cupsd, on a simulated typewriter.
demo:
	scripts/install-packages build
	$(CARGO) build --locked --workspace
	target/debug/platen demo --out target/demo.png

test: packages
	$(CARGO) test --locked --workspace

lint: packages
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	git grep -lE '^#!.*\b(ba)?sh$$' | xargs shellcheck -x

packages:
	scripts/install-packages build test

# Measures the figures in docs/figures.md. ONLY=name picks one benchmark.
bench:
	scripts/install-packages build test bench
	$(CARGO) bench --locked --workspace --bench figures -- $(ONLY)
