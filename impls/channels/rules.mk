CHANNELS_LIBRARY := $(BUILD)/lib/libmemo_channels.a
PRODUCTS += $(CHANNELS_LIBRARY) $(BUILD)/include/memo_channels.h
TIDY_FLAGS += -idirafter impls/channels

$(BUILD)/obj/channels/%.o: impls/channels/%.c
	@mkdir -p $(@D)
	$(COMPILE_C) -fPIC -fvisibility=hidden -c -o $@ $<

$(CHANNELS_LIBRARY): $(patsubst impls/%.c,$(BUILD)/obj/%.o,$(wildcard impls/channels/*.c))
	@mkdir -p $(@D) && rm -f $@
	$(CROSS)ar rcs $@ $^

$(BUILD)/include/memo_channels.h: impls/channels/memo_channels.h
	@mkdir -p $(@D)
	cp $< $@
