# The programs of test_hard_processes.py, and the library's checks under MPI and the sanitizers.

HARD_PROGRAMS := $(addprefix $(PRELOAD_HELPERS)/,driver-hard around-main.so vectorized) \
    $(addprefix $(PRELOAD_HELPERS)/own-names,.so -linked) $(PRELOAD_HELPERS)/own-names
TEST_HELPERS += $(HARD_PROGRAMS)
preload-test-programs: $(HARD_PROGRAMS)

$(PRELOAD_HELPERS)/hard_driver.o $(PRELOAD_HELPERS)/around_main.o: \
    $(PRELOAD_HELPERS)/%.o: $(PRELOAD_TESTS)/%.c
	@mkdir -p $(@D)
	$(COMPILE_C) $(SCRIPT_FLAGS) -c -o $@ $<

$(PRELOAD_HELPERS)/driver-hard: $(addprefix $(PRELOAD_HELPERS)/,hard_driver.o driver-lazy.o) \
    $(SCRIPT_OBJECTS)
	$(CC) $(LDFLAGS) -o $@ $^ $(SCRIPT_LIBS)

$(PRELOAD_HELPERS)/around-main.so: $(addprefix $(PRELOAD_HELPERS)/,around_main.o driver-lazy.o) \
    $(SCRIPT_OBJECTS)
	$(CC) $(LDFLAGS) -shared -o $@ $^ $(SCRIPT_LIBS)

$(PRELOAD_HELPERS)/vectorized: $(PRELOAD_TESTS)/vectorized.c
	@mkdir -p $(@D)
	$(COMPILE_C) -O3 -ffast-math $(LDFLAGS) -o $@ $< -lm

$(PRELOAD_HELPERS)/own-names: $(PRELOAD_TESTS)/own_names.c
	@mkdir -p $(@D)
	$(COMPILE_C) -fno-builtin -rdynamic $(LDFLAGS) -o $@ $<

$(PRELOAD_HELPERS)/own-names.so: $(PRELOAD_TESTS)/own_names.c
	@mkdir -p $(@D)
	$(COMPILE_C) -fno-builtin -fPIC -DONLY_LIBRARY $(LDFLAGS) -shared -Wl,-soname,$(@F) \
	    -MF $@.d -o $@ $<

$(PRELOAD_HELPERS)/own-names-linked: $(PRELOAD_TESTS)/own_names.c $(PRELOAD_HELPERS)/own-names.so
	$(COMPILE_C) -fno-builtin -DONLY_MAIN $(LDFLAGS) -Wl,-rpath,'$$ORIGIN' -o $@ $< $(@D)/own-names.so

LONG_CHECKS += check-mpi check-preload-address check-preload-thread
.PHONY: check-mpi check-preload-address check-preload-thread
check-mpi: $(BUILD)/lib/libmemo.so
	MEMOBENCH_BUILD=$(BUILD) "$$(ci/find-python pytest)" -m pytest $(PRELOAD_TESTS)/long_mpi.py

# The libraries and their programs are built again, in a folder of their own. A sanitizer's own
# memory and symbols would fail the tests of the footprint and of what the libraries export.
SANITIZED_TESTS := $(patsubst %,$(PRELOAD_TESTS)/test_%.py,exactness hard_processes profile \
    settings stats)
# Slowed so, a hit no longer pays; and ThreadSanitizer cannot follow new threads after a fork.
SANITIZED_CHOICE := not other_strategy and not costly_function and not reuse_the_stacks
# libm is linked before the sanitizer's runtime, whose own sincos and lgamma would take the calls.
check-preload-address: SANITIZERS := address,undefined
check-preload-address: SANITIZER_LIBS := -lasan -lubsan
check-preload-thread: SANITIZERS := thread
check-preload-thread: SANITIZER_LIBS := -ltsan
check-preload-address check-preload-thread: check-preload-%:
	$(MAKE) --no-print-directory BUILD=$(BUILD)/$* preload-test-programs \
	    STRATEGY_FILES='$(call strategy_file,adaptive) $(call strategy_file,direct)' \
	    CFLAGS='-O1 -g1 -fsanitize=$(SANITIZERS) -fno-sanitize-recover=all' \
	    LDFLAGS='-Wl,--push-state,--no-as-needed -lm $(SANITIZER_LIBS) -Wl,--pop-state'
	MEMOBENCH_SANITIZER=$* MEMOBENCH_BUILD=$(BUILD)/$* "$$(ci/find-python pytest)" -m pytest \
	    $(SANITIZED_TESTS) -k '$(SANITIZED_CHOICE)' $(PYTEST_ARGS)
