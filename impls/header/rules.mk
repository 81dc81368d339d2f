HEADER_PARTS := $(wildcard impls/core/*.h impls/header/*.h impls/strategies/*.h \
    impls/strategies/*/*.h) impls/core/libm.def

$(BUILD)/include/memo.h: impls/header/generate $(HEADER_PARTS)
	@mkdir -p $(@D)
	impls/header/generate $(STRATEGIES) > $@

$(BUILD)/include/memo_libm.h: impls/header/memo_libm.h.in
	@mkdir -p $(@D)
	cp $< $@

PRODUCTS += $(BUILD)/include/memo.h $(BUILD)/include/memo_libm.h
