CARGO ?= cargo
PREFIX ?= /usr/local
PROFILE ?= release
TARGET = $(or $(CARGO_TARGET_DIR),target)
IS_DEV = $(filter dev,$(PROFILE))
# TRIPLE names another machine to build for, as Cargo's --target does.
PROGRAMS = $(TARGET)$(TRIPLE:%=/%)/$(if $(IS_DEV),debug,$(PROFILE))
DEB_FOLDER ?= $(TARGET)/debian$(if $(IS_DEV),-dev)
BUILD = $(CARGO) build --locked --workspace --exclude platen-fuzz
SETUP = $(PROGRAMS)/platen setup $(if $(DESTDIR),--destdir '$(DESTDIR)')

.PHONY: demo demo-web test test-vm test-debian-13 lint packages bench fuzz

# Prints a sample with lp, through a private cupsd, on a simulated typewriter.
demo:
	scripts/install-packages build
	$(BUILD)
	$(TARGET)/debug/platen demo --out $(TARGET)/demo.png

# Serves the web page with four simulated devices. LISTEN=0.0.0.0:6310 lets a phone in.
demo-web:
	scripts/install-packages build
	$(BUILD)
	$(TARGET)/debug/platen demo --web $(LISTEN:%=--listen %)

test: packages
	$(CARGO) test --locked --workspace

# Runs tests/vm/cases/ on a real kernel, in a QEMU guest that is built once. ONLY=name picks a case.
# It takes the programs that "make test" builds, since a plain build would compile them again.
test-vm:
	scripts/install-packages build vm
	$(CARGO) test --locked --workspace --no-run
	packaging/build-deb $(TARGET)/debug $(TARGET)/debian-dev -Zgzip -z1
	lintian --fail-on error $(TARGET)/debian-dev/platen_*.deb
	tests/vm/run $(ONLY)

# Runs the README's two commands in a clean Debian 13 root. KEEP_ROOT=1 uses the last run's root.
test-debian-13:
	scripts/install-page-tools
	scripts/in-debian-13 debian-13 make demo test

lint: packages
	$(CARGO) fmt --check
	rustfmt --check --edition 2024 packaging/bindgen-shim/lib.rs
	$(CARGO) clippy --locked --workspace --all-targets --all-features -- -D warnings
	cd web && npm run --silent lint
	git grep -lE '^#!.*\b(ba)?sh$$|^# shellcheck shell=' | xargs shellcheck -x

packages:
	scripts/install-packages build test
	scripts/install-page-tools

# Measures the figures in docs/figures.md. ONLY=name picks one benchmark.
bench:
	scripts/install-packages build test bench
	scripts/install-vpype
	$(CARGO) bench --locked --workspace --bench figures -- $(ONLY)

# Fuzzes each parser. SECONDS=n sets the time for each.
fuzz: packages
	fuzz/run $(SECONDS)

.PHONY: build deb deb-arm64 install uninstall

build:
	$(BUILD) --profile $(PROFILE) $(TRIPLE:%=--target %)

# PROFILE=dev packages the dev build, for tests.
deb:
	scripts/install-packages build
	$(MAKE) build
	packaging/build-deb $(PROGRAMS) $(DEB_FOLDER) $(if $(IS_DEV),-Zgzip -z1)

# Builds a package for 64-bit ARM on a PC, in a Debian 13 root, and prints with it under qemu-user.
deb-arm64:
	scripts/in-debian-13 arm64 packaging/cross-build-arm64
	rm -rf $(TARGET)/debian-arm64 && mkdir -p $(TARGET)
	cp -r "$${XDG_CACHE_HOME:-$$HOME/.cache}/platen/arm64/platen/target/debian-arm64" $(TARGET)/
	@echo $(TARGET)/debian-arm64/platen_*.deb

# Root has no Rust toolchain of its own, so under sudo this takes what "make build" made.
install: $(if $(SUDO_USER),$(PROGRAMS)/platen,build)
	$(SETUP) --prefix '$(PREFIX)'

uninstall: $(PROGRAMS)/platen
	$(SETUP) --undo

$(PROGRAMS)/platen:
	@echo 'Run "make build" first, without sudo.' >&2; exit 1
