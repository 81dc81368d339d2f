LLVM_CONFIG ?= llvm-config-19
# Empty without LLVM's headers and clang, and in a cross build: a plugin runs where the compiler does.
LLVM_BINDIR := $(if $(CROSS),,$(shell bin=$$($(LLVM_CONFIG) --bindir 2>/dev/null) && \
    test -x "$$bin/clang" -a -f "$$($(LLVM_CONFIG) --includedir)/llvm/Passes/PassPlugin.h" && \
    command -v $(CXX) >/dev/null && echo "$$bin"))

# The runtime comes as source, which the plugin compiles when it first needs to (compile-runtime).
# Only the two usual strategies are compiled here, and only for this machine.
PASS_RUNTIME := $(BUILD)/lib/memo/runtime
PASS_HOST := $(patsubst arm%,arm,$(firstword $(subst -, ,$(shell $(CC) -dumpmachine 2>/dev/null))))
PASS_TOOLS := $(addprefix $(PASS_RUNTIME)/,compile-runtime runtime.c slow_path.c probe.c \
    profiler.c)
pass_compiled = $(foreach host,$(filter x86_64 aarch64 arm,$(PASS_HOST)), \
    $(PASS_RUNTIME)/$(host)/$(1).bc $(PASS_RUNTIME)/$(host)/$(1)-pic.bc)
PASS_FILES := $(BUILD)/lib/memo/memo-pass.so $(PASS_TOOLS) $(STRATEGIES:%=$(PASS_RUNTIME)/%.h) \
    $(PASS_RUNTIME)/array.h
PASS_COMPILED := $(call pass_compiled,adaptive) $(call pass_compiled,direct)

ifneq ($(LLVM_BINDIR),)
LLVM_FLAGS := -isystem $(shell $(LLVM_CONFIG) --includedir) \
    $(filter -D% -fno-rtti,$(shell $(LLVM_CONFIG) --cxxflags))
TIDY_FLAGS += $(filter-out -fno-rtti,$(LLVM_FLAGS))
PRODUCTS += $(PASS_FILES) $(PASS_COMPILED)

# One translation unit, as LLVM's headers take longer to compile than all of our code. The compiler
# that loads the plugin supplies LLVM itself.
$(BUILD)/lib/memo/memo-pass.so: impls/pass/plugin.cpp
	@mkdir -p $(@D) $(BUILD)/obj/pass
	$(COMPILE_CXX) $(LLVM_FLAGS) -O1 -g0 -fno-exceptions -fPIC -fvisibility-inlines-hidden -shared \
	    -MF $(BUILD)/obj/pass/plugin.d $(LDFLAGS) -o $@ $<

# What was compiled from an older source goes with it, as a make of one target may not replace it.
$(PASS_RUNTIME)/compile-runtime: impls/pass/compile-runtime
	@mkdir -p $(@D) && rm -f $(@D)/*/*.bc
	sed 's|@LLVM_BINDIR@|$(LLVM_BINDIR)|' $< > $@ && chmod +x $@

# A strategy's memo.h stands in for our includes, so no target's C library is needed.
define pass_source
@mkdir -p $(@D) && rm -f $(@D)/*/*.bc
impls/header/generate --after impls/strategies/sized.h $< > $@
endef

$(PASS_RUNTIME)/%.c: impls/pass/%.c impls/pass/runtime.h impls/pass/gate.h $(HEADER_PARTS)
	$(pass_source)

$(PASS_RUNTIME)/%.c: impls/pass/profiler/%.c $(wildcard impls/pass/profiler/*.h) impls/pass/gate.h \
    impls/pass/array/array.h $(HEADER_PARTS)
	$(pass_source)

$(PASS_RUNTIME)/array.h: impls/pass/array/array.h $(HEADER_PARTS)
	$(call generate_header,$<,$(BUILD)/obj/pass/array.h.d)

define pass_strategy
$(PASS_RUNTIME)/$(1).h: $(HEADER_PARTS) $(call strategy_source,$(1))
	@rm -f $(call pass_compiled,$(1))
	$$(call generate_header,$(call strategy_file,$(1)),$(BUILD)/obj/pass/$(1).h.d)

$(call pass_compiled,$(1)): $(PASS_RUNTIME)/$(1).h $(PASS_TOOLS)
	@mkdir -p $$(@D)
	$(PASS_RUNTIME)/compile-runtime $(PASS_HOST) $$(basename $$(@F)) $$(@D) $(WARNINGS)
endef
$(foreach strategy,$(STRATEGIES),$(eval $(call pass_strategy,$(strategy))))
else ifeq ($(CROSS),)
LEFT_OUT += "the compiler pass, which needs clang-19, llvm-19-dev and g++"
endif

include impls/pass/driver/rules.mk
