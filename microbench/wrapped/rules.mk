# `make bench-wrap` times a hit through written wrappers, beside one through MEMO_WRAP.

LINT_NEEDS += $(BUILD)/include/memo.h
TIDY_FLAGS += -isystem $(BUILD)/include

ifneq ($(WRAP),)
WRAPPED_HIT := $(BUILD)/microbench/wrapped
LONG_CHECKS += bench-wrap

$(WRAPPED_HIT)/written/by_tool.c: microbench/wrapped/by_tool.c microbench/wrapped/loops.h $(WRAP)
	$(WRAP) $< --function of_numbers,of_pointer --out $(@D) -- -O2

$(WRAPPED_HIT)/by_tool.o: $(WRAPPED_HIT)/written/by_tool.c
$(WRAPPED_HIT)/by_macro.o: microbench/wrapped/by_macro.c
$(WRAPPED_HIT)/by_tool.o $(WRAPPED_HIT)/by_macro.o: $(BUILD)/include/memo.h
	@mkdir -p $(@D)
	$(COMPILE_C) $(MICRO_ALIGNED) -I$(BUILD)/include -c -o $@ $(filter %.c,$^)

$(WRAPPED_HIT)/hit: $(addprefix $(WRAPPED_HIT)/,main.o by_macro.o by_tool.o)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs benchmark) -pthread -lm

.PHONY: bench-wrap
bench-wrap: $(WRAPPED_HIT)/hit
	$< --benchmark_repetitions=31 --benchmark_min_time=0.02 \
	    --benchmark_enable_random_interleaving --benchmark_report_aggregates_only
endif
