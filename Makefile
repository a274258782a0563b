# The entry points. Each installs the Debian packages that it lacks; CMake does the building.

BUILD ?= build
JOBS ?= $(shell nproc)
# One translation unit a folder is quickest from clean. UNITY=OFF is quicker after a small edit.
UNITY ?= ON
WERROR ?= OFF
PREFIX ?= /usr/local

configure = cmake -S . -B $(BUILD) -G Ninja -DCMAKE_UNITY_BUILD=$(UNITY) -DKERMACK_WERROR=$(WERROR)
with_tests = -DKERMACK_TESTS=ON -DKERMACK_PYTHON=ON -DPython_EXECUTABLE=/usr/bin/python3

.PHONY: all demo install package test test-packages lint bench bench-verdicts clean

all:
	@scripts/install-packages build
	$(configure)
	cmake --build $(BUILD) -j $(JOBS) --target installable

-include fuzz/fuzz.mk

demo: all
	$(BUILD)/kermack fit examples/school/model.epi --out $(BUILD)/demo --force

install: all
	cmake --install $(BUILD) --prefix $(PREFIX)

package: all
	@scripts/install-packages package
	cd $(BUILD) && cpack

test:
	@scripts/install-packages build test
	test -x $(BUILD)/venv/bin/pip || /usr/bin/python3 -m venv $(BUILD)/venv
	$(BUILD)/venv/bin/pip install -q --no-compile -r tests/python/requirements.txt
	$(configure) $(with_tests)
	cmake --build $(BUILD) -j $(JOBS)
	ctest --test-dir $(BUILD) -j $(JOBS) --output-on-failure --no-tests=error

# Installs the .deb on this machine for a moment, so it needs root or sudo.
test-packages: package
	@scripts/install-packages test test-packages
	tests/install/packages.sh $(BUILD)

lint:
	@scripts/install-packages build test lint
	$(configure) $(with_tests)
	scripts/lint $(BUILD) $(JOBS)

bench: all
	@scripts/install-packages bench
	cmake --build $(BUILD) -j $(JOBS) --target time_gradient
	test -x $(BUILD)/peers/bin/pip || /usr/bin/python3 -m venv $(BUILD)/peers
	$(BUILD)/peers/bin/pip install -q -r bench/requirements.txt
	$(BUILD)/peers/bin/python bench/run.py --build $(BUILD) $(BENCH)

bench-verdicts: all
	@scripts/install-packages bench-verdicts
	test -x $(BUILD)/references/bin/pip || /usr/bin/python3 -m venv $(BUILD)/references
	$(BUILD)/references/bin/pip install -q -r bench/verdicts/requirements.txt
	$(BUILD)/references/bin/python bench/verdicts/verdict_rates.py --program $(BUILD)/kermack \
	  --work $(BUILD)/verdicts --jobs $(JOBS) $(BENCH)

clean:
	rm -rf $(BUILD)
