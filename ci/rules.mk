# `make lint` and `make format` take every tracked file, or the files and folders in FILES.
# A rules.mk adds to TIDY_FLAGS the flags that its sources need, and to LINT_NEEDS the headers
# that must be generated first.

.PHONY: lint format
lint: export TIDY_FLAGS := $(TIDY_FLAGS) -I$(BUILD)/generated
lint: export STRATEGY_FLAGS := $(call for_strategy,adaptive)
lint: $(LINT_NEEDS)
	@BUILD=$(BUILD) ci/lint check $(FILES)

format:
	@ci/lint format $(FILES)

include $(filter-out ci/rules.mk,$(wildcard ci/*.mk))
