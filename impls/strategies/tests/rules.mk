# test_conformance.c is built once for each strategy. test_NAME.c holds what is true of NAME alone.
STRATEGY_TESTS := $(BUILD)/tests/strategies

$(STRATEGY_TESTS)/conformance-%: impls/strategies/tests/test_conformance.c
	@mkdir -p $(@D)
	$(COMPILE_C) $(call for_strategy,$*) $(LDFLAGS) -o $@ $< -lcmocka

$(STRATEGY_TESTS)/own-%: impls/strategies/tests/test_%.c
	@mkdir -p $(@D)
	$(COMPILE_C) $(call for_strategy,$*) $(LDFLAGS) -o $@ $< -lcmocka

UNIT_TESTS += $(foreach strategy,$(STRATEGIES),$(STRATEGY_TESTS)/conformance-$(strategy) \
    $(if $(wildcard impls/strategies/tests/test_$(strategy).c),$(STRATEGY_TESTS)/own-$(strategy)))
