LLVM_CONFIG ?= llvm-config-19
# Debian's libclang-19-dev does not bring llvm-config. A cross build goes without: it writes sources.
LIBCLANG_PREFIX ?= $(shell $(LLVM_CONFIG) --prefix 2>/dev/null || echo /usr/lib/llvm-19)
LIBCLANG := $(if $(CROSS),,$(patsubst %/include/clang-c/Index.h,%, \
    $(wildcard $(LIBCLANG_PREFIX)/include/clang-c/Index.h)))

ifneq ($(LIBCLANG),)
WRAP := $(BUILD)/lib/memobench/wrap
PRODUCTS += $(WRAP)
TIDY_FLAGS += -isystem $(LIBCLANG)/include

# Nearly all of its time is libclang's, so it is not worth optimising.
$(BUILD)/obj/wrap/%.o: impls/wrap/%.c
	@mkdir -p $(@D)
	$(COMPILE_C) -O0 -isystem $(LIBCLANG)/include -c -o $@ $<

$(WRAP): $(patsubst impls/wrap/%.c,$(BUILD)/obj/wrap/%.o,$(wildcard impls/wrap/*.c))
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -L$(LIBCLANG)/lib -Wl,-rpath,$(LIBCLANG)/lib -lclang -lm
else ifeq ($(CROSS),)
LEFT_OUT += "memobench wrap, which needs libclang-19-dev"
endif
