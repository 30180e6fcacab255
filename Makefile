# make, make demo and make test are all that most people need. docs/development.md lists the rest.

VERSION := 0.2.0
FOLDERS := core solar gates loops comms io db sim regulator ui
LIBRARIES := inih sqlite3 libcjson libevent_core libevent_extra libevent_openssl openssl zlib libxcrypt ncursesw libmodbus libmosquitto libsystemd cminpack

# Each flavour has its own folder, so switching between them rebuilds nothing.
FLAVOUR ?= release
OUT := build/$(FLAVOUR)
CFLAGS ?= -O2 -g
FLAGS_release := -flto=auto
FLAGS_asan := -O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
FLAGS_tsan := -O1 -fsanitize=thread
FLAGS_fuzz := -O1 -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all -fprofile-instr-generate -fcoverage-mapping
STRICT := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
LANGUAGE := -std=c11 -I. -D_GNU_SOURCE -DNCURSES_WIDECHAR -D_FILE_OFFSET_BITS=64 -DPROMOS_VERSION='"$(VERSION)"'
COMPILE = $(CC) $(LANGUAGE) $(CPPFLAGS) $(CFLAGS) $(FLAGS_$(FLAVOUR)) $(FILE_FLAGS) -fno-math-errno -pthread
LINK = $(LDFLAGS) $(shell pkg-config --libs $(LIBRARIES)) -lm

SOURCES := $(sort $(shell find $(wildcard $(FOLDERS)) -name '*.c'))
OBJECTS := $(patsubst %.c,$(OUT)/%.o,$(filter-out ui/main.c,$(SOURCES)))
SUPPORT := $(patsubst %.c,$(OUT)/%.o,$(wildcard tests/support/*.c))
UNIT_TESTS := $(patsubst %.c,$(OUT)/%,$(sort $(shell find tests -name 'test_*.c')))
FUZZERS := $(patsubst %.c,$(OUT)/%,$(wildcard tests/fuzz/*.c))
BENCHES := $(patsubst %.c,$(OUT)/%,$(wildcard tests/bench/*.c))
SOAK := $(OUT)/tests/soak/soak
C_FILES := $(sort $(shell find $(wildcard $(FOLDERS)) tests -name '*.[ch]'))

SUBMAKE := $(MAKE) --no-print-directory $(if $(findstring -j,$(MAKEFLAGS)),,-j$(shell nproc))
PYTHON := /usr/bin/python3 -B
NODE_MODULES := build/node/node_modules
PRETTIER := $(NODE_MODULES)/.bin/prettier --log-level warn --print-width 120 --object-wrap collapse ui/web/pages/*.js
SHARED ?= ../shared
FUZZ_SECONDS ?= 120
SOAK_DAYS ?= 365
SOAK_SEED ?= 1
RELEASED := 026de54
PREFIX ?= /usr/local
UNITDIR ?= $(PREFIX)/lib/systemd/system
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d
DOCDIR := $(PREFIX)/share/doc/promos

.PHONY: with-extra all demo test unit-tests lint format conformance bench benches fuzz fuzzers soak soak-released races arm install deb upgrade clean
.SECONDARY:
.DELETE_ON_ERROR:

all:
	@tools/install-packages build
	@$(SUBMAKE) build/promos

build/promos: build/release/promos
	@cp -f $< $@

demo: all
	@build/promos demo --boilers

test:
	@tools/install-packages build test
	@tools/install-node-packages
	@tools/install-promtool
	@$(SUBMAKE) FLAVOUR=asan build/asan/promos unit-tests build/asan/tests/soak/soak
	@PROMOS=build/asan/promos $(PYTHON) tests/run.py $(ONLY)

conformance: all
	@tools/install-packages test
	@PROMOS=build/promos SHARED=$(SHARED) $(PYTHON) tests/run.py --folder conformance $(ONLY)

bench: all
	@tools/install-packages test
	@$(SUBMAKE) benches build/released-program/build/promos
	@PROMOS=build/promos SHARED=$(SHARED) $(PYTHON) tests/bench/run.py $(ONLY)

fuzz:
	@tools/install-packages build fuzz
	@$(SUBMAKE) FLAVOUR=fuzz CC=clang fuzzers
	@$(PYTHON) tests/fuzz/run.py $(FUZZ_SECONDS) $(ONLY)

soak: all
	@tools/install-packages test
	@$(SUBMAKE) build/release/tests/soak/soak build/release/tests/power/test_power_cut
	@POWER_CUTS=10000 POWER_SEED=$(SOAK_SEED) build/release/tests/power/test_power_cut
	@SHARED=$(SHARED) $(PYTHON) tests/soak/run.py build/release/tests/soak/soak $(SOAK_DAYS) --seed $(SOAK_SEED)

# The same soak on the source of release 0.1.0, whose faults it must find. So this target fails.
soak-released:
	@tools/install-packages build test released
	@mkdir -p build/released && git archive $(RELEASED) $(FOLDERS) examples | tar -x -C build/released
	@cp examples/boilers.ini build/released/examples # the rules here name it
	@rm -rf build/released/tests && mkdir -p build/released/tests/soak
	@cp tests/soak/*.[ch] build/released/tests/soak && cp tests/soak/released/* build/released/tests/soak
	@sed -i 's|core/process/|core/|; s|ui/simulation/|ui/world/|' build/released/tests/soak/*.[ch]
	@$(SUBMAKE) -C build/released -f $(CURDIR)/Makefile LIBRARIES='$(LIBRARIES) libgpiod' build/release/tests/soak/soak
	@SHARED=$(SHARED) $(PYTHON) tests/soak/run.py build/released/build/release/tests/soak/soak 20 --seed $(SOAK_SEED)

# Release 0.1.0 with its own examples, for the benchmarks that compare with it.
build/released-program/build/promos:
	@tools/install-packages released
	@mkdir -p build/released-program && git archive $(RELEASED) | tar -x -C build/released-program
	@$(SUBMAKE) -C build/released-program build/promos

races:
	@tools/install-packages build test
	@$(SUBMAKE) FLAVOUR=tsan build/tsan/promos
	@PROMOS=build/tsan/promos $(PYTHON) tests/run.py --folder system $(or $(ONLY),daemon config disk modbus served promos_ epsnet mqtt wireless outputs)

arm: arm-arm64 arm-armhf
arm-arm64: TRIPLET := aarch64-linux-gnu
arm-armhf: TRIPLET := arm-linux-gnueabihf
arm-%:
	@tools/install-packages build arm
	@tools/unpack-libraries $*
	@PKG_CONFIG_LIBDIR=build/foreign/$*/usr/lib/$(TRIPLET)/pkgconfig PKG_CONFIG_SYSROOT_DIR=build/foreign/$* \
		$(SUBMAKE) FLAVOUR=$* CC='$(TRIPLET)-gcc --sysroot=build/foreign/$*' AR=$(TRIPLET)-ar CFLAGS=-O1 \
		STRICT='$(STRICT) -Werror' build/$*/promos unit-tests
	@export PROMOS=build/$*/promos QEMU_LD_PREFIX=build/foreign/$* EMULATOR=qemu-$(firstword $(subst -, ,$(TRIPLET))) && \
		$(PYTHON) tests/run.py --folder arm && $(PYTHON) tests/run.py --emulator $$EMULATOR $(ONLY)

install: all
	install -D build/promos $(DESTDIR)$(PREFIX)/bin/promos
	install -D -m 644 README.md $(DESTDIR)$(DOCDIR)/README.md
	install -D -m 644 -t $(DESTDIR)$(DOCDIR)/docs docs/*
	install -D -m 644 -t $(DESTDIR)$(DOCDIR)/examples examples/*
	install -D -m 644 install/completion.bash $(DESTDIR)$(PREFIX)/share/bash-completion/completions/promos
	install -D -m 644 install/promos.sysusers $(DESTDIR)$(PREFIX)/lib/sysusers.d/promos.conf
	install -D -m 644 install/promos.rules $(DESTDIR)$(UDEVDIR)/60-promos.rules
	install/make-manual build/promos $(DOCDIR) | install -D -m 644 /dev/stdin $(DESTDIR)$(PREFIX)/share/man/man1/promos.1
	sed 's|@BINDIR@|$(PREFIX)/bin|' install/promos.service | install -D -m 644 /dev/stdin $(DESTDIR)$(UNITDIR)/promos.service

# It builds in a copy, since dpkg cleans the tree and writes beside it.
deb:
	@tools/install-packages build deb
	@rm -rf build/deb && mkdir -p build/deb/promos
	@cp -a Makefile README.md $(FOLDERS) debian docs examples install po tools build/deb/promos && mkdir build/deb/promos/tests
	@cd build/deb/promos && dpkg-buildpackage -b -us -uc
	@cp build/deb/promos_*.deb build && ls build/*.deb

upgrade: deb build/released-package/promos.deb
	@tools/install-packages upgrade
	@$(if $(filter 0,$(shell id -u)),,sudo) env PROMOS=build/promos PACKAGE=$$(ls build/promos_$(VERSION)_*.deb) \
		RELEASED_PACKAGE=build/released-package/promos.deb $(PYTHON) tests/run.py --folder package

build/released-package/promos.deb:
	@tools/install-packages released
	@mkdir -p $(@D) && git archive $(RELEASED) | tar -x -C $(@D)
	@$(MAKE) --no-print-directory -C $(@D) deb
	@cp $(@D)/build/promos_*.deb $@

lint:
	@tools/install-packages build test lint
	@tools/check-includes
	@tools/check-translations
	@$(PYTHON) -m flake8 tests tools/check-includes tools/check-translations
	@tools/install-node-packages
	@NODE_PATH=$(NODE_MODULES) $(NODE_MODULES)/.bin/eslint -c tests/browser/eslint.config.js ui/web/pages
	@$(PRETTIER) --check
	@clang-format --dry-run -Werror $(C_FILES)
	@$(SUBMAKE) $(patsubst %.c,build/lint/%.ok,$(filter-out tests/soak/released/%,$(filter %.c,$(C_FILES))))

format:
	@clang-format -i $(C_FILES)
	@tools/install-node-packages
	@$(PRETTIER) --write

clean:
	rm -rf build

# The program with more source files, or with others in the place of its own. A test builds the docs' example so.
with-extra:
	@$(COMPILE) $(STRICT) -Werror $(EXTRA) $(OUT)/ui/main.o $(OUT)/libpromos.a $(LINK) -o $(PROGRAM)

unit-tests: $(UNIT_TESTS)
fuzzers: $(FUZZERS)
benches: $(BENCHES)

$(OUT)/%.o: %.c
	@mkdir -p $(@D)
	@echo "cc $<"
	@$(COMPILE) $(if $(filter tests/%,$<),-Wall,$(STRICT)) -MMD -MP -c $< -o $@

$(OUT)/libpromos.a: $(OBJECTS)
	@rm -f $@
	@$(if $(filter release,$(FLAVOUR)),gcc-ar,$(AR)) rcs $@ $^

$(OUT)/promos: $(OUT)/ui/main.o $(OUT)/libpromos.a
	@$(COMPILE) $^ $(LINK) -o $@

$(UNIT_TESTS) $(BENCHES): %: %.o $(SUPPORT) $(OUT)/libpromos.a
	@$(COMPILE) $(filter %.o,$^) $(OUT)/libpromos.a $(LINK) -lcmocka -o $@
$(OUT)/tests/power/test_power_cut: $(OUT)/tests/power/card.o $(OUT)/tests/power/station.o

# Its own Modbus master comes first, so the library's is never linked.
$(SOAK): $(patsubst %.c,$(OUT)/%.o,$(wildcard tests/soak/*.c tests/soak/boiler_room/*.c)) $(OUT)/libpromos.a
	@$(COMPILE) $^ $(LINK) -o $@

$(FUZZERS): %: %.o $(OUT)/libpromos.a
	@$(COMPILE) -fsanitize=fuzzer $^ $(LINK) -o $@

# The strict compiler check is for the source alone; clang-tidy reads the tests too.
build/lint/%.ok: %.c .clang-tidy
	@mkdir -p $(@D)
	@$(CC) $(LANGUAGE) $(if $(filter tests/%,$<),-w,$(STRICT) -Werror) -fsyntax-only -MMD -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(LANGUAGE) >$(@:.ok=.log) 2>&1 || { cat $(@:.ok=.log); exit 1; }
	@touch $@

# On 32-bit Debian 12, the date and stat() fail from 2038 on unless a file asks for a longer time_t. Not all may ask,
# since libevent there takes the short one. So a file that reads the date or calls stat() must set no timer of libevent.
$(patsubst %.c,$(OUT)/%.o,$(shell grep -lE 'CLOCK_REALTIME|<(sys/stat|glob).h>' $(SOURCES))): LANGUAGE += -D_TIME_BITS=64

# These would keep an old version's number.
$(patsubst %.c,$(OUT)/%.o,$(shell grep -l PROMOS_VERSION $(SOURCES))): $(firstword $(MAKEFILE_LIST))

# The program carries its translations inside it too.
build/%.mo: po/%.po
	@mkdir -p $(@D)
	@msgfmt --check-format --no-hash --endianness=little -o $@ $<
$(OUT)/core/language/catalogue.o: build/cs.mo
$(OUT)/core/language/catalogue.o: FILE_FLAGS := -fno-lto

# The demo carries the example inside it, so it runs from any folder.
$(OUT)/ui/commands/demo.o: examples/school.ini examples/boilers.ini
$(OUT)/ui/commands/demo.o: FILE_FLAGS := -fno-lto

# So does the web server its pages. Their folder changes when one is added or removed.
PAGES := $(sort $(wildcard ui/web/pages/*))
$(OUT)/ui/web/api/files.o: $(PAGES) $(wildcard ui/web/pages)
$(OUT)/ui/web/api/files.o: FILE_FLAGS := -fno-lto -DPAGE_NAMES='"$(notdir $(PAGES))"'

# Each reads only its own, since the linter may be writing while the tests build.
-include $(shell find $(if $(filter build/lint/%,$(MAKECMDGOALS)),build/lint,$(OUT)) -name '*.d' 2>/dev/null)
