GENERATED := $(BUILD)/generated
PRELOAD_SOURCES := $(wildcard impls/preload/*.c)
PRELOAD_LISTS := impls/core/libm.def impls/preload/fenv.def
PRELOAD_FLAGS := -fPIC -fvisibility=hidden -fno-stack-protector -I$(GENERATED) -DMEMO_MECHANISM=preload
# Gives each kind of hit its own return, in place of a jump to a shared one. clang has no such flag.
PRELOAD_FLAGS += $(shell $(CC) -Werror -ftracer -fsyntax-only -x c /dev/null 2>/dev/null && echo -ftracer)
READELF ?= $(CROSS)readelf

libm_versions = $(READELF) -W --dyn-syms "$$($(CC) -print-file-name=libm.so.6)" | \
    impls/preload/symbol-versions $$(sed -n 's/^MEMO_[A-Z]*(\([^,]*\),.*/\1/p' $(PRELOAD_LISTS))

$(GENERATED)/libm_versions.h: $(PRELOAD_LISTS) impls/preload/symbol-versions
	@mkdir -p $(@D)
	$(libm_versions) > $@

$(GENERATED)/libmemo.map $(GENERATED)/rare_entries.def: $(PRELOAD_LISTS) impls/preload/rare.def \
    impls/preload/rare-entries
	@mkdir -p $(@D)
	$(READELF) -W --dyn-syms "$$($(CC) -print-file-name=libm.so.6)" | \
	    impls/preload/rare-entries $(if $(filter %.map,$@),script,list) $(filter %.def,$^) > $@

define preload_library
$(BUILD)/obj/preload/$(1)/%.o: impls/preload/%.c $(GENERATED)/libm_versions.h \
    $(GENERATED)/rare_entries.def $(call strategy_source,$(1))
	@mkdir -p $$(@D)
	$$(COMPILE_C) $$(PRELOAD_FLAGS) $(call for_strategy,$(1)) -c -o $$@ $$<

$(BUILD)/lib/libmemo-$(1).so: $(PRELOAD_SOURCES:impls/preload/%.c=$(BUILD)/obj/preload/$(1)/%.o) \
    $(GENERATED)/libmemo.map
	@mkdir -p $$(@D)
	$$(CC) $$(CFLAGS) $$(LDFLAGS) -shared -o $$@ $$(filter %.o,$$^) -Wl,-z,nodelete,-z,defs \
	    -Wl,--version-script=$(GENERATED)/libmemo.map -Wl,--as-needed -pthread -ldl
endef
$(foreach strategy,$(STRATEGIES),$(eval $(call preload_library,$(strategy))))

$(BUILD)/lib/libmemo.so: $(BUILD)/lib/libmemo-adaptive.so
	ln -sf $(<F) $@

PRELOAD_LIBRARIES := $(STRATEGIES:%=$(BUILD)/lib/libmemo-%.so) $(BUILD)/lib/libmemo.so
PRODUCTS += $(PRELOAD_LIBRARIES)
LINT_NEEDS += $(GENERATED)/libm_versions.h $(GENERATED)/rare_entries.def

.PHONY: libraries
libraries: $(PRELOAD_LIBRARIES)

LISTED_PARTS := $(patsubst impls/preload/listed/%,$(BUILD)/lib/memo_preload/%, \
    $(wildcard impls/preload/listed/*.py impls/preload/listed/*.h))
$(LISTED_PARTS): $(BUILD)/lib/memo_preload/%: impls/preload/listed/%
	@mkdir -p $(@D)
	cp $< $@

$(BUILD)/bin/memo-preload: impls/preload/listed/memo-preload $(LISTED_PARTS) $(BUILD)/include/memo.h \
    version.h
	$(fill_in_version)
	@chmod +x $@
PRODUCTS += $(BUILD)/bin/memo-preload

# The baseline of configs/experiments/start-up.yaml.
PRODUCTS += $(BUILD)/lib/memobench/empty.so
$(BUILD)/lib/memobench/empty.so:
	@mkdir -p $(@D)
	$(CC) -shared -x c -o $@ /dev/null
