# libFuzzer on the readers, which leaves what it finds in $(BUILD)/fuzz; and the tests' program.

FUZZ_SECONDS ?= 600
FUZZ_CC ?= clang-19
FUZZ := $(BUILD)/fuzz
FUZZ_FLAGS := -std=gnu11 -D_GNU_SOURCE -I. $(TRACE_CFLAGS) $(WARNINGS) -O1 -g \
    -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
FUZZ_SOURCES := $(filter-out %/program.c %/recording.c,$(TRACE_SOURCES))

ifeq ($(CROSS),)
LONG_CHECKS += fuzz-trace fuzz-csv
endif

$(FUZZ)/trace $(FUZZ)/csv: $(FUZZ)/%: impls/trace/tests/fuzz_%.c $(FUZZ_SOURCES) \
    $(wildcard impls/trace/*.h impls/trace/tests/*.h)
	@mkdir -p $(@D)
	$(FUZZ_CC) $(FUZZ_FLAGS) -o $@ $(filter %.c,$^) $(TRACE_LIBS) -lm

.PHONY: fuzz-trace fuzz-csv fuzz-saved
fuzz-trace fuzz-csv fuzz-saved: fuzz-%:
	@if ! test -f "$$($(FUZZ_CC) -print-resource-dir)"/lib/linux/libclang_rt.fuzzer-$$(uname -m).a; then \
	    echo "skipped $@: it needs clang-19 and libclang-rt-19-dev"; exit; fi; set -e; \
	$(MAKE) --no-print-directory $(FUZZ)/$*; \
	mkdir -p $(FUZZ)/$*-corpus; \
	cp impls/*/tests/*.$* $(FUZZ)/$*-corpus; \
	$(FUZZ)/$* -max_total_time=$(FUZZ_SECONDS) -timeout=10 -verbosity=0 -print_final_stats=1 \
	    -artifact_prefix=$(FUZZ)/$*- $(FUZZ)/$*-corpus

TEST_HELPERS += $(BUILD)/tests/trace-caller
$(BUILD)/tests/trace-caller: impls/trace/tests/caller.c
	@mkdir -p $(@D)
	$(COMPILE_C) -fno-builtin $(LDFLAGS) -o $@ $< -pthread -lm
