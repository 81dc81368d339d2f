# A strategy is a header in impls/strategies/, and is found by its file name.
STRATEGIES := $(basename $(notdir $(wildcard impls/strategies/*.h)))

# $(call for_strategy,NAME): the flags that compile a file for that strategy (core/chosen.h).
for_strategy = -DMEMO_STRATEGY=$(1) -include impls/strategies/$(1).h

include $(wildcard impls/*/rules.mk impls/*/tests/rules.mk)
