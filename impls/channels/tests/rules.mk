CHANNELS_TESTS := $(addprefix $(BUILD)/tests/channels/,tasks memoizing safety)
UNIT_TESTS += $(CHANNELS_TESTS)

$(BUILD)/tests/channels/tasks: $(BUILD)/obj/channels/tests/test_tasks.o
$(BUILD)/tests/channels/memoizing: $(BUILD)/obj/channels/tests/test_memoizing.o
$(BUILD)/tests/channels/safety: \
    $(patsubst impls/%.c,$(BUILD)/obj/%.o,$(wildcard impls/channels/tests/safety/*.c))
$(CHANNELS_TESTS): $(BUILD)/lib/libmemo_channels.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) -lcmocka -pthread

ifeq ($(CROSS),)
LONG_CHECKS += check-channels
endif

# The same tests under the sanitizers, with many more programs.
.PHONY: check-channels run-channels-tests
check-channels:
	SAFETY_PROGRAMS=50000 $(MAKE) --no-print-directory BUILD=$(BUILD)/address run-channels-tests \
	    CFLAGS='-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all'

run-channels-tests: $(CHANNELS_TESTS)
	@set -e; for test in $^; do $(EMULATOR) $$test; done
