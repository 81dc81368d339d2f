# Each folder's rules.mk adds to the lists below. Everything built goes under $(BUILD).
# Paths stay relative, so that a checkout may lie under any name.

CROSS ?=
EMULATOR ?=
BUILD ?= build$(if $(CROSS),/$(CROSS:%-=%))

ifeq ($(origin CC),default)
CC := $(CROSS)gcc
endif
ifeq ($(origin CXX),default)
CXX := $(CROSS)g++
endif

# A cross build takes its libraries from the folder that ci/unpack-sysroot fills, if it is there.
TRIPLET := $(notdir $(CROSS:%-=%))
SYSROOT ?= $(if $(CROSS),$(wildcard build/sysroot/$(TRIPLET)))
ifneq ($(and $(CROSS),$(SYSROOT)),)
SYSROOT_LIB := $(SYSROOT)/usr/lib/$(TRIPLET)
PKG_CONFIG ?= env PKG_CONFIG_PATH= PKG_CONFIG_LIBDIR=$(SYSROOT_LIB)/pkgconfig \
    PKG_CONFIG_SYSROOT_DIR=$(SYSROOT) pkg-config
override CPPFLAGS += -isystem $(SYSROOT)/usr/include -isystem $(SYSROOT)/usr/include/$(TRIPLET)
override LDFLAGS += -L$(SYSROOT_LIB) -Wl,-rpath-link,$(SYSROOT_LIB)
endif
PKG_CONFIG ?= $(CROSS)pkg-config
CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g

WARNINGS := -Wall -Wextra -Wshadow $(if $(WERROR),-Werror)
COMPILE_C = $(CC) -std=gnu11 -D_GNU_SOURCE -I. $(WARNINGS) -MMD -MP $(CPPFLAGS) $(CFLAGS)
COMPILE_CXX = $(CXX) -std=gnu++17 -I. $(WARNINGS) -MMD -MP $(CPPFLAGS) $(CXXFLAGS)

# $(call have,NAMES): non-empty when pkg-config knows all of them.
have = $(shell $(PKG_CONFIG) --exists $(1) 2>/dev/null && echo yes)

VERSION := $(shell sed -n 's/.*define MEMOBENCH_VERSION "\(.*\)"/\1/p' version.h)
define fill_in_version
@mkdir -p $(@D)
sed 's/@VERSION@/$(VERSION)/' $< >$@
endef

PRODUCTS :=     # what `make` builds
LEFT_OUT :=     # quoted sentences: what cannot be built here, and the package that brings it
UNIT_TESTS :=   # cmocka programs
TEST_HELPERS := # what the pytest tests need beyond PRODUCTS
OTHER_TESTS :=  # phony targets that `make test` runs too
LONG_CHECKS :=  # phony targets that `make check-long` runs

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:

include $(wildcard $(addsuffix /rules.mk,impls harness microbench apps packaging ci))
-include $(shell find $(BUILD) -name '*.d' -type f 2>/dev/null)

.PHONY: all reproduce test test-built check-slow-tests unit-tests check-long clean
all: $(PRODUCTS)
	@for reason in $(LEFT_OUT); do echo "not built: $$reason"; done
	$(if $(and $(CROSS),$(LEFT_OUT)),@echo "A cross build needs those for $(TRIPLET): see docs/arm.md.")

# These install first, and build in a second make, which sees the new packages.
reproduce:
	@ci/install-packages reproduce
	@$(MAKE) --no-print-directory all
	$(BUILD)/bin/memobench reproduce $(if $(filter-out 0,$(FULL)),--full) \
	    $(if $(filter-out 0,$(SMOKE)),--smoke) \
	    $(if $(BUDGET),--budget $(BUDGET)) $(if $(filter-out 0,$(PIN)),--pin)

test:
	@ci/install-packages test
	@$(MAKE) --no-print-directory test-built

check-long:
	@ci/install-packages check-long
	@$(MAKE) --no-print-directory all check-slow-tests $(LONG_CHECKS)

# $(call run_pytest,MARKER-EXPRESSION)
define run_pytest
python=$$(ci/find-python pytest); \
spread=$$("$$python" -c 'import xdist' 2>/dev/null && echo --numprocesses auto --dist loadfile); \
MEMOBENCH_BUILD=$(BUILD) "$$python" -m pytest $$spread -m '$(1)' $(PYTEST_ARGS)
endef

test-built: all unit-tests $(TEST_HELPERS) $(OTHER_TESTS)
	$(call run_pytest,not slow)

check-slow-tests: all $(TEST_HELPERS)
	$(call run_pytest,slow)

unit-tests: $(UNIT_TESTS)
	@set -e; for test in $^; do echo "$$test"; $(EMULATOR) $$test; done

clean:
	rm -rf $(BUILD)
