# The programs that the tests run under the preload libraries. CFLAGS may not change how they are
# linked or what the compiler makes of their calls, so their own flags come last.

PRELOAD_TESTS := impls/preload/tests
PRELOAD_HELPERS := $(BUILD)/$(PRELOAD_TESTS)
SCRIPT_OBJECTS := $(patsubst %,$(PRELOAD_HELPERS)/%.o,arguments check environment process script)
SCRIPT_FLAGS := -fPIC -fno-builtin -frounding-math -ffp-contract=off -pthread
SCRIPT_LIBS := -pthread -ldl -lm
SCRIPT_DRIVERS := $(addprefix $(PRELOAD_HELPERS)/driver,-lazy -now -no-plt -old-versions)

export MEMOBENCH_EMULATOR ?= $(EMULATOR)
PRELOAD_TEST_PROGRAMS := $(SCRIPT_DRIVERS) \
    $(addprefix $(PRELOAD_HELPERS)/,plugin.so plugin-host impure-libm.so optimized) \
    $(addprefix $(PRELOAD_HELPERS)/,loader-user loader-user.so)
TEST_HELPERS += $(PRELOAD_TEST_PROGRAMS)

.PHONY: preload-test-programs
preload-test-programs: libraries $(PRELOAD_TEST_PROGRAMS)

$(SCRIPT_OBJECTS) $(PRELOAD_HELPERS)/driver.o: $(PRELOAD_HELPERS)/%.o: $(PRELOAD_TESTS)/%.c
	@mkdir -p $(@D)
	$(COMPILE_C) $(SCRIPT_FLAGS) -c -o $@ $<

# functions.c makes the calls, so each way of linking has its own copy.
$(SCRIPT_DRIVERS:=.o): $(PRELOAD_TESTS)/functions.c
	@mkdir -p $(@D)
	$(COMPILE_C) $(SCRIPT_FLAGS) $(CALL_FLAGS) -c -o $@ $<

$(SCRIPT_DRIVERS): %: %.o $(PRELOAD_HELPERS)/driver.o $(SCRIPT_OBJECTS)
	$(CC) $(LDFLAGS) $(BIND_FLAGS) -o $@ $^ $(SCRIPT_LIBS)

$(PRELOAD_HELPERS)/driver-lazy: BIND_FLAGS := -Wl,-z,lazy
$(PRELOAD_HELPERS)/driver-now: BIND_FLAGS := -Wl,-z,now,-z,relro
$(PRELOAD_HELPERS)/driver-no-plt.o: CALL_FLAGS := -fno-plt
$(PRELOAD_HELPERS)/driver-old-versions.o: CALL_FLAGS := -include $(PRELOAD_HELPERS)/old_versions.h
$(PRELOAD_HELPERS)/driver-old-versions.o: $(PRELOAD_HELPERS)/old_versions.h

# Binds each name to a version that is not its default, as in a program linked years ago.
$(PRELOAD_HELPERS)/old_versions.h:
	@mkdir -p $(@D)
	readelf --wide --dyn-syms "$$($(CC) -print-file-name=libm.so.6)" >$@.symbols
	awk '$$4 ~ /FUNC/ && $$7 != "UND" && split($$8, part, "@") == 2 && !seen[part[1]]++ \
	    { printf "__asm__(\".symver %s,%s\");\n", part[1], $$8 }' $@.symbols >$@

$(PRELOAD_HELPERS)/plugin.so: $(PRELOAD_HELPERS)/driver-lazy.o $(SCRIPT_OBJECTS)
	$(CC) $(LDFLAGS) -shared -o $@ $^ $(SCRIPT_LIBS)

$(PRELOAD_HELPERS)/plugin-host: $(PRELOAD_TESTS)/plugin_host.c
	@mkdir -p $(@D)
	$(COMPILE_C) $(LDFLAGS) -o $@ $< -ldl

$(PRELOAD_HELPERS)/impure-libm.so: $(PRELOAD_TESTS)/impure_libm.c
	@mkdir -p $(@D)
	$(COMPILE_C) -fPIC -fno-builtin $(LDFLAGS) -shared -o $@ $<

$(PRELOAD_HELPERS)/optimized: $(PRELOAD_TESTS)/optimized.c
	@mkdir -p $(@D)
	$(COMPILE_C) -O2 $(LDFLAGS) -o $@ $< -lm

$(PRELOAD_HELPERS)/loader-user $(PRELOAD_HELPERS)/loader-user.so: $(PRELOAD_TESTS)/loader_user.c
	@mkdir -p $(@D)
	$(COMPILE_C) $(SCRIPT_FLAGS) $(if $(suffix $(@F)),-DPLUGIN -shared) $(LDFLAGS) -o $@ $< $(SCRIPT_LIBS)

# Half a million arguments for each function, strategy and rounding mode.
LONG_CHECKS += check-preload-values
.PHONY: check-preload-values
check-preload-values: all $(PRELOAD_HELPERS)/driver-lazy
	MEMOBENCH_DRAWS=64 MEMOBENCH_BUILD=$(BUILD) \
	    "$$(ci/find-python pytest)" -m pytest $(PRELOAD_TESTS) -k every_exponent_match_libm

include $(PRELOAD_TESTS)/hard.mk

# Without PIE, signgam is reached through a copy relocation.
RARE_CALLERS := $(addprefix $(PRELOAD_HELPERS)/rare-calls-,pic copied own)
TEST_HELPERS += $(RARE_CALLERS)
preload-test-programs: $(RARE_CALLERS)
$(PRELOAD_HELPERS)/rare-calls-pic: RARE_FLAGS := -fPIC
$(PRELOAD_HELPERS)/rare-calls-copied: RARE_FLAGS := -fno-pie -no-pie
$(PRELOAD_HELPERS)/rare-calls-own: RARE_FLAGS := -DOWN_SIGNGAM
$(RARE_CALLERS): $(PRELOAD_TESTS)/rare_calls.c $(BUILD)/generated/rare_entries.def
	@mkdir -p $(@D)
	$(COMPILE_C) -O0 -I$(BUILD)/generated $(RARE_FLAGS) $(LDFLAGS) -o $@ $< -pthread -lm
