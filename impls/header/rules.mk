HEADER_PARTS := impls/header/generate $(wildcard impls/core/*.h impls/core/saved/*.h \
    impls/header/*.h) impls/core/libm.def

# $(call generate_header,STRATEGY-FILES,DEPENDENCY-FILE): a recipe.
define generate_header
@mkdir -p $(@D) $(dir $(2))
@$(CC) -I. -MM -MP -MT $@ -x c $(1) > $(2)
impls/header/generate $(1) > $@
endef

$(BUILD)/include/memo.h: $(HEADER_PARTS) $(STRATEGY_LIST)
	$(call generate_header,$(STRATEGY_FILES),$(BUILD)/obj/header/memo.d)

$(BUILD)/include/memo_libm.h: impls/header/memo_libm.h.in
	@mkdir -p $(@D)
	cp $< $@

PRODUCTS += $(BUILD)/include/memo.h $(BUILD)/include/memo_libm.h
