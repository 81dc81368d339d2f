# The memobench command. Its code is one archive, which the unit tests link too.

HARNESS_PACKAGES := yaml-0.1 jansson

ifeq ($(call have,$(HARNESS_PACKAGES)),)
LEFT_OUT += "memobench needs libyaml and jansson (packages libyaml-dev and libjansson-dev)"
else

HARNESS_CFLAGS := -D_FILE_OFFSET_BITS=64 $(shell $(PKG_CONFIG) --cflags $(HARNESS_PACKAGES))
HARNESS_LIBS := $(shell $(PKG_CONFIG) --libs $(HARNESS_PACKAGES)) $(TRACE_LIBS) -lm -ldl -pthread
HARNESS_SOURCES := $(filter-out harness/cli/main.c harness/tests/%,$(wildcard harness/*/*.c))
HARNESS_ARCHIVE := $(BUILD)/harness/libharness.a
HARNESS_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard harness/*/tests/test_*.c))

# The command finds its data at ../share/memobench, in a build folder as in an installation.
HARNESS_SHARE := $(BUILD)/share/memobench
HARNESS_DATA := $(addprefix $(HARNESS_SHARE)/,configs apps report commit)

SAMPLER := $(BUILD)/lib/memobench/sampler.so
WITNESS := $(BUILD)/lib/memobench/witness.so

PRODUCTS += $(BUILD)/bin/memobench $(SAMPLER) $(WITNESS)
UNIT_TESTS += $(HARNESS_TESTS)

$(BUILD)/harness/%.o: harness/%.c
	@mkdir -p $(@D)
	$(COMPILE_C) $(HARNESS_CFLAGS) -c -o $@ $<

$(BUILD)/harness/try/hit_price.o: HARNESS_CFLAGS += -I$(GENERATED)
$(BUILD)/harness/try/hit_price.o: $(GENERATED)/libm_versions.h

# `q` keeps members of the same name from different folders.
$(HARNESS_ARCHIVE): $(HARNESS_SOURCES:%.c=$(BUILD)/%.o) $(REPLAY_OBJECTS)
	@rm -f $@
	$(AR) qcs $@ $^

# The whole archive, so that a function defined in two of its members is an error.
$(BUILD)/bin/memobench: $(BUILD)/harness/cli/main.o $(HARNESS_ARCHIVE) $(TRACE_ARCHIVE) \
    | $(SAMPLER) $(WITNESS) $(HARNESS_DATA) $(RECORDER)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $< \
	    -Wl,--whole-archive $(HARNESS_ARCHIVE) -Wl,--no-whole-archive $(TRACE_ARCHIVE) $(HARNESS_LIBS)

# Without CFLAGS: a library with a sanitizer cannot be preloaded into a program that has none.
$(SAMPLER): harness/model/sampler/sampler.c
	@mkdir -p $(@D)
	$(CC) -std=gnu11 -D_GNU_SOURCE -O2 -fPIC -funwind-tables -shared -o $@ $< -ldl -lrt

$(WITNESS): harness/try/witness/witness.c impls/core/libm.def impls/preload/rare.def
	@mkdir -p $(@D)
	$(CC) -std=gnu11 -D_GNU_SOURCE -I. $(WARNINGS) -O2 -fPIC -shared -o $@ $< -ldl

$(HARNESS_TESTS): %: %.o $(HARNESS_ARCHIVE) $(TRACE_ARCHIVE)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(HARNESS_LIBS) -lcmocka

$(HARNESS_SHARE)/configs $(HARNESS_SHARE)/apps:
	@mkdir -p $(@D)
	ln -sfnr $(@F) $@

$(HARNESS_SHARE)/report:
	@mkdir -p $(@D)
	ln -sfnr harness/report $@

# From git, or from the tarball. The file is left alone if it holds that already, or if git will
# not tell, so that `sudo make install` leaves nothing of root's in the build.
.PHONY: $(HARNESS_SHARE)/commit
$(HARNESS_SHARE)/commit:
	@mkdir -p $(@D)
	@commit=$$(git --git-dir=.git describe --always --dirty --abbrev=40 --exclude='*' 2>/dev/null || \
	    grep -sx '[0-9a-f]*' packaging/commit); \
	[ -f $@ ] && [ -z "$$commit" -o "$$commit" = "$$(cat $@)" ] || echo $$commit >$@

endif
