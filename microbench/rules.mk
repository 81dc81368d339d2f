# memobench-micro, the calibration, the workers that they start, and the empty function.

MICRO_PACKAGES := benchmark jansson

ifeq ($(and $(call have,$(MICRO_PACKAGES)),$(shell command -v $(firstword $(CXX)))),)
LEFT_OUT += "the microbenchmarks need a C++ compiler, Google Benchmark and jansson (packages g++, libbenchmark-dev and libjansson-dev)"
else

# On 32-bit ARM, g++ would note at length that its ABI changed in version 7.
MICRO_CFLAGS := -Wno-psabi $(shell $(PKG_CONFIG) --cflags $(MICRO_PACKAGES))
MICRO_PRIVATE := $(BUILD)/lib/memobench
MICRO_INLINED := header header-direct $(if $(LLVM_BINDIR),pass pass-direct)
MICRO_WORKERS := $(MICRO_PRIVATE)/micro-worker $(MICRO_INLINED:%=$(MICRO_PRIVATE)/micro-worker-%)
micro_objects = $(patsubst %,$(BUILD)/microbench/%.o,$(1))

PRODUCTS += $(BUILD)/bin/memobench-micro $(MICRO_PRIVATE)/calibrate
UNIT_TESTS += $(addprefix $(BUILD)/microbench/tests/test_,patterns targets timing break_even)
TEST_HELPERS += $(BUILD)/microbench/tests/libwrong.so

$(BUILD)/microbench/%.o: microbench/%.cc
	@mkdir -p $(@D)
	$(COMPILE_CXX) $(MICRO_CFLAGS) $(MICRO_LOOP_FLAGS) -c -o $@ $<

$(call micro_objects,worker): $(GENERATED)/libm_versions.h
$(call micro_objects,worker): MICRO_CFLAGS += -I$(GENERATED)

# Every call stays a call through the PLT, from a loop that starts a cache line.
MICRO_ALIGNED := -O2 -fno-fast-math -fplt -fno-lto -falign-functions=64 -falign-loops=64
$(BUILD)/microbench/functions.o: MICRO_LOOP_FLAGS := $(MICRO_ALIGNED) -fno-builtin

# The same loops, with the look-ups inlined.
$(call micro_objects,functions-header functions-pass): MICRO_STRATEGY := adaptive
$(call micro_objects,functions-header-direct functions-pass-direct): MICRO_STRATEGY := direct

$(call micro_objects,functions-header functions-header-direct): microbench/functions.cc $(BUILD)/include/memo.h \
    $(BUILD)/include/memo_libm.h
	@mkdir -p $(@D)
	$(COMPILE_CXX) $(MICRO_CFLAGS) $(MICRO_ALIGNED) -DMICRO_INLINED \
	    -DMEMO_STRATEGY=$(MICRO_STRATEGY) -include $(BUILD)/include/memo_libm.h -c -o $@ $<

$(call micro_objects,functions-pass): $(call pass_compiled,adaptive)
$(call micro_objects,functions-pass-direct): $(call pass_compiled,direct)
$(call micro_objects,functions-pass functions-pass-direct): microbench/functions.cc \
    $(BUILD)/lib/memo/memo-pass.so | $(BUILD)/bin/memo-c++
	@mkdir -p $(@D)
	$(BUILD)/bin/memo-c++ -std=gnu++17 -I. $(WARNINGS) -MMD -MP $(MICRO_ALIGNED) -DMICRO_INLINED \
	    -fmemo-strategy=$(MICRO_STRATEGY) -c -o $@ $<

$(MICRO_PRIVATE)/libempty.so: microbench/empty.c microbench/empty.h
	@mkdir -p $(@D)
	$(CC) -I. $(WARNINGS) $(CFLAGS) -O2 -falign-functions=64 -fPIC -shared $(LDFLAGS) -o $@ $<

$(MICRO_PRIVATE)/micro-worker: $(call micro_objects,functions)
$(MICRO_INLINED:%=$(MICRO_PRIVATE)/micro-worker-%): $(MICRO_PRIVATE)/micro-worker-%: \
    $(BUILD)/microbench/functions-%.o
$(MICRO_WORKERS): $(call micro_objects,worker patterns timing) $(MICRO_PRIVATE)/libempty.so
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) -L$(@D) -lempty -Wl,-rpath,'$$ORIGIN' \
	    $(shell $(PKG_CONFIG) --libs benchmark) -pthread -ldl -lm

$(BUILD)/bin/memobench-micro: $(call micro_objects,main options plan measure process results \
    targets store print patterns) | $(MICRO_WORKERS)
	@mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs jansson)

$(MICRO_PRIVATE)/calibrate: $(call micro_objects,measure process results plan patterns store \
    $(addprefix calibrate/,main bench costs curves store print)) | $(MICRO_WORKERS)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs jansson)

$(BUILD)/microbench/tests/test_patterns $(BUILD)/microbench/tests/test_targets: %: %.o \
    $(call micro_objects,patterns plan results targets)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ -lcmocka

$(BUILD)/microbench/tests/test_timing: %: %.o $(call micro_objects,timing)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs benchmark) -pthread -lcmocka

$(BUILD)/microbench/tests/test_break_even: %: %.o \
    $(call micro_objects,calibrate/curves calibrate/bench measure process results plan patterns)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs jansson) -lcmocka

$(BUILD)/microbench/tests/libwrong.so: microbench/tests/wrong.c
	@mkdir -p $(@D)
	$(CC) $(WARNINGS) $(CFLAGS) -fno-builtin -fPIC -shared $(LDFLAGS) -o $@ $< -lm

include microbench/wrapped/rules.mk

endif
