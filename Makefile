CARGO ?= cargo
PREFIX ?= /usr/local
PROFILE ?= release
TARGET = $(or $(CARGO_TARGET_DIR),target)
PROGRAMS = $(TARGET)/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
SETUP = $(PROGRAMS)/platen setup $(if $(DESTDIR),--destdir '$(DESTDIR)')

.PHONY: demo test test-vm lint packages bench fuzz

# Prints a sample with lp, through a private cupsd, on a simulated typewriter.
demo:
	scripts/install-packages build
	$(CARGO) build --locked --workspace
	target/debug/platen demo --out target/demo.png

test: packages
	$(CARGO) test --locked --workspace

# Runs tests/vm/cases/ on a real kernel, in a QEMU guest that is built once. ONLY=name picks a case.
test-vm:
	scripts/install-packages build vm
	$(MAKE) deb PROFILE=dev
	tests/vm/run $(ONLY)

lint: packages
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --workspace --all-targets --all-features -- -D warnings
	git grep -lE '^#!.*\b(ba)?sh$$|^# shellcheck shell=' | xargs shellcheck -x

packages:
	scripts/install-packages build test

# Measures the figures in docs/figures.md. ONLY=name picks one benchmark.
bench:
	scripts/install-packages build test bench
	scripts/install-vpype
	$(CARGO) bench --locked --workspace --bench figures -- $(ONLY)

# Fuzzes each parser. SECONDS=n sets the time for each.
fuzz: packages
	fuzz/run $(SECONDS)

.PHONY: build deb install uninstall

build:
	$(CARGO) build --locked --workspace --profile $(PROFILE)

# PROFILE=dev packages the dev build, for tests.
deb:
	scripts/install-packages build
	$(MAKE) build
	packaging/build-deb $(PROGRAMS) $(TARGET)/debian $(if $(filter dev,$(PROFILE)),-Znone)

# Root has no Rust toolchain of its own, so under sudo this takes what "make build" made.
install: $(if $(SUDO_USER),$(PROGRAMS)/platen,build)
	$(SETUP) --prefix '$(PREFIX)'

uninstall: $(PROGRAMS)/platen
	$(SETUP) --undo

$(PROGRAMS)/platen:
	@echo 'Run "make build" first, without sudo.' >&2; exit 1
