# Saved tables: the tests' programs, libFuzzer on the reader, and the time that loading takes.

TEST_HELPERS += $(BUILD)/tests/saved_caller $(BUILD)/tests/failing_disk.so
$(BUILD)/tests/saved_caller $(BUILD)/tests/load_time: $(BUILD)/tests/%: impls/core/tests/%.c
	@mkdir -p $(@D)
	$(COMPILE_C) -fno-builtin $(LDFLAGS) -o $@ $< -pthread -lm

$(BUILD)/tests/failing_disk.so: impls/core/tests/failing_disk.c
	@mkdir -p $(@D)
	$(COMPILE_C) -fPIC -shared $(LDFLAGS) -o $@ $<

ifeq ($(CROSS),)
LONG_CHECKS += fuzz-saved
endif

# The recipe of fuzz-saved is that of the other readers, in impls/trace/tests/rules.mk.
$(BUILD)/fuzz/saved: impls/core/tests/fuzz_saved.c $(wildcard impls/core/saved/*.h)
	@mkdir -p $(@D)
	$(FUZZ_CC) $(FUZZ_FLAGS) -o $@ $<

.PHONY: bench-loading
bench-loading: $(BUILD)/tests/load_time $(BUILD)/lib/libmemo.so
	@set -e; file=$(BUILD)/tests/million.saved; rm -f $$file; \
	least() { for round in 1 2 3 4 5 6 7 8 9; do env "$$@"; done | sort -n | head -n 1; }; \
	LD_PRELOAD=$(BUILD)/lib/libmemo.so MEMO_SAVE=$$file $< >/dev/null; \
	echo "a million of j0, computed: $$(least $<) ms"; \
	echo "loaded and checked: $$(least LD_PRELOAD=$(BUILD)/lib/libmemo.so MEMO_LOAD=$$file $< 1) ms"; \
	rm $$file
